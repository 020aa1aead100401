import express, { type Express, type Request, type Response, Router } from 'express';
import * as z from 'zod';

export const TICKETS = '/helpdesk/tickets';
const RETURNS = '/helpdesk/returns';

const ORDERS = ['1001', '1002', '1003'];
const orderNumber = z.enum(ORDERS, `We have no such order. Try ${ORDERS[0]}.`);

// Loose, so that a field which the reader adds to the starter's form is stored too.
const ticketSchema = z.looseObject(
  {
    customer: z.looseObject({ email: z.string('Give an e-mail address.') }, 'Name the customer.'),
    order_number: orderNumber.optional(),
    description: z.string('Describe the problem.'),
  },
  'Send a JSON object.',
);

const returnSchema = z.looseObject(
  {
    order_number: orderNumber,
    // Only its name is kept, so that photos do not fill the demo's memory.
    photo: z.object({ name: z.string() }).optional(),
  },
  'Send a JSON object.',
);

/** The JSON API that the starter's first form and the long form post to. What it gets is kept in memory. */
export function helpDesk(): Express {
  return express()
    .set('json spaces', 2)
    .use(
      TICKETS,
      collection(ticketSchema, (id) => ({ id })),
    )
    .use(
      RETURNS,
      collection(returnSchema, (id) => ({ reference: `RET-${String(id).padStart(5, '0')}` })),
    );
}

function collection(schema: z.ZodType<object>, identify: (id: number) => object): Router {
  const records: object[] = [];
  const create = (request: Request, response: Response): Response => {
    const { data, error } = schema.safeParse(parseJson(String(request.body)));
    if (error) {
      const errors = error.issues.map(({ path, message }) => ({ field: path.join('.'), message }));
      return response.status(422).json({ errors });
    }
    const record = { ...data, ...identify(records.length + 1) };
    records.push(record);
    return response.status(201).json(record);
  };
  return Router()
    .get('/', (_request, response) => response.json(records))
    .post('/', express.text({ type: () => true, limit: '8mb' }), create);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
