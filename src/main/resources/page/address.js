// All that a view shows follows from the query of the page's address, so each can be bookmarked and shared.

import {element, small} from './dom.js';
import {titleOf} from './words.js';

export const here = () => new URLSearchParams(location.search);

export function go(query) {
  const url = new URL(location);
  url.search = new URLSearchParams(query);
  if (url.href !== location.href) history.pushState(null, '', url);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Goes to this address with one parameter set. */
export function change(name, value) {
  const query = here();
  query.set(name, value);
  go(query);
}

export const link = (query, ...children) => element('a', {href: `?${new URLSearchParams(query)}`}, ...children);

/** A linked name over a note. */
export function named(query, name, note = '') {
  return element('div', {className: 'name'}, link(query, element('bdi', {title: name}, name)), small(note));
}

export const nameOf = (item, note = item.title ? `Item ${item.itemId}` : '') => named({item: item.itemId}, titleOf(item), note);

// Links between views keep the page, and so its plots' history.
addEventListener('click', event => {
  const target = event.target.closest('a');
  const plain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey);
  if (plain && target?.pathname === location.pathname) {
    event.preventDefault();
    go(target.search);
  }
});
