import { IncomingMessage, ServerResponse } from 'node:http';
import type { Express } from 'express';

class AppRequest extends IncomingMessage {}
class AppResponse<Request extends IncomingMessage = IncomingMessage> extends ServerResponse<Request> {}

/**
 * Express gives each request and response a new prototype, after which V8 takes its slow path for them, in Node's own
 * code too. A server that makes them from these classes has them right from the start.
 */
export const MESSAGE_CLASSES = { IncomingMessage: AppRequest, ServerResponse: AppResponse };

/** Only one app of a process can have them. After a reload, that is the new one. */
export function withMessageClasses(app: Express): Express {
  const request = Object.setPrototypeOf(AppRequest.prototype, app.request);
  const response = Object.setPrototypeOf(AppResponse.prototype, app.response);
  return Object.assign(app, { request, response });
}
