import {get, path} from './api.js';
import {byId, element, loader, part, setText, show, small} from './dom.js';
import {feedback} from './history.js';
import {chancesOf} from './list.js';
import {service} from './service.js';
import {counted, percent, signed, titleOf} from './words.js';

const RATINGS_SHOWN = 5;

const dialog = byId('explanation');
const table = byId('parts').tBodies[0];

/** `item` is an entry of the list. A group's has reasons, and no prediction of one person's to explain. */
export function explain(userId, item, group) {
  const predicts = service.rated && !group;
  setText(byId('explanation-title'), titleOf(item));
  show(byId('explanation-error'), null);
  drawReasons(item.reasons ?? []);
  byId('rating-part').hidden = !predicts;
  byId('explanation-rate').replaceChildren(service.rated ? 'Rate it' : '', feedback(item, () => dialog.close()));
  dialog.showModal();
  if (predicts) {
    drawPrediction(item);
    table.replaceChildren();
    loadParts(userId, item.itemId);
  }
}

function drawReasons(reasons) {
  const largest = Math.max(...reasons.map(reason => Math.abs(reason.part)));
  byId('reasons-part').hidden = !reasons.length;
  byId('reasons').replaceChildren(...reasons.map(reason => part(reason.text, '', reason.part / largest, signed(reason.part))));
}

function drawPrediction(item) {
  const {scale} = service;
  const chances = chancesOf(item);
  const {range} = item;
  const liking = chances.length && range
    ? ` The chance of liking it is ${percent(item.chanceOfLiking)}, and that of a rating from ${range.low} to ${range.high} is ${percent(range.probability)}.`
    : '';
  setText(byId('explanation-summary'),
    `Predicted ${scale.format(item.mean)}, with a 90% interval of ${scale.format(item.lower)} to ${scale.format(item.upper)}.${liking}`);
  const likeliest = Math.max(...chances.map(([, chance]) => chance));
  byId('chances').hidden = !chances.length;
  byId('chances').replaceChildren(...chances.map(([value, chance]) => {
    const bar = element('i');
    bar.style.setProperty('--size', chance / likeliest);
    return element('li', {}, element('b', {}, value), bar, small(`${Math.round(100 * chance)}%`));
  }));
}

const loadParts = loader(byId('explanation-error'),
  (userId, itemId) => get(path`v1/users/${userId}/explanations/${itemId}?limit=${RATINGS_SHOWN}`),
  drawParts);

function drawParts(answer) {
  const {scale} = service;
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
    part('Starting point', 'Before attributes and the user’s scores', 0, scale.format(answer.prior, 1)),
    ...effects.map(({name, note, value}) => part(name, note, value / largest, scale.signed(value, 1))),
    part('Total', clipped && 'Clipped to the rating scale when served', 0, scale.format(answer.unclippedMean, 1)));
  table.lastChild.className = 'total';
}
