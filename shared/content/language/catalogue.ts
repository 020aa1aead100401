import type { RuleCode } from '../validation/rules.ts';

export const PAGE_TEXTS = [
  'submit',
  'sending',
  'summary',
  'error',
  'thanks',
  'success',
  'continue',
  'failedTitle',
  'failed',
  'invalid',
  'unconfirmed',
  'partial',
  'conflict',
  'alreadySent',
  'changed',
  'queuedTitle',
  'queued',
  'checkAgain',
  'uncertain',
  'undelivered',
  'goBack',
  'offline',
  'spam',
  'needsScript',
  'choose',
  'chooseFileAgain',
  'help',
  'timeZone',
  'addRow',
  'removeRow',
  'next',
  'back',
  'step',
  'reviewTitle',
  'yourAnswers',
  'change',
  'notAnswered',
  'yes',
  'no',
  'saveForLater',
  'savedTitle',
  'savedLink',
  'linkMailed',
  'autosaved',
  'notSaved',
  'resumeOffer',
  'resume',
  'startAgain',
  'lost',
  'storedFile',
  'removeFile',
  'notAttached',
] as const;

export type PageTexts = Readonly<Record<(typeof PAGE_TEXTS)[number], string>>;

export interface Catalogue {
  /** In ICU message format. */
  readonly rules: Readonly<Record<RuleCode, string>>;
  readonly page: PageTexts;
  /** The letters that stand for year, month and day in a date's layout. */
  readonly dateLetters: Readonly<Record<'Y' | 'M' | 'D', string>>;
}
