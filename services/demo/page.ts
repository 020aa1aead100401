import { type Html, html } from '#shared/base/text/html.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { layout } from '../sink/pages/layout.ts';
import type { ReceivedWrite } from './blog.ts';
import { createForm, deleteForm, editForm, tagForm } from './comment-forms.ts';

interface PageData {
  readonly ticketsUrl: string;
  readonly mailboxUrl: string;
  readonly collection: string;
  readonly comments: readonly Item[];
  readonly lastWrite?: ReceivedWrite;
  /** The JSON that the sink left in the session. */
  readonly result?: string;
  readonly consoleUrl?: string;
}

export function demoPage({
  ticketsUrl,
  mailboxUrl,
  collection,
  comments,
  lastWrite,
  result,
  consoleUrl,
}: PageData): Html {
  return layout(
    { title: 'formsink demo', root: '/', head: html`<link rel="stylesheet" href="/demo/demo.css">` },
    html`<div class="demo">
<header><strong>formsink</strong> <span>demo blog</span> <a href="${consoleUrl}" title="Its token is in the terminal">Console</a></header>
<main>
  <section class="panel start" aria-labelledby="start-title">
    <h2 id="start-title">Start with a form in one file</h2>
    <p><a href="/forms/contact">Contact us</a> is six lines, with no API behind it. Send a message, and then see <a href="${mailboxUrl}">its mail and the inbox</a>.</p>
    <p><a href="/forms/ticket">Report a problem</a> sends JSON to a sample help desk, which shows <a href="${ticketsUrl}">the tickets it has stored</a>. Give the order number 42 to see it refuse one.</p>
    <p><a href="/forms/return">Return an order</a> is a long form: three pages, a check of the answers, and a draft to come back to.</p>
  </section>
  <article>
    <h1>A blog with no backend code</h1>
    <p>Every form below is plain HTML. It posts to formsink, which edits an XML template and sends it to an Atom service. Write a comment, and see what crosses the wire.</p>
  </article>
  <section aria-labelledby="comments">
    <h2 id="comments">Comments <span class="count">${comments.length}</span></h2>
    ${comments.map(commentCard)}
    <p class="more">They are read through a list, which also comes as <a href="/lists/comments">JSON</a>, <a href="/lists/comments?format=xml">XML</a> and <a href="/lists/comments?format=csv">CSV</a>.</p>
  </section>
  <section class="panel" id="create" aria-labelledby="create-title">
    <h2 id="create-title">Add a comment</h2>
    ${createForm(collection)}
    <p class="more">Or use <a href="/forms/comment?resultSessionAttribute=result">the named form</a>, which one YAML file declares, validates and translates.</p>
  </section>
</main>
<aside aria-label="On the wire">
  <h2>What the blog received</h2>
  ${lastWrite ? html`<pre id="sent"><b>${lastWrite.head}</b>${lastWrite.body && `\n\n${lastWrite.body}`}</pre>` : html`<p>Nothing yet. Post a form, and its request appears here.</p>`}
  <h2>What formsink answered</h2>
  ${result ? html`<pre id="result">${JSON.stringify(JSON.parse(result), null, 2)}</pre>` : html`<p>The result comes back through the session.</p>`}
</aside>
</div>`,
  );
}

function commentCard(item: Item): Html {
  const [author, content = '', editLink = ''] = [item.authorName, item.body, item.editLink].map((value) =>
    String(value ?? ''),
  );
  const tags = [item.categoryTerms ?? []].flat();
  return html`<article class="panel comment">
  <h3>${author}</h3>
  <p class="text">${content}</p>
  ${tags.length > 0 && html`<ul class="tags" aria-label="Tags">${tags.map((tag) => html`<li>${tag}</li>`)}</ul>`}
  <div class="actions">
    <details><summary>Edit</summary>${editForm(editLink, content)}</details>
    <details><summary>Tag</summary>${tagForm(editLink, tags)}</details>
    ${deleteForm(editLink)}
  </div>
</article>`;
}
