import {nameOf} from './address.js';
import {get} from './api.js';
import {element, loader, setText, show, syncRows} from './dom.js';
import {counted, joined} from './words.js';

export const popularity = item => item.takers == null ? counted(item.ratings, 'rating') : counted(item.takers, 'taker');

/** A list of items that is the same for everyone, with one figure for each. */
export class Shelf {
  /** `url` gives the request, and `figure` an item's text. `meaning` explains that, and `empty` the lack of items. */
  constructor(box, {url, figure, meaning, empty, onAnswer = () => {}}) {
    this.list = element('ol', {className: 'rows ranked', tabIndex: -1});
    this.none = element('p', {className: 'empty', hidden: true});
    const notice = element('p', {className: 'notice', role: 'alert', hidden: true});
    box.append(element('p', {className: 'quiet'}, meaning), notice, this.list, this.none);
    this.refresh = loader(notice, () => get(url()), answer => {
      syncRows(this.list, answer.items,
        item => element('li', {}, nameOf(item, joined(item.title && `Item ${item.itemId}`, item.withdrawn && 'withdrawn')), element('b')),
        (row, item) => setText(row.lastChild, figure(item)));
      show(this.none, !answer.items.length && empty);
      onAnswer(answer);
    });
  }

  clear() {
    this.list.replaceChildren();
    show(this.none, null);
  }
}
