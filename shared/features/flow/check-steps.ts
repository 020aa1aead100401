import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { findNamed } from '#shared/base/settings/report.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import type { DatabaseSettings } from '#shared/io/sql/schema.ts';
import { referencesIn } from '#shared/io/target/url-template.ts';
import type { References, Source } from '../form/references.ts';
import type { Lists } from '../list/list.ts';
import { checkRequest, checkUrl } from '../request/check-request.ts';
import type { RequestCatalogue } from '../request/request.ts';
import { namesReadBy } from '../request/request.ts';
import { checkScriptUse } from '../script/check.ts';
import type { Scripts } from '../script/sandbox/messages.ts';
import type { Flow } from './flow.ts';
import { type JoinSettings, type SqlSettings, STATEMENT_KEYS } from './schema.ts';
import type { Action, Step } from './step.ts';

/** What steps can name. */
export interface StepCatalogue extends RequestCatalogue {
  readonly databases: Readonly<Record<string, DatabaseSettings>>;
  readonly lists: Lists;
  readonly scripts: Scripts;
  readonly forms: ReadonlyMap<string, Flow>;
}

/** Walks a form's steps in order, and finds what could not work or could not be made safe. */
export class StepChecker {
  readonly #form: Flow;
  readonly #references: References;
  readonly #report: Report;
  readonly #project: StepCatalogue;

  constructor(form: Flow, references: References, project: StepCatalogue) {
    this.#form = form;
    this.#references = references;
    this.#report = references.report;
    this.#project = project;
  }

  check(): void {
    const { steps, results } = this.#form;
    const { sources } = this.#references;
    for (const [index, step] of steps.entries()) {
      const at = ['steps', index];
      const { name, forEach, when = true, ifNone } = step;
      if (
        sources.has(name) ||
        [...this.#form.rules.keys()].some((field) => field === name || field.startsWith(`${name}.`))
      )
        this.#report([...at, 'name'], 'A field or another step has this name.');
      if (forEach !== undefined) sources.set('item', this.#references.useRows([...at, 'forEach'], forEach));
      this.#references.use([...at, 'when'], fieldsIn(when));
      this.#references.use([...at, 'ifNone', 'field'], ifNone ? [ifNone.field] : []);
      const source = this.#action(at, step, step.batch);
      sources.set(name, source);
      this.#undo(at, step, source);
      sources.delete('item');
      const earlier = steps.slice(0, index).find((each) => sources.get(each.name)?.queued);
      if (step.onError === 'undo' && earlier)
        this.#report([...at, 'onError'], `The step ${earlier.name} may be queued, and cannot be undone.`);
    }
    for (const [name, reference] of Object.entries(results)) this.#references.use(['result', name], [reference]);
  }

  #undo(at: KeyPath, { undo, batch, sql, forEach }: Step, { queued }: Source): void {
    if (undo === undefined) return;
    const key = [...at, 'undo'];
    if (queued || this.#action(key, undo, batch).queued)
      this.#report(key, 'Neither a step nor its undo may be queued. Use a target with delivery: sync.');
    if (forEach && (sql ? !undo.sql : batch && undo.script))
      this.#report(key, 'Rows that were written together are undone together: with sql, or for a batch with send.');
    if (undo.sql?.select) this.#report(key, 'A select undoes nothing.');
  }

  #action(at: KeyPath, { send, sql, script, read, join, form }: Action, batch: boolean): Source {
    checkScriptUse([...at, 'script'], script, this.#references, this.#project.scripts);
    if (sql) return this.#sql([...at, 'sql'], sql);
    if (read) return this.#read([...at, 'read'], read);
    if (join) return this.#join([...at, 'join'], join);
    if (form) return this.#otherForm([...at, 'form'], form);
    if (send === undefined) return {};
    const {
      odata,
      delivery = 'sync',
      methods,
    } = checkRequest([...at, 'send'], send, this.#references, this.#project)?.settings ?? {};
    if (batch && methods && !(odata && delivery === 'sync' && methods.includes('post')))
      this.#report(
        [...at, 'batch'],
        'A batch needs a target with odata: true (or 4) and delivery: sync that allows post.',
      );
    return { columns: [...namesReadBy(send), ...send.resultHeaders], queued: delivery !== 'sync' };
  }

  #sql(at: KeyPath, sql: SqlSettings): Source {
    const { databases } = this.#project;
    if (!Object.hasOwn(databases, sql.database))
      this.#report([...at, 'database'], unknownName('database', sql.database, Object.keys(databases)));
    else if (sql.call && databases[sql.database]?.url.startsWith('sqlite:'))
      this.#report([...at, 'call'], 'SQLite has no procedures.');
    for (const key of STATEMENT_KEYS) this.#references.use([...at, key], sql[key]?.names ?? []);
    this.#references.use([...at, 'mark'], sql.mark === undefined ? [] : [sql.mark]);
    return {};
  }

  #read(at: KeyPath, read: NonNullable<Action['read']>): Source {
    const { lists } = this.#project;
    if (!('list' in read)) {
      const target = checkUrl(at, read, this.#references, this.#project);
      if (target?.settings.methods.includes('get') === false)
        this.#report([...at, 'target'], 'The target does not allow get.');
      return { columns: read.profile && [...read.profile.attributes.keys(), 'ETag'] };
    }
    const list = findNamed(lists, 'list', read.list, [...at, 'list'], this.#report);
    if (list?.settings.access) this.#needsAccess(at);
    const declared = Object.keys(list?.settings.parameters ?? read.parameters);
    for (const [name, text] of Object.entries(read.parameters)) {
      this.#references.useSingle([...at, 'parameters', name], referencesIn(text), 'a URL');
      if (!declared.includes(name)) this.#report([...at, 'parameters', name], unknownName('parameter', name, declared));
    }
    return { columns: list && [...list.profile.attributes.keys()] };
  }

  #join(at: KeyPath, join: JoinSettings): Source {
    const [left, right] = (['left', 'right'] as const).map((side) => {
      const { columns } = this.#references.useRows([...at, side], join[side]);
      if (columns?.includes(join.on[side]) === false)
        this.#report([...at, 'on'], unknownName(`value of ${join[side]}`, join.on[side], columns));
      return columns;
    });
    const clash = left?.find((name) => right?.includes(name) && !(name === join.on.left && name === join.on.right));
    if (clash !== undefined) this.#report(at, `Both sides have a value named ${clash}. Rename one.`);
    return { columns: left && right && [...left, ...right] };
  }

  #otherForm(at: KeyPath, { name, fields }: NonNullable<Step['form']>): Source {
    const { forms, targets } = this.#project;
    const other = findNamed(forms, 'form', name, [...at, 'name'], this.#report);
    for (const [field, reference] of Object.entries(fields)) {
      const rules = other?.rules.get(field);
      if (rules?.format.kind === 'group') this.#references.useRows([...at, 'fields', field], reference);
      else this.#references.use([...at, 'fields', field], [reference]);
      if (other && !rules) this.#report([...at, 'fields', field], unknownName('field', field, other.rules.keys()));
    }
    if (other === undefined) return {};
    const reached = formsReachedFrom(other, forms);
    if (reached.includes(this.#form)) this.#report([...at, 'name'], 'The forms call each other in a cycle.');
    if (other.settings.access) this.#needsAccess(at);
    const sends = reached.flatMap(({ steps }) => steps.flatMap(({ send }) => send ?? []));
    const queued = sends.some(({ target }) => (targets.get(target)?.settings.delivery ?? 'sync') !== 'sync');
    return { columns: Object.keys(other.results), queued };
  }

  #needsAccess(at: KeyPath): void {
    if (!this.#form.settings.access) this.#report(at, 'That needs a signed-in user, so give this form access too.');
  }
}

function formsReachedFrom(start: Flow, forms: StepCatalogue['forms']): Flow[] {
  const reached = new Set([start]);
  for (const { steps } of reached)
    for (const other of steps.flatMap(({ form }) => forms.get(form?.name ?? '') ?? [])) reached.add(other);
  return [...reached];
}
