export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';

/** A schema in the namespace urn:t, whose prefix is t. Each declaration is on a line of its own, from line 2. */
export const schemaOf = (...declarations) =>
  `<xs:schema ${XS} xmlns:t="urn:t" targetNamespace="urn:t" elementFormDefault="qualified">\n${declarations.join('\n')}\n</xs:schema>`;

export const element = (name, type = 'xs:string', more = '') => `<xs:element name="${name}" type="${type}" ${more}/>`;
export const sequence = (...parts) => `<xs:sequence>${parts.join('')}</xs:sequence>`;
export const holder = (name, ...parts) =>
  `<xs:element name="${name}"><xs:complexType>${sequence(...parts)}</xs:complexType></xs:element>`;

export const restriction = (name, base, facets) =>
  `<xs:simpleType name="${name}"><xs:restriction base="${base}">${Object.entries(facets)
    .flatMap(([facet, values]) => [values].flat().map((value) => `<xs:${facet} value="${value}"/>`))
    .join('')}</xs:restriction></xs:simpleType>`;

/** A WSDL with one operation, whose messages hold the elements `<name>` and `<name>Response` unless parts are given. */
export function wsdlOf({
  name = 'Open',
  types = schemaOf(holder(name, element('subject')), holder(`${name}Response`, element('number'))),
  input = `<part name="parameters" element="t:${name}"/>`,
  output = `<part name="parameters" element="t:${name}Response"/>`,
  soap = 'soap',
  style = 'document',
  sent = '<soap:body use="literal" namespace="urn:t"/>',
  inBinding = '',
  more = '',
  url = 'http://127.0.0.1:9/desk',
} = {}) {
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/${soap}/" ${XS} xmlns:t="urn:t" targetNamespace="urn:t">
<message name="In">${input}</message><message name="Out">${output}</message>
<portType name="Desk"><operation name="${name}"><input message="t:In"/><output message="t:Out"/></operation></portType>
<binding name="Desk" type="t:Desk">${inBinding}<soap:binding style="${style}" transport="http://schemas.xmlsoap.org/soap/http"/>
<operation name="${name}"><soap:operation soapAction="urn:t/${name}"/><input>${sent}</input><output><soap:body use="literal" namespace="urn:t"/></output></operation></binding>
<service name="Desk"><port name="Port" binding="t:Desk"><soap:address location="${url}"/></port></service>
${more}<types>${types}</types></definitions>`;
}
