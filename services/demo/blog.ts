import express, { type Express, type Request, type Response } from 'express';
import { type Comment, type Draft, readEntry, writeEntry, writeFeed } from './atom.ts';

const ATOM_TYPE = 'application/atom+xml';
const FIRST_COMMENTS: readonly Draft[] = [
  {
    author: 'A reader',
    content: 'I switched JavaScript off, and every form on this page still works.',
    tags: ['html', 'no-js'],
  },
  {
    author: 'Another reader',
    content: 'Try posting <b>markup</b> & "quotes". They stay text, all the way.',
    tags: ['xml'],
  },
];

/** A write as the blog saw it arrive. */
export interface ReceivedWrite {
  readonly head: string;
  readonly body: string;
}

/** A small Atom Publishing Protocol collection (RFC 5023), kept in memory. */
export class Blog {
  readonly app: Express = express();
  readonly #comments = new Map<number, Comment>();
  lastWrite: ReceivedWrite | undefined;
  #created = 0;

  constructor() {
    for (const draft of FIRST_COMMENTS) this.#create(draft);
    this.app.use(express.text({ type: () => true }), (request, _response, next) => {
      if (request.method !== 'GET') this.lastWrite = describeWrite(request);
      next();
    });
    this.app.get('/api/comments', (request, response) =>
      response.type(ATOM_TYPE).send(writeFeed(this.#comments.values(), collectionOf(request))),
    );
    this.app.post('/api/comments', (request, response) => this.#post(request, response));
    this.app.all('/api/comments/:number', (request, response) => this.#member(request, response));
  }

  #create(draft: Draft): Comment {
    return this.#save(draft, ++this.#created, 1);
  }

  #save(draft: Draft, number: number, revision: number): Comment {
    const comment = { ...draft, number, revision, updated: new Date() };
    this.#comments.set(number, comment);
    return comment;
  }

  #post(request: Request, response: Response): Response {
    const draft = draftOf(request);
    if (draft === undefined) return response.sendStatus(400);
    const comment = this.#create(draft);
    return sendEntry(response.status(201).location(`/api/comments/${comment.number}`), comment);
  }

  #member(request: Request, response: Response): Response {
    const comment = this.#comments.get(Number(request.params.number));
    if (comment === undefined) return response.sendStatus(404);
    if (request.method === 'GET') return sendEntry(response, comment);
    if ((request.get('if-match') ?? etagOf(comment)) !== etagOf(comment)) return response.sendStatus(412);
    if (request.method === 'DELETE') {
      this.#comments.delete(comment.number);
      return response.sendStatus(204);
    }
    if (request.method !== 'PUT') return response.sendStatus(405);
    const draft = draftOf(request);
    return draft
      ? sendEntry(response, this.#save(draft, comment.number, comment.revision + 1))
      : response.sendStatus(400);
  }
}

function draftOf({ body }: Request): Draft | undefined {
  try {
    const draft = readEntry(String(body));
    return draft.content === '' ? undefined : draft;
  } catch {
    return undefined;
  }
}

function etagOf({ number, revision }: Comment): string {
  return `"${number}.${revision}"`;
}

function collectionOf(request: Request): string {
  return `http://${request.host}/api/comments`;
}

function sendEntry(response: Response, comment: Comment): Response {
  return response
    .set('ETag', etagOf(comment))
    .type(ATOM_TYPE)
    .send(writeEntry(comment, collectionOf(response.req)));
}

function describeWrite(request: Request): ReceivedWrite {
  const headers = ['Content-Type', 'If-Match']
    .filter((name) => request.get(name))
    .map((name) => `${name}: ${request.get(name)}`);
  return { head: [`${request.method} ${request.path}`, ...headers].join('\n'), body: String(request.body ?? '') };
}
