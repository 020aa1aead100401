# `formsink test` runs these without the network.
- name: sends a comment with its tags
  fields: { name: A reader, body: Tea & cake, tags: "food, drink" }
  reply:
    status: 201
    body: <entry xmlns="http://www.w3.org/2005/Atom"><id>urn:comment:7</id></entry>
  request:
    method: post
    path: /api/comments
    body: |
      <entry xmlns="http://www.w3.org/2005/Atom">
        <title>Comment</title>
        <author><name>A reader</name></author>
        <content type="text">Tea &amp; cake</content>
        <category term="food"/>
        <category term="drink"/>
      </entry>
  result:
    status: success
    resultAttributeData: { id: "urn:comment:7" }

- name: sends the address of someone who wants replies
  fields: { name: A reader, body: Hello, notify: true, email: reader@example.org }
  request:
    attributes: { authorEmail: reader@example.org }

- name: asks for the address if it is missing
  fields: { name: A reader, body: Hello, notify: true }
  request: none
  result:
    code: validation_failed
    errors: [{ field: email, code: required }]
