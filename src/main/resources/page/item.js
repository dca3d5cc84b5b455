import {named} from './address.js';
import {get, path, request} from './api.js';
import {Controls} from './controls.js';
import {byId, element, loader, setText, show} from './dom.js';
import {Shelf} from './shelf.js';
import {ago, attributeText, counted, joined, percent, precise, titleOf} from './words.js';

let itemId;
let drawnAttributes;

const controls = new Controls(byId('audience-controls'), ['filter', 'exclude', 'activeWithin', 'includeTaken'],
  {filter: 'age:20..35', exclude: 'country:France'});
const shelves = [
  new Shelf(byId('similar'), {
    url: () => path`v1/items/${itemId}/similar`,
    figure: item => item.similarity.toFixed(2),
    meaning: 'By who takes them and how they are described. The most is 1.',
    empty: 'None is known.',
  }),
  new Shelf(byId('next'), {
    url: () => path`v1/items/${itemId}/next`,
    figure: item => precise(item.score),
    meaning: 'By how often and how soon people take them afterwards.',
    empty: 'None is known.',
  }),
];

export function open(query) {
  const same = itemId === query.get('item');
  itemId = query.get('item');
  controls.draw();
  if (!same) {
    setText(byId('item-name'), itemId);
    setText(byId('item-summary'), '');
    drawAttributes({});
    shelves.forEach(shelf => shelf.clear());
  }
  byId('audience').replaceChildren();
  show(byId('audience-error'), null);
  setText(byId('audience-note'), 'The search reads every user, so it runs only when asked.');
  return `Item ${itemId}`;
}

const refreshItem = loader(byId('item-error'), () => get(path`v1/items/${itemId}`), item => {
  setText(byId('item-name'), titleOf(item));
  setText(byId('item-summary'), joined(
    `Item ${item.itemId}`,
    item.ratings && counted(item.ratings, 'rating'),
    item.interactions && `events from ${counted(item.interactions, 'user')}`,
    item.withdrawn && 'withdrawn, so in no list'));
  drawAttributes(item.attributes);
});

export const refresh = () => Promise.all([refreshItem(), ...shelves.map(shelf => shelf.refresh())]);

function drawAttributes(attributes) {
  if (drawnAttributes === JSON.stringify(attributes)) return;
  drawnAttributes = JSON.stringify(attributes);
  const entries = Object.entries(attributes).filter(([name]) => name !== 'title');
  byId('item-attributes').hidden = !entries.length;
  byId('item-attributes').replaceChildren(...entries.flatMap(([name, value]) =>
    [element('dt', {}, name), element('dd', {}, element('bdi', {}, attributeText(value)))]));
}

const findAudience = loader(byId('audience-error'), async () => {
  const question = location.search;
  setText(byId('audience-note'), 'Searching…');
  try {
    return {question, ...await request('list users', 'GET', `${path`v1/items/${itemId}/audience`}?${controls.chosen()}`)};
  } finally {
    if (question === location.search) setText(byId('audience-note'), '');
  }
}, answer => {
  if (answer.question !== location.search) return;
  controls.warn(answer.warnings);
  setText(byId('audience-note'), `${answer.users.length ? 'Each one’s chance of taking it next' : 'Nobody was found'}, `
    + `among ${counted(answer.usersSeen, 'user')}${answer.complete ? '' : ' seen before time ran out'}.`);
  byId('audience').replaceChildren(...answer.users.map(user => element('li', {},
    named({user: user.userId}, user.userId, `Last active ${ago(user.lastActiveAt)}`), element('b', {}, percent(user.score)))));
});

byId('audience-find').addEventListener('click', () => findAudience());
