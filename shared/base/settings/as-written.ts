import { type Document, isPair, isScalar, isSeq, visit } from 'yaml';

// Where NULL is a word, and not the lack of one.
const TEXT_KEYS = ['label', 'value', 'default', 'placeholder', 'help', 'tooltip', 'title', 'description'];

/**
 * Makes every scalar the text that its author wrote. YAML would read the option 01109 as 1109, TRUE as true, and under
 * `%YAML 1.1` NO as false. Every setting can be given as text, since `${NAME}` yields nothing else.
 */
export function keepAsWritten(document: Document): void {
  visit(document, {
    Scalar(role, node, ancestors) {
      const { value, source = '' } = node;
      if (typeof value === 'string' || typeof value === 'symbol') return;
      const keys = ancestors.filter(isPair).map(({ key }) => String(isScalar(key) ? key.value : ''));
      if (value === null && role !== 'key') {
        const isWord = /^N/.test(source) && (isSeq(ancestors.at(-1)) || TEXT_KEYS.includes(keys.at(-1) ?? ''));
        if (isWord) node.value = source;
      } else if (role === 'key' || !isHandedOn(keys) || (typeof value === 'number' && String(value) !== source)) {
        node.value = source;
      }
    },
  });
}

// An adapter's options and a test case's claims go to the user's own code, which expects YAML's types.
function isHandedOn([first, , third]: readonly string[]): boolean {
  return (first === 'targets' && third === 'adapters') || first === 'user';
}
