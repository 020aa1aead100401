import type { Html } from '#shared/base/text/html.ts';
import { html } from '#shared/base/text/html.ts';
import type { Direction } from '#shared/content/language/direction.ts';
import type { Mail } from '#shared/io/mail/mail.ts';
import type { LabelledAnswer } from '../form/labelled-answers.ts';

/** What a mail says. */
export interface Letter {
  readonly language: string;
  readonly direction: Direction;
  readonly title: string;
  readonly answers?: readonly Pick<LabelledAnswer, 'label' | 'words'>[];
  readonly paragraphs: readonly string[];
  readonly link?: string;
}

// Inline, since many mail programs drop a style sheet.
const STYLES = {
  body: 'margin:0;padding:24px 16px;background:#ffffff;color:#1c2230;font:16px/1.5 system-ui,Segoe UI,Helvetica,Arial,sans-serif',
  sheet: 'max-width:640px;margin:0 auto;overflow-wrap:anywhere;word-break:break-word',
  title: 'margin:0 0 16px;font-size:20px;line-height:1.3',
  label: 'padding-top:12px;border-top:1px solid #dde1e8;color:#555e70;font-size:14px',
  value: 'margin:0 0 12px',
  // So that a value in the other direction still stands under its label.
  words: 'display:inline-block;white-space:pre-wrap',
};

const LINE_BREAK = /\r\n|[\n\r\u0085\u2028\u2029]/;

export function partsOf(letter: Letter): Pick<Mail, 'text' | 'html'> {
  return { text: textOf(letter), html: markupOf(letter).markup };
}

// Values are indented, so that no line of a visitor's can pass for a label.
function textOf({ answers = [], paragraphs, link }: Letter): string {
  const blocks = answers.map(({ label, words }) => {
    // A group's rows would otherwise run together.
    const gap = words.some((text) => LINE_BREAK.test(text)) ? '\n\n' : '\n';
    return [`${label}:`, ...words.join(gap).split(LINE_BREAK)].join('\n  ');
  });
  return `${[...blocks, ...paragraphs, ...(link ? [link] : [])].join('\n\n')}\n`;
}

function markupOf({ language, direction, title, answers = [], paragraphs, link }: Letter): Html {
  const lines = (text: string): Html[] =>
    text.split(LINE_BREAK).map((line, index) => html`${index > 0 && html`<br>`}${line}`);
  const rows = answers.map(
    ({ label, words }) => html`<div style="${STYLES.label}">${label}</div>
${words.map((text) => html`<p style="${STYLES.value}"><span dir="auto" style="${STYLES.words}">${lines(text)}</span></p>\n`)}`,
  );
  return html`<!doctype html>
<html lang="${language}" dir="${direction}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title></head>
<body style="${STYLES.body}"><div style="${STYLES.sheet}"><h1 style="${STYLES.title}">${title}</h1>
${rows}${paragraphs.map((text) => html`<p>${lines(text)}</p>\n`)}${link && html`<p dir="ltr"><a href="${link}">${link}</a></p>\n`}</div></body></html>
`;
}
