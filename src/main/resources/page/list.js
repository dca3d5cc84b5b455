import {nameOf} from './address.js';
import {button, byId, element, setText, syncRows} from './dom.js';
import {service} from './service.js';
import {percent, titleOf} from './words.js';

const CHANGE_SHOWN_MILLIS = 8000;

const list = byId('list');
const changes = new WeakMap();

/** Pairs of a rating and its chance, from the lowest rating. None where ratings take many values. */
export function chancesOf(prediction) {
  return Object.entries(prediction.probabilities ?? {})
    .map(([value, chance]) => [Number(value), chance])
    .sort(([one], [other]) => one - other);
}

export function drawList(items, onExplain) {
  const {scale} = service;
  byId('axis').replaceChildren(...scale.ticks().map(tick => placed(element('span', {}, tick), tick)));
  const fresh = list.children.length === 0;
  syncRows(list, items, item => createRow(item, fresh, onExplain), (row, item) => updateRow(row, item, scale));
}

function placed(node, rating) {
  node.style.setProperty('--at', service.scale.position(rating));
  return node;
}

function createRow(item, fresh, onExplain) {
  const interval = element('div', {className: 'interval of-ratings', role: 'img'},
    element('div', {className: 'bars'}), element('span', {className: 'band'}), element('span', {className: 'dot'}));
  const figures = element('div', {className: 'figures of-ratings'},
    element('b'), element('span', {className: 'change'}), element('small'));
  const why = button('Why?', `Why ${titleOf(item)}?`, () => onExplain(item.itemId));
  const row = element('li', {className: fresh ? '' : 'arrived'}, nameOf(item), interval, figures, why);
  // Or it would play again each time that the row moves.
  row.addEventListener('animationend', () => row.classList.remove('arrived'));
  return row;
}

function updateRow(row, item, scale) {
  const note = row.querySelector('.name small');
  setText(note, item.reasons?.[0]?.text ?? (item.title ? `Item ${item.itemId}` : ''));
  note.title = item.reasons?.map(reason => reason.text).join('\n') ?? '';
  for (const name of ['mean', 'lower', 'upper']) {
    row.style.setProperty(`--${name}`, scale.position(item[name]));
  }
  setText(row.querySelector('b'), scale.format(item.mean));
  setText(row.querySelector('.figures small'), `${scale.format(item.lower)} to ${scale.format(item.upper)}`);
  drawChances(row.querySelector('.interval'), chancesOf(item));

  let change = changes.get(row) ?? {mean: item.mean, by: 0, at: 0};
  if (Math.abs(item.mean - change.mean) >= 10 ** -scale.decimals) {
    change = {mean: item.mean, by: item.mean - change.mean, at: Date.now()};
  }
  changes.set(row, change);
  const badge = row.querySelector('.change');
  setText(badge, Date.now() - change.at < CHANGE_SHOWN_MILLIS ? scale.signed(change.by) : '');
  badge.classList.toggle('down', change.by < 0);
}

function drawChances(interval, chances) {
  const likeliest = Math.max(...chances.map(([, chance]) => chance));
  interval.title = chances.map(([value, chance]) => `${value}: ${percent(chance)}`).join(', ');
  interval.ariaHidden = String(!chances.length);
  interval.style.setProperty('--values', chances.length);
  interval.firstChild.replaceChildren(...chances.map(([value, chance]) => {
    const bar = placed(element('i'), value);
    bar.style.setProperty('--size', `${100 * chance / likeliest}%`);
    return bar;
  }));
}
