// What a user has done, and the ways to add to it.

import {nameOf} from './address.js';
import {get, path, request} from './api.js';
import {button, byId, element, loader, setText, syncRows} from './dom.js';
import {service, write} from './service.js';
import {ago, titleOf} from './words.js';

const FOUND = 5;
const FIRST_SHOWN = 5;
const MORE_SHOWN = 25;
const TYPING_PAUSE_MILLIS = 200;

let userId;
let shown;
let typing;
let offeredOn;

export function openHistory(id) {
  userId = id;
  shown = FIRST_SHOWN;
  for (const list of ['history', 'found']) byId(list).replaceChildren();
}

const entryKey = entry => JSON.stringify([entry.itemId, 'rating' in entry, entry.action]);

export async function refreshHistory() {
  // Suggestions hold still while someone may be aiming at them.
  const form = `${service.rated} ${service.scale.min} ${service.scale.max}`;
  if (offeredOn !== form) byId('found').replaceChildren();
  offeredOn = form;
  await Promise.all([loadHistory(), !byId('found').children.length && find()]);
}

const loadHistory = loader(byId('history-error'),
  () => Promise.all(['ratings', 'events'].map(kind => get(path`v1/users/${userId}/${kind}?limit=${shown}`))),
  pages => {
    const entries = pages.flatMap(page => page.items).sort((one, other) => other.timestamp - one.timestamp);
    syncRows(byId('history'), entries.slice(0, shown), createEntry, (row, entry) => {
      setText(row.querySelector('small'), ago(entry.timestamp));
      setText(row.querySelector('b'), String(entry.rating ?? entry.action ?? 'taken'));
    }, entryKey);
    byId('history-empty').hidden = entries.length > 0;
    byId('history-more').hidden = entries.length <= shown && !pages.some(page => page.nextCursor);
  });

function createEntry(entry) {
  const {itemId, action} = entry;
  const what = `the ${'rating' in entry ? 'rating' : 'event'} of ${titleOf(entry)}`;
  const retract = () => 'rating' in entry
    ? sendRating({itemId, type: 'retraction'}, `Retracted ${what}.`)
    : sendEvents([{itemId, action, type: 'retraction'}], `Retracted ${what}.`);
  return element('li', {}, nameOf(entry, ''), element('b'), button('Retract', `Retract ${what}`, retract));
}

/** Matches of the search. Without one, the items whose ratings would say most about the user, or else popular ones. */
const find = loader(byId('found-error'), async () => {
  const text = byId('search').value.trim();
  const {items} = await get(text || !service.rated
    ? `v1/items?${new URLSearchParams({q: text, limit: FOUND})}`
    : path`v1/users/${userId}/questions?limit=${FOUND}`);
  return {text, items};
}, ({text, items}) => {
  setText(byId('rate-heading'), service.rated ? 'Rate an item' : 'Like an item');
  syncRows(byId('found'), text && !items.length ? [{itemId: text}] : items, item => element('li', {}, nameOf(item), feedback(item)));
  const suggested = service.rated ? 'Ratings of these would say most about this user.' : 'The most popular items.';
  const withoutText = items.length ? suggested : 'Type an item’s id.';
  const withText = items.length ? 'Best matches.' : 'No item matches. Feedback adds one with this id.';
  setText(byId('found-note'), text ? withText : withoutText);
});

/** Rates the item, or where there are only events likes or dislikes it. */
export function feedback(item, onPress = () => {}) {
  const {itemId} = item;
  const title = titleOf(item);
  if (service.rated) {
    return service.scale.control(title, rating => {
      onPress();
      sendRating({itemId, rating}, `Rated ${title}: ${rating}.`);
    });
  }
  return element('div', {className: 'rate'}, ...[['Like', 'like'], ['Dislike', 'dislike']].map(([verb, action]) =>
    button(verb, `${verb} ${title}`, () => {
      onPress();
      sendEvents([{itemId, action}], `${verb}d ${title}.`);
    })));
}

async function sendRating(fields, done) {
  await write(() => request('change ratings', 'POST', 'v1/ratings?wait=true', {userId, ...fields}), done);
  await find();
}

export function sendEvents(events, done) {
  return write(() => request('send events', 'POST', 'v1/events?wait=true', events.map(event => ({userId, ...event}))), done);
}

byId('search').addEventListener('input', () => {
  clearTimeout(typing);
  typing = setTimeout(find, TYPING_PAUSE_MILLIS);
});
byId('history-more').addEventListener('click', () => {
  shown += MORE_SHOWN;
  loadHistory();
});
