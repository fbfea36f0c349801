// Sends a control to the server and shows what came of it.

import { byId, setText } from './dom.js';

const PATIENCE_MILLIS = 180_000;
const SUCCESS_SHOWN_MILLIS = 8000;

let busy = false;
let fade;

/** An error stays until it is dismissed or the next command replaces it. */
export function report(tone, text) {
  clearTimeout(fade);
  byId('result').className = tone;
  const stays = tone === 'bad' || /Warning:|Left out,/.test(text);
  byId('dismiss').hidden = !stays;
  setText(byId('result-text'), `${{ good: '✓ ', bad: '✕ ' }[tone] ?? ''}${text}`);
  if (tone === 'good' && !stays) fade = setTimeout(dismiss, SUCCESS_SHOWN_MILLIS);
}

const dismiss = () => report('idle', '');
byId('dismiss').addEventListener('click', dismiss);

async function post(route, body, token) {
  try {
    const response = await fetch(`api/${route}`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(PATIENCE_MILLIS),
    });
    return await response.json();
  } catch {
    return { ok: false, message: 'The dashboard did not answer. The table shows whether the nodes obeyed.' };
  }
}

/** Resolves to whether it worked. Buttons are only marked as off, since `disabled` drops the focus. */
export async function send(button, route, body) {
  if (button.getAttribute('aria-disabled') === 'true') return false;
  if (busy) {
    report('warn', 'The last command is still waiting for the nodes. Try again when it has ended.');
    return false;
  }
  if (!byId('token-form').hidden && !window.isSecureContext) {
    // Asked without the token, which would cross the LAN in the clear, the dashboard names the cure.
    report('bad', (await post(route, body, '')).message);
    return false;
  }
  const token = byId('token').value.trim();
  if (!byId('token-form').hidden && !/^[ -~]+$/.test(token)) {
    report('bad', 'Enter the token that the dashboard was started with. It has ASCII characters only.');
    byId('token').focus();
    return false;
  }
  busy = true;
  report('warn', `${button.getAttribute('aria-label') ?? button.textContent} …`);
  const answer = await post(route, body, token);
  busy = false;
  report(answer.ok ? 'good' : 'bad', answer.message);
  if (answer.error === 'token_needed') byId('token').focus();
  return answer.ok;
}
