// Text reaches the page only as text nodes and attribute values, never as markup.

export const byId = id => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Leaves unchanged text alone, so that a screen reader does not repeat it and a selection survives. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Shows a message, or hides its place when there is none. */
export function show(id, message) {
  setText(byId(id), message ?? '');
  byId(id).hidden = !message;
}

let toastTimer;

export function toast(message) {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), 5000);
}

/** Brings a list in line with the items. Rows that stay keep their nodes, so they animate and keep the focus. */
export function syncRows(list, items, create, update = () => {}) {
  const focused = list.contains(document.activeElement) ? document.activeElement : null;
  const old = new Map([...list.children].map(row => [row.dataset.item, row]));
  const rows = items.map(item => {
    const row = old.get(item.itemId) ?? create(item);
    old.delete(item.itemId);
    row.dataset.item = item.itemId;
    update(row, item);
    return row;
  });
  old.forEach(row => row.remove());
  rows.forEach((row, position) => {
    if (list.children[position] !== row) list.insertBefore(row, list.children[position] ?? null);
  });
  if (focused && focused !== document.activeElement) {
    // Not another row's button, which a second press of Enter would set off.
    (focused.isConnected ? focused : list).focus({preventScroll: true});
  }
}

export const titleOf = item => item.title || item.itemId;

export function nameOf(item, note = item.title ? `Item ${item.itemId}` : '') {
  const name = element('bdi', {title: titleOf(item)}, titleOf(item));
  return element('div', {className: 'name'}, name, element('small', {}, note));
}

export const whole = number => number.toLocaleString('en', {maximumFractionDigits: 0});

export const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? '' : 's'}`;

/** Wraps a loader so that only its latest call may draw: answers can overtake each other. */
export function latestOnly(load) {
  let calls = 0;
  return (...args) => {
    const call = ++calls;
    return load(() => call === calls, ...args);
  };
}
