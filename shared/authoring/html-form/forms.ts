import { type DefaultTreeAdapterTypes, parse } from 'parse5';
import { isParameter } from '#shared/sending/ddc/parameters.ts';

type Element = DefaultTreeAdapterTypes.Element;

const CONTROL_TAGS = ['input', 'textarea', 'select', 'button'];

/** A `ddc.*` field of a form. Offsets count in the HTML's text. */
export interface HtmlControl {
  readonly name: string;
  readonly value: string;
  /** An input's type, or else the tag's name. A button is a `submit`. */
  readonly type: string;
  readonly checked: boolean;
  /** Whether it is hidden, so that every browser sends just this value. */
  readonly fixed: boolean;
  /** Whether it has the data-pin attribute. */
  readonly pinned: boolean;
  readonly start: number;
  readonly end: number;
}

export interface HtmlForm {
  readonly line: number;
  /** The offset just after the start tag. */
  readonly contentStart: number;
  readonly controls: readonly HtmlControl[];
}

export function ddcFormsIn(text: string): HtmlForm[] {
  const elements = descendants(parse(text, { sourceCodeLocationInfo: true }));
  const controls = elements.filter((element) => CONTROL_TAGS.includes(element.tagName) && isSent(element));
  const forms = elements.filter(({ tagName }) => tagName === 'form');
  return forms
    .map((form) => ({
      line: form.sourceCodeLocation?.startLine ?? 1,
      contentStart: form.sourceCodeLocation?.startTag?.endOffset ?? 0,
      controls: controls.filter((control) => ownerOf(control, forms) === form).map(describeControl),
    }))
    .filter((form) => form.controls.length > 0);
}

function descendants(parent: DefaultTreeAdapterTypes.ParentNode): Element[] {
  const { childNodes } = 'content' in parent ? parent.content : parent;
  return childNodes.flatMap((child) => ('tagName' in child ? [child, ...descendants(child)] : []));
}

function attribute({ attrs }: Element, name: string): string | undefined {
  return attrs.find((each) => each.name === name)?.value;
}

function isSent(control: Element): boolean {
  return isParameter(attribute(control, 'name') ?? '') && attribute(control, 'disabled') === undefined;
}

// By place in the text, not in the tree: a form that opens inside a table is left empty, yet owns what follows.
function ownerOf(control: Element, forms: readonly Element[]): Element | undefined {
  const id = attribute(control, 'form');
  if (id !== undefined) return forms.find((form) => attribute(form, 'id') === id);
  const offset = control.sourceCodeLocation?.startOffset ?? 0;
  const form = forms.findLast(({ sourceCodeLocation }) => (sourceCodeLocation?.startOffset ?? 0) < offset);
  return offset < (form?.sourceCodeLocation?.endTag?.startOffset ?? Number.POSITIVE_INFINITY) ? form : undefined;
}

function describeControl(control: Element): HtmlControl {
  const isTextarea = control.tagName === 'textarea';
  const type =
    control.tagName === 'input'
      ? (attribute(control, 'type')?.toLowerCase() ?? 'text')
      : control.tagName.replace('button', 'submit');
  const content = control.childNodes.map((child) => ('value' in child ? child.value : '')).join('');
  return {
    name: attribute(control, 'name') ?? '',
    value: isTextarea ? content : (attribute(control, 'value') ?? (type === 'checkbox' ? 'on' : '')),
    type,
    checked: attribute(control, 'checked') !== undefined,
    fixed: isTextarea ? attribute(control, 'hidden') !== undefined : type === 'hidden',
    pinned: attribute(control, 'data-pin') !== undefined,
    start: control.sourceCodeLocation?.startOffset ?? 0,
    end: control.sourceCodeLocation?.endOffset ?? 0,
  };
}
