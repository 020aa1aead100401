import express, { type Express, type Request, type Response } from 'express';
import * as z from 'zod';

export const TICKETS = '/helpdesk/tickets';

const ORDERS = ['1001', '1002', '1003'];

// Loose, so that a field which the reader adds to the starter's form is stored too.
const ticketSchema = z.looseObject(
  {
    customer: z.looseObject({ email: z.string('Give an e-mail address.') }, 'Name the customer.'),
    order_number: z.enum(ORDERS, `We have no such order. Try ${ORDERS[0]}.`).optional(),
    description: z.string('Describe the problem.'),
  },
  'Send a JSON object.',
);

type Ticket = z.output<typeof ticketSchema> & { readonly id: number };

/** The JSON API that the starter's first form posts to. Its tickets are kept in memory. */
export function helpDesk(): Express {
  const tickets: Ticket[] = [];
  const create = (request: Request, response: Response): Response => {
    const { data, error } = ticketSchema.safeParse(parseJson(String(request.body)));
    if (error) {
      const errors = error.issues.map(({ path, message }) => ({ field: path.join('.'), message }));
      return response.status(422).json({ errors });
    }
    const ticket = { ...data, id: tickets.length + 1 };
    tickets.push(ticket);
    return response.status(201).json(ticket);
  };
  return express()
    .set('json spaces', 2)
    .get(TICKETS, (_request, response) => response.json(tickets))
    .post(TICKETS, express.text({ type: () => true }), create);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
