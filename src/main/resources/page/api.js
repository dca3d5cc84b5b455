import {byId} from './dom.js';

const STORED_KEY = 'factorstream.key';
const PATIENCE_MILLIS = 30000;
const READ = 'read';

const dialog = byId('key');
let key = withStorage(storage => storage.getItem(STORED_KEY));
let prompt = null;
let declined = false;

/** A browser may forbid storage; the key then lasts until the page is left. */
function withStorage(action) {
  try {
    return action(sessionStorage);
  } catch {
    return null;
  }
}

function keep(value) {
  key = value;
  withStorage(storage => value ? storage.setItem(STORED_KEY, value) : storage.removeItem(STORED_KEY));
}

/** Resolves to whether a key was given. Requests that are refused together share one prompt. */
function askForKey(reason) {
  prompt ??= new Promise(resolve => {
    byId('key-open').hidden = false;
    byId('key-forget').hidden = !key;
    byId('key-reason').textContent = reason;
    dialog.returnValue = '';
    dialog.addEventListener('close', () => {
      byId('key-value').value = '';
      prompt = null;
      declined = dialog.returnValue !== 'given';
      resolve(!declined);
    }, {once: true});
    dialog.showModal();
  });
  return prompt;
}

byId('key-open').hidden = !key;
byId('key-open').addEventListener('click', () => askForKey('Enter the key for this page to use.'));
byId('key-cancel').addEventListener('click', () => dialog.close());
byId('key-forget').addEventListener('click', () => {
  keep(null);
  location.reload();
});
byId('key-form').addEventListener('submit', event => {
  event.preventDefault();
  keep(byId('key-value').value.trim());
  dialog.close('given');
});

function refusal(status, purpose) {
  if (status === 403) return `That key may not ${purpose}.`;
  return key ? 'That key was not accepted.' : 'This service needs an API key.';
}

async function send(method, url, body) {
  const headers = {...(key && {Authorization: `Bearer ${key}`}), ...(body && {'Content-Type': 'application/json'})};
  try {
    return await fetch(url, {method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(PATIENCE_MILLIS)});
  } catch {
    throw new Error('The service cannot be reached.');
  }
}

/** Resolves to the answer's JSON, or throws an error whose message is fit to show. `purpose` follows “may not”. */
export async function request(purpose, method, url, body) {
  const sentKey = key;
  const response = await send(method, url, body);
  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  const locked = response.status === 401 || response.status === 403;
  if (!locked) throw new Error(answer?.detail ?? `The service answered with status ${response.status}.`);
  const reason = refusal(response.status, purpose);
  // Polling must not bring back a prompt that was dismissed; anything else is something that the person asked for.
  const mayAsk = !declined || purpose !== READ;
  if (key !== sentKey || (mayAsk && await askForKey(reason))) return request(purpose, method, url, body);
  throw Object.assign(new Error(`${reason} Use the “API key” button to enter one.`), {locked});
}

export const get = url => request(READ, 'GET', url);

/** A read whose question is in the body. */
export const ask = (url, body) => request(READ, 'POST', url, body);

/** A template tag that escapes each id as one segment of a path. */
export function path(texts, ...ids) {
  if (ids.some(id => id === '.' || id === '..')) {
    throw new Error('A browser cannot put the ids “.” and “..” in an address.');
  }
  return String.raw(texts, ...ids.map(encodeURIComponent));
}
