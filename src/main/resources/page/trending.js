import {Controls} from './controls.js';
import {byId} from './dom.js';
import {popularity, Shelf} from './shelf.js';
import {ago, precise} from './words.js';

const controls = new Controls(byId('trending-controls'), ['filter', 'exclude', 'preset']);
const common = route => ({url: () => `v1/${route}?${controls.chosen()}`, empty: 'No items.'});

const shelves = [
  new Shelf(byId('lately'), {
    ...common('trending'),
    figure: item => precise(item.score),
    meaning: 'Recent takers: those who rated or acted on it, and do not dislike it. Older ones count less.',
    onAnswer: answer => controls.warn(answer.warnings),
  }),
  new Shelf(byId('popular'), {...common('popular'), figure: popularity, meaning: 'By takers, or by ratings where there are no events.'}),
  new Shelf(byId('latest'), {
    ...common('latest'),
    figure: item => item.firstSeenAt ? ago(item.firstSeenAt) : '',
    meaning: 'By when each was first described or taken.',
  }),
];

export function open() {
  controls.draw();
  shelves.forEach(shelf => shelf.clear());
  return 'Trending';
}

export const refresh = () => Promise.all(shelves.map(shelf => shelf.refresh()));
