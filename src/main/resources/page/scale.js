import {element, onSubmit} from './dom.js';

const MOST_BUTTONS = 6;

/** Room beside the scale for the intervals, which are not clipped to it. */
const MARGIN = 0.3;

/** The service's rating scale: how ratings are written, placed and entered. */
export class Scale {
  constructor(min, max) {
    this.min = min;
    this.max = max;
    this.span = max - min || 1;
    this.decimals = Math.max(0, Math.min(6, 2 - Math.floor(Math.log10(this.span))));
  }

  format(rating, extraDecimals = 0) {
    const text = rating.toFixed(Math.max(0, this.decimals + extraDecimals));
    return Number(text) === 0 ? text.replace('-', '') : text.replace('-', '−');
  }

  signed(change, extraDecimals = 0) {
    const text = this.format(change, extraDecimals);
    return text.startsWith('−') ? text : `+${text}`;
  }

  /** Where a rating lies on an interval's track, as a CSS length. */
  position(rating) {
    const share = ((rating - this.min) / this.span + MARGIN) / (1 + 2 * MARGIN);
    return `${100 * Math.max(0, Math.min(1, share))}%`;
  }

  /** Every whole rating on a short scale; none on any other. */
  steps() {
    const count = this.max - this.min + 1;
    const short = Number.isInteger(this.min) && Number.isInteger(this.max) && count <= MOST_BUTTONS;
    return short ? Array.from({length: count}, (_, step) => this.min + step) : [];
  }

  ticks() {
    return this.steps().length ? this.steps() : [this.min, (this.min + this.max) / 2, this.max];
  }

  control(title, onRate) {
    const form = element('form', {className: 'rate'});
    const field = element('input', {
      type: 'number', min: this.min, max: this.max, step: 'any', required: true,
      placeholder: `${this.min}–${this.max}`, ariaLabel: `Rating of ${title}`,
    });
    const buttons = this.steps().map(step => element('button', {value: step, ariaLabel: `Rate ${title} ${step}`}, step));
    form.append(...(buttons.length ? buttons : [field, element('button', {}, 'Rate')]));
    onSubmit(form, event => onRate(Number(buttons.length ? event.submitter.value : field.value)));
    return form;
  }
}
