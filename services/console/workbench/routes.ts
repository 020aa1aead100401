import { type Request, type RequestHandler, Router } from 'express';
import type { Html } from '#shared/base/text/html.ts';
import type { PostedForm } from '#shared/content/post/posted-form.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import { createFormReader } from '../../sink/read/form.ts';
import { sendPage } from '../../sink/send.ts';
import { ddcFormPage } from './ddc-form.ts';
import { namedFormPage } from './named-form.ts';
import { profilePage } from './profile.ts';

export function workbenchRoutes(runtime: Runtime): Router {
  const readForm = createFormReader(runtime.limits);
  const page =
    (render: (posted: PostedForm | undefined, request: Request) => Html | Promise<Html>): RequestHandler =>
    async (request, response) => {
      const posted = request.method === 'POST' ? await readForm(request, response, { json: false }) : undefined;
      sendPage(response, 200, await render(posted, request));
    };
  return Router()
    .all(
      '/workbench',
      page((posted, { query }) => namedFormPage(runtime, query, posted)),
    )
    .all(
      '/workbench/ddc',
      page((posted) => ddcFormPage(runtime, posted)),
    )
    .all(
      '/workbench/profile',
      page((posted) => profilePage(runtime.config, posted)),
    );
}
