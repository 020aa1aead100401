import { describe, expect, test } from 'vitest';
import { readOData } from '../../../shared/authoring/import/odata/read-odata.ts';

const SET = '<EntitySet Name="Things" EntityType="S.Thing"/>';
const KEY = '<Key><PropertyRef Name="Id"/></Key><Property Name="Id" Type="Edm.Guid" Nullable="false"/>';
const ABAP = 'sap:schema-version="1"';

const v4 = (types, sets = SET) => `<e:Edmx Version="4.0" xmlns:e="http://docs.oasis-open.org/odata/ns/edmx">
<e:Reference Uri="core.xml"><e:Include Namespace="Org.OData.Core.V1" Alias="C"/></e:Reference>
<e:DataServices><Schema Namespace="my.shop" Alias="S" xmlns="http://docs.oasis-open.org/odata/ns/edm">
${types}
<EntityContainer Name="All">${sets}</EntityContainer></Schema></e:DataServices></e:Edmx>`;
const v2 = (types, { sets = SET, schema = '', version = '2.0' } = {}) =>
  `<e:Edmx Version="1.0" xmlns:e="http://schemas.microsoft.com/ado/2007/06/edmx" xmlns:m="urn:m"
xmlns:sap="http://www.sap.com/Protocols/SAPData"><e:DataServices m:DataServiceVersion="${version}">
<Schema Namespace="S" ${schema}>${types}<EntityContainer Name="All">${sets}</EntityContainer></Schema></e:DataServices></e:Edmx>`;
const thing = (members, key = KEY) => `<EntityType Name="Thing">${key}${members}</EntityType>`;
const property = (name, attributes = '', inner = '', type = 'Edm.String') =>
  `<Property Name="${name}" Type="${type}" ${attributes}>${inner}</Property>`;
const keyOf = (...names) => `<Key>${names.map((name) => `<PropertyRef Name="${name}"/>`).join('')}</Key>`;

const describeText = (text, url = 'file:///m.xml') => readOData({ url: new URL(url), file: 'm.xml', text });
const read = async (text, url?) => (await describeText(text, url)).operations[0].read();
const partsOf = async (text) => (await read(text)).body.root.shape.parts();

/** Names, with ! for what is required, [] for a list, = for a constant and braces for a structure. */
function outline(shape) {
  if (shape.kind === 'variants') return shape.variants.map((variant) => outline(variant.shape)).join('|');
  if (shape.kind === 'constant') return `=${shape.text}`;
  if (shape.kind !== 'structure') return '';
  const mark = ({ min, isList, shape }) => `${min && shape.kind !== 'constant' ? '!' : ''}${isList ? '[]' : ''}`;
  return `{${shape
    .parts()
    .map((part) => part.name + mark(part) + outline(part.shape))
    .join(' ')}}`;
}
const outlineOf = async (text) => outline((await read(text)).body.root.shape);

describe('the sets', () => {
  const closed =
    '<Annotation Term="Org.OData.Capabilities.V1.InsertRestrictions"><Record><PropertyValue Property="Insertable"><Bool>false</Bool></PropertyValue></Record></Annotation>';

  test('are listed if they are creatable, also where one is broken', async () => {
    const sets = `${SET}<EntitySet Name="A" EntityType="S.Thing">${closed}</EntitySet>
      <EntitySet Name="B" EntityType="S.Thing"/><EntitySet Name="Broken" EntityType="Other.Type"/>`;
    const { operations } = await describeText(
      v4(`${thing('')}<Annotations Target="S.All/B">${closed}</Annotations>`, sets),
    );
    expect(operations.map(({ name }) => name)).toEqual(['Things', 'Broken']);
    await expect(operations[1].read()).rejects.toThrow(/m.xml:6: The type "Other.Type" is not defined/);
  });

  test.each([
    [v2(thing(''), { sets: SET.replace('/>', ' sap:creatable="false"/>') }), /No entity set .* is creatable/],
    [v4('', ''), /no entity sets/],
    ['<Edmx/>', /no DataServices/],
    [
      v4('<EntityType Name="Thing" BaseType="S.B"/><EntityType Name="B" BaseType="S.Thing"/>'),
      /:4: .*derived from itself/,
    ],
  ])('that cannot be used are refused with the cause (%#)', async (text, cause) => {
    await expect(read(text)).rejects.toThrow(cause);
  });

  test('are found beside the $metadata URL, for its client', async () => {
    const model = await read(v2(thing('')), 'http://127.0.0.1/sap/SRV/$metadata?sap-client=200');
    expect(model).toMatchObject({
      service: { url: 'http://127.0.0.1/sap/SRV/', odata: 2 },
      path: [['Things']],
      query: [{ name: 'sap-client', shape: { text: '200' } }],
      reply: { get: new Map([['Id', 'd.Id']]), errors: { select: 'error' } },
    });
  });

  test("take v2's kind of JSON in v3, and a file where they hold media", async () => {
    expect((await read(v2(thing(''), { version: '3.0' }))).body.contentType).toBe('application/json;odata=verbose');
    expect((await read(v4(`<EntityType Name="Thing" HasStream="true">${KEY}</EntityType>`))).body.kind).toBe('file');
  });
});

describe('a property', () => {
  test('is left out if the service sets it', async () => {
    const members = [
      property('A', '', '<Annotation Term="C.Computed"/>'),
      property('B'),
      property('C', '', '<Annotation Term="C.Computed" Bool="false"/>'),
      property('D', '', '<Annotation Term="C.Computed" Path="C"/>'),
      property('E', '', '<Annotation Term="Common.FieldControl" EnumMember="Common.FieldControlType/ReadOnly"/>'),
      property('F', 'xmlns:a="urn:a" a:StoreGeneratedPattern="Identity"'),
      property('G', '', '<Annotation Term="C.Permissions" EnumMember="C.Permission/Read"/>'),
    ];
    const external =
      '<Annotations Target="my.shop.Thing/B"><Annotation Term="Org.OData.Core.V1.Computed" Bool="true"/></Annotations>';
    expect(await outlineOf(v4(thing(members.join('')) + external))).toBe('{C D}');
  });

  test("is required if it may not be null, but in ABAP only as a key, a date or by SAP's word", async () => {
    const type = thing(
      property('K') +
        property('A', 'Nullable="false"') +
        property('B', 'Nullable="false" DefaultValue="b"') +
        property('C', 'Nullable="false"', '', 'Edm.DateTime') +
        property('D', '', '<Annotation Term="Common.FieldControl" EnumMember="Common.FieldControlType/Mandatory"/>'),
      keyOf('K'),
    );
    expect(await outlineOf(v2(type))).toBe('{K! A! B C! D!}');
    expect(await outlineOf(v2(type, { schema: ABAP }))).toBe('{K! A B C! D!}');
  });

  test('that is not creatable is taken only if none is', async () => {
    const closed = property('K', 'sap:creatable="false"') + property('A', 'sap:creatable="false"');
    expect(await outlineOf(v2(thing(closed + property('B'), keyOf('K'))))).toBe('{B}');
    expect(await outlineOf(v2(thing(closed, keyOf('K'))))).toBe('{K! A}');
  });

  test('of a draft is not asked for, and a draft is no success', async () => {
    const names = ['K', 'DraftUUID', 'IsActiveEntity'];
    const text = v2(thing([...names, 'HasDraftEntity'].map((name) => property(name)).join(''), keyOf(...names)));
    expect(await outlineOf(text)).toBe('{K! IsActiveEntity=true}');
    expect((await read(text)).reply.failUnless).toBe('d.IsActiveEntity');
  });

  const validation = (term, value, inner = '') =>
    `<Annotation Term="Validation.${term}" ${value}>${inner}</Annotation>`;
  test.each([
    ['Decimal', 'Precision="5" Scale="2"', '', { type: 'number', isQuoted: true, places: 2, max: '999.99' }],
    ['Decimal', 'Precision="2" Scale="2"', '', { max: '0.99' }],
    ['Int64', '', '', { type: 'integer', isQuoted: true }],
    ['Int32', '', validation('Minimum', 'Int="0"', '<Annotation Term="Validation.Exclusive"/>'), { min: '1' }],
    ['DateTime', 'sap:display-format="Date"', '', { type: 'date' }],
    ['DateTime', '', '', { type: 'localDateTime' }],
    ['DateTimeOffset', '', '', { type: 'dateTime' }],
    ['String', 'MaxLength="Max"', '', { type: 'text', maxLength: undefined }],
    ['String', 'MaxLength="9" sap:semantics="tel;type=cell"', '', { type: 'phone', maxLength: 9 }],
    ['String', 'sap:display-format="NonNegative"', '', { patterns: ['[0-9]+'] }],
    ['String', '', validation('Pattern', 'String="^(a|b)$"'), { patterns: ['(a|b)'] }],
    ['String', '', validation('Pattern', 'String="^a|b$"'), { patterns: ['[^]*(?:^a|b$)[^]*'] }],
    ['GeographyPoint', '', '', { kind: 'unfillable' }],
  ])('of Edm.%s with %s %s', async (type, attributes, inner, shape) => {
    expect(await partsOf(v2(thing(property('A', attributes, inner, `Edm.${type}`))))).toMatchObject([{ shape }]);
  });

  test('has its words, and the rules of its named type', async () => {
    const types = `<EnumType Name="Size"><Member Name="S"><Annotation Term="Common.Label" String="Small"/></Member></EnumType>
      <TypeDefinition Name="Code" UnderlyingType="Edm.String" MaxLength="3"><Annotation Term="C.Description" String="ISO"/></TypeDefinition>`;
    const members = property('A', '', '', 'Collection(S.Size)') + property('B', '', '', 'my.shop.Code');
    expect(await partsOf(v4(types + thing(members)))).toMatchObject([
      { isList: true, shape: { options: [{ value: 'S', label: 'Small' }] } },
      { help: 'ISO', shape: { maxLength: 3 } },
    ]);
    expect(await partsOf(v2(thing(property('A', 'sap:label="City" sap:quickinfo="Of birth"'))))).toMatchObject([
      { label: 'City', help: 'Of birth' },
    ]);
  });
});

describe('a type', () => {
  test('has what it inherits, and one that is abstract is a choice among the others', async () => {
    const types = `<ComplexType Name="Pay" Abstract="true">${property('Sum')}</ComplexType>
      <ComplexType Name="Card" BaseType="S.Pay">${property('No')}</ComplexType><ComplexType Name="Cash" BaseType="S.Pay"/>`;
    expect(await outlineOf(v4(types + thing(property('By', '', '', 'S.Pay'))))).toBe(
      '{By{@odata.type=#my.shop.Card Sum No}|{@odata.type=#my.shop.Cash Sum}}',
    );
  });

  test('holds its compositions without their link back, and no other navigation', async () => {
    const line = `<EntityType Name="Line">${KEY}${property('Up')}${property('Sku')}
      <NavigationProperty Name="Thing" Type="S.Thing"><ReferentialConstraint Property="Up"/></NavigationProperty></EntityType>`;
    const inV4 = `<NavigationProperty Name="Lines" Type="Collection(S.Line)" Partner="Thing" ContainsTarget="true"/>
      <NavigationProperty Name="Like" Type="Collection(S.Line)"/>`;
    const inV2 = '<NavigationProperty Name="Lines" Relationship="S.Has" FromRole="T" ToRole="L"/>';
    const association = `<Association Name="Has"><End Role="T" Type="S.Thing"><OnDelete Action="Cascade"/></End>
      <End Role="L" Type="S.Line" Multiplicity="*"/>
      <ReferentialConstraint><Dependent Role="L"><PropertyRef Name="Up"/></Dependent></ReferentialConstraint></Association>`;
    expect(await outlineOf(v4(line + thing(inV4)))).toBe('{Lines[]{Sku}}');
    expect(await outlineOf(v2(line + thing(inV2) + association))).toBe('{Lines[]{Sku}}');
  });
});
