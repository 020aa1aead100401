<?xml version="1.0" encoding="UTF-8"?>
<entry xmlns="http://www.w3.org/2005/Atom">
  <title>Comment</title>
  <author><name>Anonymous</name></author>
  <content type="text"/>
</entry>
