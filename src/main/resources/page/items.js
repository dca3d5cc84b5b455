import {go} from './address.js';
import {byId, onSubmit} from './dom.js';
import {popularity, Shelf} from './shelf.js';

const LISTED = 20;

let words = '';

const matches = new Shelf(byId('matches'), {
  url: () => `v1/items?${new URLSearchParams({q: words, limit: LISTED})}`,
  figure: popularity,
  meaning: `Up to ${LISTED} matches, the most popular first.`,
  empty: 'No item matches.',
});

export function open(query) {
  words = query.get('q') ?? '';
  byId('items-query').value = words;
  matches.clear();
  return 'Items';
}

export const refresh = matches.refresh;

onSubmit(byId('items-form'), () => go({view: 'items', q: byId('items-query').value.trim()}));
