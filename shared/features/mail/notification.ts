import { SinkError } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { Upload } from '#shared/content/post/posted-form.ts';
import { holds } from '#shared/content/validation/condition.ts';
import { isMailAddress } from '#shared/io/mail/address.ts';
import type { Attachment, Mail } from '#shared/io/mail/mail.ts';
import { describeForm } from '../form/describe.ts';
import { labelledAnswers, uploadsOf } from '../form/labelled-answers.ts';
import type { Scope } from '../form/scope.ts';
import { lenientFacts } from './facts.ts';
import { partsOf } from './layout.ts';
import type { MailingForm, Notification } from './schema.ts';
import { fillTemplate, oneLine, subjectLine } from './template.ts';

// A mail program may show any other type as markup, or open it as a mail of its own.
const PLAIN_TYPES = /^(image\/(png|jpeg|gif|webp)|application\/pdf|text\/plain)$/;
const LONGEST_FILENAME = 150;

/** The mails that a form's `notify` asks for. `room` is for the files of each. */
export function notificationsOf(form: MailingForm, scope: Scope, result: Result, room: number): Mail[] {
  const due = dueNotifications(form, scope);
  if (due.length === 0) return [];
  const { language, direction, title, texts } = describeForm(form, form.settings.language);
  const all = labelledAnswers(scope);
  const values = Object.entries(result.resultAttributeData).map(([label, value]) => ({
    label,
    words: value === '' ? [] : [value],
  }));
  const answers = [...all, ...values].filter(({ words }) => words.length > 0);
  const textFor = (name: string): string => {
    const answer = all.find((each) => each.name === name);
    if (answer) return answer.words.join(', ');
    return scope.knows(name) ? lenientFacts(scope).valuesOf(name).join(', ') : (result.resultAttributeData[name] ?? '');
  };
  return due.map(({ to, replyTo, subject, attach }) => {
    const { fitting, left } = fitFiles(uploadsOf(scope), attach ? room : -1);
    const note = left.length > 0 && `${texts.notAttached} ${left.map(({ filename }) => oneLine(filename)).join(', ')}`;
    const address = replyTo && scope.textOf(replyTo);
    return {
      to,
      // Many servers refuse a whole mail for a header with such a name before the @.
      replyTo: address && isMailAddress(address) && /^[!-~]+@/.test(address) ? address : undefined,
      subject: subjectLine(fillTemplate(subject ?? '', textFor)) || subjectLine(title),
      attachments: fitting.map(attachmentOf),
      ...partsOf({ language, direction, title, answers, paragraphs: note ? [note] : [] }),
    };
  });
}

/** For a form whose mail is all that remains of a post. */
export function requireRoomForFiles(scope: Scope, room: number): void {
  if (fitFiles(uploadsOf(scope), room).left.length > 0)
    throw new SinkError('too_large', `The files are too large to be mailed (mail.attachments is ${room}).`, {
      reason: 'mail.attachments',
    });
}

function dueNotifications({ settings }: MailingForm, scope: Scope): Notification[] {
  return (settings.notify ?? []).filter(({ when = true }) => holds(when, lenientFacts(scope)));
}

function fitFiles(files: readonly Upload[], room: number): { fitting: Upload[]; left: Upload[] } {
  const [fitting, left]: [Upload[], Upload[]] = [[], []];
  let free = room;
  for (const file of files) {
    const fits = file.bytes.length <= free;
    (fits ? fitting : left).push(file);
    if (fits) free -= file.bytes.length;
  }
  return { fitting, left };
}

function attachmentOf({ filename, contentType, bytes }: Upload): Attachment {
  const name = [...oneLine(filename).replace(/[/\\]|=(?=\?)/g, '_')].slice(-LONGEST_FILENAME).join('');
  return {
    filename: name || 'file',
    contentType: PLAIN_TYPES.test(contentType) ? contentType : 'application/octet-stream',
    bytes,
  };
}
