const WINDOW = 256;

let segmenter: Intl.Segmenter | undefined;

/** Counts characters as people see them, but no further than needed to pass `enough`. */
export function countCharacters(text: string, enough: number): number {
  // Nothing below U+0300 combines.
  if (!/[\u0300-\uffff]/.test(text)) return text.length;
  segmenter ??= new Intl.Segmenter();
  let count = 0;
  let start = 0;
  // V8 copies the whole text for each segment, so take it a window at a time.
  while (start < text.length && count <= enough) {
    const segments = [...segmenter.segment(text.slice(start, start + WINDOW))];
    // The window's end may cut a character, which can show as two. The next window starts before them.
    const cut = start + WINDOW < text.length && segments.length > 2 ? segments.at(-2) : undefined;
    count += cut ? segments.length - 2 : segments.length;
    start += cut ? cut.index : WINDOW;
  }
  return count;
}

export function exceedsLines(text: string, most: number): boolean {
  return text.trimEnd().split(/[\n\r\u2028\u2029]/, most + 1).length > most;
}
