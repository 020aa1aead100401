const child = (name: string): [string, string] => [name, `./atom:${name}`];
const person = (role: string): [string, string][] =>
  ['Name', 'Email', 'Uri'].map((part) => [role + part, `./atom:${role}/atom:${part.toLowerCase()}`]);
const category = (part: string): [string, string] => [`category${part}s`, `./atom:category/@${part.toLowerCase()}`];
const link = (relation: string): [string, string] => [`${relation}Link`, `./atom:link[@rel='${relation}']/@href`];

const ATTRIBUTES = [
  ...['id', 'title', 'summary', 'subtitle', 'updated', 'published', 'content'].map(child),
  ...['author', 'contributor'].flatMap(person),
  ...['Term', 'Scheme', 'Label'].map(category),
  ...['self', 'enclosure', 'alternate', 'edit'].map(link),
];
const PROPERTIES = [...['id', 'title', 'updated', 'author'].map(child), link('self')];

export const ATOM_PROFILE_NAME = 'ibm.portal.atom';

/** The built-in profile for Atom (RFC 4287), with the attribute names that DDC forms use. */
export const ATOM_PROFILE = [
  `Name=${ATOM_PROFILE_NAME}`,
  'BeanListProviderID=ibm.portal.ddc.xml',
  'NamespaceMapping.atom=http://www.w3.org/2005/Atom',
  'ListItemSelection=//atom:entry',
  ...ATTRIBUTES.map(([name, path]) => `ItemAttribute.${name}=${path}`),
  ...PROPERTIES.map(([name, path]) => `ListProperty.${name}=/atom:feed${path.slice(1)}`),
  ...['ItemAttribute.updated', 'ItemAttribute.published', 'ListProperty.updated'].map((key) => `${key}.Type=Date`),
]
  .map((entry) => `atom.${entry}`)
  .join('\n');
