import type { ReplyModel, RequestModel } from '../model.ts';
import type { Plan } from '../plan/select.ts';
import { helpFrom, inWords, oneLine } from '../plan/words.ts';
import { fieldsContent } from './fields.ts';
import { fieldsOnPages, pagesContent } from './pages.ts';
import { addressKeys, bodyContent } from './request.ts';
import { type Content, Remarked, unlessEmpty, yamlText } from './yaml.ts';

const LONGEST_TITLE = 50;
const PROGRAMMERS_WORDS =
  /\w_\w|\/\w|\b(api|endpoint|element|schema|parameters?|returns|response|method|object|json|xml|http)\b/i;

export interface FormFacts {
  readonly name: string;
  readonly operation: string;
  /** The description's file name. */
  readonly source: string;
  readonly target: string;
  readonly fixedQuery: URLSearchParams;
  /** Its path from the project's folder. */
  readonly schema?: string;
  readonly remarks: readonly string[];
}

export function formText(request: RequestModel, plan: Plan, facts: FormFacts): string {
  const given = forVisitors(oneLine(request.title ?? '').replace(/\.$/, '')) ?? '';
  const title = (given.length <= LONGEST_TITLE && given) || inWords(facts.operation);
  const { pages } = plan;
  const content: Content = {
    title,
    description: forVisitors(helpFrom(request.help, title)),
    target: facts.target,
    ...addressKeys(request, plan, facts.fixedQuery),
    schema: new Remarked(facts.schema, 'Each document is checked against this before it is sent.'),
    pages: new Remarked(
      pages && pagesContent(pages),
      'The visitor goes through these, and then checks the answers.',
      2,
    ),
    review: pages && true,
    fields: new Remarked(fieldsContent(pages ? fieldsOnPages(pages) : plan.fields), 'What the visitor fills in.', 1),
    body: new Remarked(
      bodyContent(request, plan),
      "What the service gets. ${name} is a field's value, and a part that stays blank is left out.",
      2,
    ),
    reply: new Remarked(replyContent(request.reply), "How to read the service's answer.", 1),
  };
  const heading = `Served at /forms/${facts.name}. Imported from ${facts.operation} in ${facts.source}, and yours to edit.`;
  return yamlText(content, [heading, ...facts.remarks]);
}

function forVisitors(text: string | undefined): string | undefined {
  return PROGRAMMERS_WORDS.test(text ?? '') ? undefined : text;
}

function replyContent({ get, namespaces, errors, failIf, failUnless }: ReplyModel): Content {
  if (get.size === 0 && !errors && !failIf && !failUnless) return undefined;
  const isBare = !(errors?.message || errors?.field || errors?.below);
  return {
    namespaces: unlessEmpty(namespaces),
    get: unlessEmpty(get),
    errors: isBare ? errors?.select : { ...errors },
    failIf,
    failUnless,
  };
}
