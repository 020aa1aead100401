import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import { unknownName } from '#shared/base/text/wording.ts';
import type { Condition } from '#shared/content/validation/condition-tree.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import { type FieldRules, membersOf, takesSeveral } from '#shared/content/validation/rules.ts';
import { USER } from '#shared/io/identity/user.ts';
import type { Form } from './form.ts';
import { fileFactOf } from './scope.ts';

type Rules = ReadonlyMap<string, FieldRules>;

/** A step or a repeating group, as far as it is known before a post. */
export interface Source {
  /** Undefined for SQL, whose columns only the database knows. */
  readonly columns?: readonly string[];
  readonly queued?: boolean;
  /** Whether it is one value and has no rows. */
  readonly single?: boolean;
  /** The rules of a group's fields. */
  readonly members?: readonly FieldRules[];
}

/** The names that a form's file may use at one point of it. It reports the others. */
export class References {
  readonly sources = new Map<string, Source>();
  readonly stepNames: readonly string[];
  readonly report: Report;
  readonly warn: Report;

  readonly #form: Form;
  readonly #used = new Set<string>();

  constructor(file: YamlFile, form: Form, stepNames: readonly string[]) {
    this.stepNames = stepNames;
    this.report = file.report;
    this.warn = file.warn;
    this.#form = form;
  }

  use(key: KeyPath, names: readonly string[]): void {
    for (const name of names.map((each) => this.#fileBehind(each) ?? each)) {
      this.#used.add(name);
      const problem = this.#problemWith(name);
      if (problem !== undefined) this.report(key, problem);
    }
  }

  /** A script may read any field that its text names. */
  mention(source: string): void {
    for (const name of this.#form.rules.keys()) if (source.includes(name)) this.#used.add(name);
  }

  /** For a place that takes one text. */
  useSingle(key: KeyPath, names: readonly string[], place: string): void {
    this.use(key, names);
    for (const name of names) {
      const file = this.#fileBehind(name);
      const format = this.rulesOf(file ?? name)?.format;
      if (format && (takesSeveral(format) || format.kind === 'group' || (format.kind === 'file' && file === undefined)))
        this.report(key, `A file or a multiple choice cannot be part of ${place}, nor can a group.`);
    }
  }

  useRows(key: KeyPath, name: string): Source {
    this.use(key, [name]);
    const source = this.rowsOf(name);
    if (source === undefined && this.#problemWith(name) === undefined)
      this.report(key, `${name} is neither a repeating group nor a step.`);
    return source ?? {};
  }

  rowsOf(name: string): Source | undefined {
    const members = membersOf(this.#form.rules.get(name));
    if (members.length > 0) return { members, columns: members.map((member) => member.name) };
    const source = this.sources.get(name);
    return source?.single ? undefined : source;
  }

  rulesOf(name: string): FieldRules | undefined {
    return (
      this.#form.rules.get(name) ?? this.sources.get('item')?.members?.find((member) => `item.${member.name}` === name)
    );
  }

  /** Checks the fields' own conditions, which the browser runs too, and warns of fields that nothing uses. */
  finish(sender: 'operation' | 'body'): void {
    const { rules } = this.#form;
    for (const own of rules.values()) {
      this.#checkConditions(['fields', own.name], own, rules);
      const inRow = new Map([...rules, ...membersOf(own).map((member) => [member.name, member] as const)]);
      for (const member of membersOf(own))
        this.#checkConditions(['fields', own.name, 'fields', member.name], member, inRow);
    }
    for (const { name, format } of rules.values()) {
      if (!this.#used.has(name) && format.kind !== 'checkbox')
        this.warn(['fields', name], `No ${sender} sends this field, so its value goes nowhere.`);
    }
  }

  /** For `scan.filename` and `scan.contentType`, the file field. */
  #fileBehind(name: string): string | undefined {
    const file = this.#form.rules.has(name) ? undefined : fileFactOf(name)?.file;
    return file !== undefined && this.rulesOf(file)?.format.kind === 'file' ? file : undefined;
  }

  #checkConditions(key: KeyPath, own: FieldRules, known: Rules): void {
    for (const rule of ['required', 'visible'] as const) {
      for (const name of fieldsIn(own[rule])) {
        this.#used.add(name);
        if (!known.has(name)) this.report([...key, rule], unknownName('field', name, known.keys()));
      }
    }
    if (dependsOn(own.visible, own.name, known))
      this.report([...key, 'visible'], 'Whether the field is visible depends on itself.');
  }

  #problemWith(name: string): string | undefined {
    const { rules, settings } = this.#form;
    if (rules.has(name)) return undefined;
    if (name.startsWith(USER))
      return settings.access ? undefined : `${name} needs a signed-in user, so give the form access.`;
    const [owner = '', column] = name.split(/\.(.*)/s);
    const source = this.sources.get(owner);
    if (source === undefined) {
      if (owner === 'item') return 'There is an item only in a step with forEach.';
      if (this.stepNames.includes(owner)) return `The step ${owner} has not run yet at this point.`;
      return unknownName(this.stepNames.length > 0 ? 'field or step' : 'field', column ? owner : name, [
        ...rules.keys(),
        ...this.sources.keys(),
      ]);
    }
    if (source.queued)
      return `The step ${owner} may be queued, so nothing can wait for its result. Use a target with delivery: sync.`;
    return column === undefined || (source.columns?.includes(column) ?? true)
      ? undefined
      : unknownName(`value of ${owner}`, column, source.columns ?? []);
  }
}

function dependsOn(condition: Condition, field: string, rules: Rules, seen: Set<string> = new Set()): boolean {
  return fieldsIn(condition).some((name) => {
    if (name === field || seen.has(name)) return name === field;
    return dependsOn(rules.get(name)?.visible ?? true, field, rules, seen.add(name));
  });
}
