import { SinkError } from '#shared/base/result/errors.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { percentDecode } from '#shared/base/text/percent.ts';
import type { Resource } from './resolver.ts';

/** RFC 2397. A # belongs to the data, so that nothing is cut short. */
export async function resolveData(reference: string): Promise<Resource> {
  const comma = reference.indexOf(',');
  if (comma < 0) throw new SinkError('bad_parameter', 'A data: URI needs a comma before its data.');
  const type = reference.slice(0, comma);
  const { charset } = parseMediaType(type);
  const bytes = percentDecode(Buffer.from(reference.slice(comma + 1)));
  if (!/;\s*base64\s*$/i.test(type)) return { bytes, charset };
  try {
    return { bytes: Buffer.from(atob(bytes.toString('latin1')), 'latin1'), charset };
  } catch {
    throw new SinkError('bad_parameter', 'A data: URI holds invalid base64.');
  }
}
