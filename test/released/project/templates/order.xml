<order xmlns="urn:orders"><note/></order>
