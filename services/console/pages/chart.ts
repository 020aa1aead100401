import { type Html, html } from '#shared/base/text/html.ts';

const HEIGHT = 32;
const SLOT = 3;

/** A bar for each minute, scaled to the highest. */
export function barChart(
  values: readonly number[],
  tone: 'rate' | 'errors' | 'latency',
  describe: (value: number) => string,
): Html {
  const peak = Math.max(...values);
  const width = values.length * SLOT;
  const bars = values.map((value, index) => {
    const height = Math.max(1.5, (value / peak) * HEIGHT);
    const age = values.length - 1 - index;
    const title = `${age === 0 ? 'This minute' : `${age} min ago`}: ${describe(value)}`;
    return (
      value > 0 &&
      html`<rect x="${index * SLOT}" y="${(HEIGHT - height).toFixed(1)}" width="${SLOT - 0.8}" height="${height.toFixed(1)}"><title>${title}</title></rect>`
    );
  });
  return html`<svg class="chart" data-tone="${tone}" viewBox="0 0 ${width} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="By minute. Peak: ${describe(peak)}">${bars}</svg>`;
}
