import type { EmbeddedForm } from '#shared/content/description/description.ts';
import { framedForm } from '../pages/form-page.ts';
import type { Visit } from '../visit.ts';
import type { Screen } from './screen.ts';

export function embedded({ description, stop, markup }: Screen, visit: Visit): EmbeddedForm {
  return { ...description, tokens: {}, stop, html: markup(visit.idPrefix).markup };
}

export function sendScreen(visit: Visit, status: number, screen: Screen): void {
  const { description, stop, hasFailed, markup } = screen;
  visit.sendPage(status, framedForm({ description, heading: stop.title, hasFailed }, markup('fs'), visit));
}
