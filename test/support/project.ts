import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { inspectProject } from '../../shared/project/load.ts';

export const SECRET = 'a secret that is only for tests';

/** A folder that is removed after the test. Objects are written as YAML. */
export function writeFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'formsink-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : stringify(content),
    );
  }
}

/** Loads a project, and gives its problems as "file:line: message". */
export async function inspect(files, options?) {
  const folder = writeFolder(files);
  const { config, problems, flaws } = await inspectProject(join(folder, 'formsink.yaml'), options);
  const linesOf = (findings) => [
    ...new Set(findings.map(({ file, line, message }) => `${relative(folder, file)}:${line}: ${message}`)),
  ];
  return { folder, config, problems: linesOf([...problems, ...flaws]), warnings: linesOf(config?.warnings ?? []) };
}

export const ORDER_PROFILE = `
o.Name=order
o.NamespaceMapping.o=urn:orders
o.NamespaceMapping.x=urn:extra
o.ListItemSelection=//o:order
o.ItemAttribute.order=.
o.ItemAttribute.id=./@id
o.ItemAttribute.note=./o:note
o.ItemAttribute.noteText=./o:note/text()
o.ItemAttribute.richNote=./o:note
o.ItemAttribute.richNote.Type=XML
o.ItemAttribute.lines=./o:line
o.ItemAttribute.lineCount=count(./o:line)
o.ItemAttribute.state=./o:state
o.ItemAttribute.state.Default=new
o.ItemAttribute.missing=./o:missing
o.ConstructedItemAttribute.label=Order {$id}
`;

export const order = (inner = '<note>-</note>', id = '0') => `<order xmlns="urn:orders" id="${id}">${inner}</order>`;

/** The files that most tests start from. */
export function orderProject(targetUrl, config = {}, target = {}) {
  return {
    'formsink.yaml': {
      profiles: 'profiles',
      templates: 'templates',
      secret: SECRET,
      origins: ['https://www.example.org'],
      targets: { shop: { url: `${targetUrl}/api/`, ...target } },
      ...config,
    },
    'profiles/order.properties': ORDER_PROFILE,
    'templates/order.xml': order(),
  };
}
