/* global document, fetch, FormData, location, URLSearchParams, addEventListener */
import { Grid } from './grid.mjs';

const [form, renewal, dialogs, screen, status, keys] = [
  'sign-on',
  'renewal',
  'dialogs',
  'screen',
  'status',
  'keys',
].map((id) => document.getElementById(id));
const grid = new Grid(screen);

/** @type {string | undefined} Kept in memory only, so that nothing of it outlasts the page. */
let token;
/** @type {import('./grid.mjs').View | undefined} */
let view;
let busy = false;

/** @param {string} method @param {string} path @param {object} [body] @returns {Promise<object>} */
async function call(method, path, body) {
  const headers = {
    ...(token && { authorization: `Bearer ${token}` }),
    ...(body && { 'content-type': 'application/json' }),
  };
  const response = await fetch(`/v1/${path}`, {
    method,
    headers,
    body: body && JSON.stringify(body),
    keepalive: method === 'DELETE',
  });
  const answer = await response.json();
  if (response.ok) return answer;
  throw Object.assign(new Error(answer.detail), answer);
}

/** @param {() => Promise<void>} work The keyboard is locked until it is done. */
async function attempt(work) {
  if (busy) return;
  screen.setAttribute('aria-busy', String((busy = true)));
  status.textContent = '';
  try {
    await work();
  } catch (error) {
    status.textContent = error.code ? error.message : 'Pacworks does not answer. Try again.';
    if (error.code === 'password-expired') renewal.hidden = false;
    if (error.code === 'unauthenticated') showOnly(form);
    if (error.code === 'not-found' && view) showKeys({ ...view, state: 'ended' });
    // An answer was lost on the way, so the conversation is further on than the page.
    if (error.code === 'conflict' && view)
      await call('GET', `conversations/${view.id}`).then(show, () => undefined);
    grid.focus(error.field);
  } finally {
    screen.setAttribute('aria-busy', String((busy = false)));
  }
}

/** @param {HTMLElement} part */
function showOnly(part) {
  for (const each of [form, dialogs, screen]) each.hidden = each !== part;
  keys.hidden = part !== screen;
}

/** @param {string} text @param {() => Promise<void>} work @returns {HTMLButtonElement} */
function button(text, work) {
  const node = Object.assign(document.createElement('button'), { textContent: text });
  node.addEventListener('click', () => attempt(work));
  return node;
}

/** @param {import('./grid.mjs').View} next */
function show(next) {
  showOnly(screen);
  showKeys(next);
  grid.draw(next);
}

/** @param {import('./grid.mjs').View} next */
function showKeys(next) {
  view = next.state === 'waiting' ? next : undefined;
  const name = (key) => ({ '00': 'Enter', 94: 'Clear' })[key] ?? `F${Number(key)}`;
  keys.replaceChildren(
    ...(view
      ? ['00', ...view.keys].map((key) => button(name(key), () => send(key)))
      : [button('Choose a dialog', choose)]),
  );
}

/** @param {string} key */
async function send(key) {
  show(await call('POST', `conversations/${view.id}/turns`, { turn: view.turn, key, ...grid.read() }));
}

/** @param {{ library: string, dialog: string }} wanted */
async function start({ library, dialog }) {
  show(await call('POST', 'conversations', { library, dialog }));
}

async function choose() {
  const deployed = (await call('GET', 'dialogs')).dialogs;
  dialogs.replaceChildren(
    ...deployed.map((each) => button(`${each.library} ${each.dialog}`, () => start(each))),
  );
  if (deployed.length === 0) status.textContent = 'No dialog is deployed.';
  showOnly(dialogs);
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  attempt(async () => {
    token = undefined;
    const given = Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ''));
    ({ token } = await call('POST', 'sign-on', given));
    form.reset();
    renewal.hidden = true;
    const wanted = Object.fromEntries(new URLSearchParams(location.search));
    // A conversation outlives the token that it was started with.
    const resumed = view && (await call('GET', `conversations/${view.id}`).catch(() => undefined));
    if (resumed) show(resumed);
    else await (wanted.library && wanted.dialog ? start(wanted) : choose());
  });
});

document.addEventListener('keydown', (event) => {
  if (!view || screen.hidden || event.ctrlKey || event.metaKey || event.altKey) return;
  const number = Number(/^F(\d\d?)$/.exec(event.key)?.[1]);
  const enter = event.key === 'Enter' && event.target.tagName !== 'BUTTON';
  const key = number
    ? String(number + (event.shiftKey && number <= 12 ? 12 : 0)).padStart(2, '0')
    : enter
      ? '00'
      : event.key === 'Pause'
        ? '94'
        : undefined;
  if (key === undefined && !busy) return;
  event.preventDefault();
  if (key !== undefined) attempt(() => send(key));
});

addEventListener('pagehide', () => view && call('DELETE', `conversations/${view.id}`).catch(() => undefined));
