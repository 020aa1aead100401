export const xsd = (content, namespace = 'urn:shop') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="${namespace}" targetNamespace="${namespace}" elementFormDefault="qualified">\n${content}\n</xs:schema>`;

const restricted = (name, base, facets) =>
  `<xs:simpleType name="${name}"><xs:restriction base="xs:${base}">${facets}</xs:restriction></xs:simpleType>`;

/** An order, in two files. */
export const ORDER_SCHEMA = {
  'schemas/order.xsd': xsd(`<xs:include schemaLocation="parts/types.xsd"/>
    <xs:element name="order">
      <xs:complexType>
        <xs:sequence>
          <xs:element name="title" type="xs:string" minOccurs="0"/>
          <xs:element name="name" type="short"/>
          <xs:element name="address">
            <xs:complexType><xs:sequence>
              <xs:element name="careOf" type="xs:string" minOccurs="0"/>
              <xs:element name="town" type="xs:string"/>
            </xs:sequence></xs:complexType>
          </xs:element>
          <xs:choice><xs:element name="mail" type="xs:string"/><xs:element name="phone" type="xs:string"/></xs:choice>
          <xs:element name="line" maxOccurs="3">
            <xs:complexType>
              <xs:sequence><xs:element name="count" type="count"/></xs:sequence>
              <xs:attribute name="sku" type="sku" use="required"/>
            </xs:complexType>
          </xs:element>
          <xs:element name="scan" type="xs:base64Binary" minOccurs="0"/>
        </xs:sequence>
        <xs:attribute name="version" type="xs:int"/>
      </xs:complexType>
      <xs:unique name="once" xmlns:s="urn:shop"><xs:selector xpath="s:line"/><xs:field xpath="@sku"/></xs:unique>
    </xs:element>`),
  'schemas/parts/types.xsd': xsd(
    restricted('short', 'string', '<xs:maxLength value="5"/>') +
      restricted('count', 'int', '<xs:maxInclusive value="9"/>') +
      restricted('sku', 'string', '<xs:pattern value="[A-Z]\\d"/>'),
  ),
};

export const ORDER_FIELDS = {
  title: {},
  name: {},
  careOf: {},
  town: {},
  mail: {},
  phone: {},
  lines: { fields: { sku: {}, count: {} } },
  scan: { type: 'file' },
};

export const ORDER_XML = `<order xmlns="urn:shop" version="1">
  <title>\${title}</title>
  <name>\${name}</name>
  <address><careOf>\${careOf}</careOf><town>\${town}</town></address>
  <mail>\${mail}</mail>
  <phone>\${phone}</phone>
  <line fs:each="lines" sku="\${item.sku}"><count>\${item.count}</count></line>
  <scan>\${scan}</scan>
</order>`;

export const BODY_FORM = { fields: ORDER_FIELDS, schema: 'schemas/order.xsd', body: { xml: ORDER_XML } };

const added = (field, attribute = 'order') => ({
  action: 'addChild',
  attribute,
  field,
  template: `<${field}>\${value}</${field}>`,
});

/** It makes the same documents as BODY_FORM. */
export const TEMPLATE_FORM = {
  fields: ORDER_FIELDS,
  schema: 'schemas/order.xsd',
  template: 'template:order.xml',
  profile: 'order',
  operations: [
    { ...added('title', 'name'), action: 'addPredecessor' },
    { action: 'set', attribute: 'name', field: 'name', when: 'name' },
    { action: 'remove', attribute: 'name', when: '!name' },
    added('careOf', 'address'),
    added('town', 'address'),
    added('mail'),
    added('phone'),
    { ...added('lines'), template: '<line sku="${item.sku}"><count>${item.count}</count></line>' },
    added('scan'),
  ],
};

export const TEMPLATE_PROJECT = {
  config: { profiles: 'profiles', templates: 'templates' },
  files: {
    ...ORDER_SCHEMA,
    'templates/order.xml': '<order xmlns="urn:shop" version="1"><name/><address/></order>',
    'profiles/order.properties': `o.Name=order
o.NamespaceMapping.s=urn:shop
o.ListItemSelection=/s:order
o.ItemAttribute.order=.
o.ItemAttribute.name=s:name
o.ItemAttribute.address=s:address`,
  },
};

export const VALID = { name: 'Ann', town: 'Ulm', mail: 'a@example.org', 'lines[0].sku': 'A1', 'lines[0].count': '1' };
