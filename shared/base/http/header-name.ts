import * as z from 'zod';
import { TOKEN } from './syntax.ts';

const FRAMING_HEADERS = /^(content-length|transfer-encoding|connection|upgrade|expect)$/i;

export const headerName = z
  .string()
  .regex(TOKEN, 'Expected a header name.')
  .refine((name) => !FRAMING_HEADERS.test(name), 'formsink sets this header itself.');
