import { type Html, html } from '#shared/base/text/html.ts';

type Controls = Readonly<Record<string, string>>;

const ADD_TAGS: Controls = {
  'ddc.itemattribute.operation.tags': 'action=addChild,itemAttributeName=entry,valueSeparator=;,',
  'ddc.itemattribute.template.tags': '<category term="${value}"/>',
};
const SET_BODY: Controls = { 'ddc.itemattribute.operation.body': 'action=set,itemAttributeName=body' };

export function createForm(collection: string): Html {
  const controls = {
    'ddc.method': 'post',
    'ddc.uri.target': collection,
    'ddc.uri.template': 'template:comment.xml',
    'ddc.profile.in': 'blog',
    'ddc.itemattribute.operation.author': 'action=set,itemAttributeName=authorName',
    ...SET_BODY,
    ...ADD_TAGS,
    'ddc.itemattribute.operation.id': 'action=get,itemAttributeName=id',
    'ddc.resultheaders': 'Location',
  };
  return form(
    controls,
    html`<label>Comment <textarea name="ddc.itemattribute.value.body" rows="3" required></textarea></label>
<div class="pair">
  <label>Name <input name="ddc.itemattribute.value.author" autocomplete="name"></label>
  <label>Tags <input name="ddc.itemattribute.value.tags" placeholder="one, two; three"></label>
</div>
<button class="fs-button">Post comment</button>`,
  );
}

export function editForm(entry: string, content: string): Html {
  return form(
    { ...rewrite(entry), ...SET_BODY },
    html`<label>New text <textarea name="ddc.itemattribute.value.body" rows="3" required>\n${content}</textarea></label>
<button class="fs-button">Save</button>`,
  );
}

export function tagForm(entry: string, tags: readonly string[]): Html {
  return form(
    {
      ...rewrite(entry),
      'ddc.itemattribute.operation.clear': 'action=remove,itemAttributeName=categories',
      ...ADD_TAGS,
    },
    html`<label>New tags <input name="ddc.itemattribute.value.tags" value="${tags.join(', ')}"></label>
<button class="fs-button">Set tags</button>`,
  );
}

export function deleteForm(entry: string): Html {
  return form({ 'ddc.method': 'delete', 'ddc.uri.target': entry }, html`<button class="quiet">Delete</button>`);
}

// The entry is its own template, so the PUT goes out under its ETag.
function rewrite(entry: string): Controls {
  return {
    'ddc.method': 'put',
    'ddc.uri.target': entry,
    'ddc.uri.template': entry,
    'ddc.profile.in': 'blog',
    'ddc.itemattribute.operation.updated': 'action=get,itemAttributeName=updated',
  };
}

function form(controls: Controls, visible: Html): Html {
  return html`<form method="post" action="/ddc?resultSessionAttribute=result" enctype="multipart/form-data">
<input type="hidden" name="_charset_">
${Object.entries(controls).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">\n`)}${visible}
</form>`;
}
