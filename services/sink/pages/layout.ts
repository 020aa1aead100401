import { type Html, type HtmlContent, html } from '#shared/base/text/html.ts';
import { type Direction, directionOf } from '#shared/content/language/direction.ts';

interface Frame {
  readonly title: string;
  /** The relative way to the service's root. */
  readonly root: string;
  readonly language?: string;
  readonly direction?: Direction;
  readonly head?: HtmlContent;
}

export function layout(
  { title, root, language = 'en', direction = directionOf(language), head }: Frame,
  body: Html,
): Html {
  return html`<!doctype html>
<html lang="${language}" dir="${direction}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${root}assets/formsink.css">
${head}
</head>
<body class="fs-page">
${body}
</body>
</html>
`;
}
