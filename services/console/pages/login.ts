import { type Html, html } from '#shared/base/text/html.ts';
import { layout } from '../../sink/pages/layout.ts';
import { CONSOLE_HEAD } from './shell.ts';

export function loginPage(refused: boolean): Html {
  return layout(
    { title: 'Sign in · formsink', root: '/', head: CONSOLE_HEAD },
    html`<main class="fs-card login"><strong class="brand">formsink</strong><h1>Console</h1>
<form class="fs-form" method="post" action="/login">
<div class="fs-field"><label class="fs-label" for="token">Admin token</label>
<div class="fs-control"><input id="token" name="token" type="password" autocomplete="current-password" required autofocus></div>
${refused && html`<p class="fs-error" role="alert">That is not the token.</p>`}</div>
<button class="fs-button">Sign in</button>
</form></main>`,
  );
}
