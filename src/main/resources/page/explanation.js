import {get, path} from './api.js';
import {byId, counted, element, latestOnly, show, titleOf} from './dom.js';

const RATINGS_SHOWN = 5;

const dialog = byId('explanation');
const table = byId('parts').tBodies[0];

export const explain = latestOnly(async (isLatest, userId, item, scale, onRate) => {
  byId('explanation-title').textContent = titleOf(item);
  byId('explanation-summary').textContent = 'Loading…';
  table.replaceChildren();
  show('explanation-error', null);
  byId('explanation-rate').replaceChildren('Rate it', scale.control(titleOf(item), rating => {
    dialog.close();
    onRate(item, rating);
  }));
  dialog.showModal();
  try {
    const answer = await get(path`v1/users/${userId}/explanations/${item.itemId}?limit=${RATINGS_SHOWN}`);
    if (isLatest()) draw(answer, scale);
  } catch (error) {
    if (!isLatest()) return;
    byId('explanation-summary').textContent = '';
    show('explanation-error', error.message);
  }
});

function draw(answer, scale) {
  byId('explanation-summary').textContent = `Predicted ${scale.format(answer.mean)}, with a 90% interval of `
    + `${scale.format(answer.lower)} to ${scale.format(answer.upper)}. Model version ${answer.modelVersion}.`;
  const effects = [
    {name: 'Attributes', note: 'Of the user and the item', value: answer.covariates},
    {name: 'The item itself', note: 'How others rate it, beyond its attributes', value: answer.itemIntercept},
    {name: 'This sitting', note: 'The user’s latest ratings against their predictions', value: answer.recentShift},
    ...answer.ratings.map(each => ({
      name: titleOf(each),
      note: `Rated ${each.rating}, where ${scale.format(each.expected)} was expected`,
      value: each.effect,
    })),
    {name: counted(answer.otherRatings, 'other rating'), value: answer.otherRatingsEffect},
  ].filter(effect => effect.value);
  const largest = Math.max(...effects.map(effect => Math.abs(effect.value)));
  const clipped = answer.mean !== answer.unclippedMean;
  table.replaceChildren(
    row('Starting point', 'Before attributes and the user’s scores', '', scale.format(answer.prior, 1)),
    ...effects.map(({name, note, value}) => row(name, note, bar(value / largest), scale.signed(value, 1))),
    row('Total', clipped && 'Clipped to the rating scale when served', '', scale.format(answer.unclippedMean, 1)));
  table.lastChild.className = 'total';
}

function bar(share) {
  const mark = element('i', {className: share < 0 ? 'down' : ''});
  mark.style.setProperty('--size', `${50 * Math.abs(share)}%`);
  return mark;
}

function row(name, note, mark, value) {
  return element('tr', {},
    element('th', {scope: 'row'}, element('bdi', {}, name), element('small', {}, note || '')),
    element('td', {className: 'effect'}, mark),
    element('td', {}, value));
}
