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
export function show(node, message) {
  setText(node, message || '');
  node.hidden = !message;
}

let toastTimer;

export function toast(message) {
  byId('toast').textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), 5000);
}

/** Brings a list in line with the items. Rows that stay keep their nodes, so they animate and keep the focus. */
export function syncRows(list, items, create, update = () => {}, keyOf = item => item.itemId) {
  const focused = list.contains(document.activeElement) ? document.activeElement : null;
  const old = new Map([...list.children].map(row => [row.dataset.key, row]));
  const rows = items.map(item => {
    const row = old.get(keyOf(item)) ?? create(item);
    old.delete(keyOf(item));
    row.dataset.key = keyOf(item);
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

/** A row of a table of records. On a phone, each cell shows its column's heading. */
export function record(body, ...cells) {
  const headings = body.closest('table').tHead.rows[0].cells;
  return element('tr', {}, ...cells.map((content, column) => {
    const cell = element('td', {className: headings[column].className}, element('div', {}, ...[content].flat()));
    cell.dataset.label = headings[column].textContent;
    return cell;
  }));
}

/** A row of a table of parts. `share`, from −1 to 1, is drawn as a bar. */
export function part(name, note, share, value) {
  const bar = element('i', {className: share < 0 ? 'down' : ''});
  bar.style.setProperty('--size', `${50 * Math.abs(share || 0)}%`);
  return element('tr', {},
    element('th', {scope: 'row'}, element('bdi', {}, name), small(note || '')),
    element('td', {className: 'effect'}, bar),
    element('td', {}, value));
}

export const small = text => element('small', {}, text);

export function button(text, ariaLabel, onPress) {
  const node = element('button', {type: 'button', className: 'plain', ariaLabel}, text);
  node.addEventListener('click', onPress);
  return node;
}

export function onSubmit(form, action) {
  form.addEventListener('submit', event => {
    event.preventDefault();
    action(event);
  });
}

/** Resolves to whether the person agrees. The focus starts on Cancel. */
export function confirmed(question, consequence, verb) {
  const dialog = byId('confirmation');
  setText(byId('confirmation-title'), question);
  setText(byId('confirmation-text'), consequence);
  setText(byId('confirmation-yes'), verb);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), {once: true}));
}

/** Joins fetching and drawing. A failure shows in the notice. Only the latest call counts: answers can overtake each other. */
export function loader(notice, fetchAnswer, draw) {
  let calls = 0;
  return async (...args) => {
    const call = ++calls;
    try {
      const answer = await fetchAnswer(...args);
      if (call !== calls) return;
      draw(answer);
      show(notice, null);
    } catch (error) {
      if (call === calls) show(notice, error.message);
    }
  };
}
