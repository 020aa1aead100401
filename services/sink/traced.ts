import type { Request, RequestHandler, Response } from 'express';
import { tracer } from '#shared/base/telemetry/tracing.ts';

/** Runs a route inside its server span. The path stands as its pattern, since the real one may hold an id. */
export function traced(handle: (request: Request, response: Response) => Promise<void>): RequestHandler {
  return (request, response) => {
    if (!tracer.isOn) return handle(request, response);
    const { method, headers, baseUrl, route } = request;
    const pattern = baseUrl + String(route?.path ?? '');
    const attributes = {
      'http.request.method': method,
      'http.route': pattern,
      'url.path': pattern,
      'url.scheme': request.secure ? 'https' : 'http',
    };
    const work = async (): Promise<void> => {
      await handle(request, response);
      const status = response.statusCode;
      tracer.annotate({
        'http.response.status_code': status,
        'error.type': status >= 500 ? String(status) : undefined,
      });
    };
    return tracer.span(`${method} ${pattern}`, work, { kind: 'server', parent: headers, attributes });
  };
}
