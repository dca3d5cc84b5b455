import {go, here} from './address.js';
import {get} from './api.js';
import {button, element, onSubmit, setText, show} from './dom.js';

/** By the parameter's name. A control without an example is a switch. */
const KINDS = {
  filter: {label: 'Only', example: 'genres:Comedy', hint: 'NAME:VALUE, NAME:A,B for either, or NAME:MIN..MAX.', repeatable: true},
  exclude: {label: 'Without', example: 'year:..1980', hint: 'NAME:VALUE, NAME:A,B for either, or NAME:MIN..MAX.', repeatable: true},
  boost: {label: 'Boost', example: 'genres:Drama*5', hint: 'NAME:VALUE makes items 3 times as likely; *FACTOR sets another.', repeatable: true},
  bury: {label: 'Bury', example: 'genres:Horror', hint: 'NAME:VALUE makes items a third as likely; *FACTOR sets another.', repeatable: true},
  atMost: {label: 'At most', example: 'genres:2', hint: 'NAME:N allows N items of each value.', repeatable: true},
  diversity: {label: 'Diversity', example: '0.5', hint: 'From 0 to 1: how far near-duplicates fall.', parse: Number},
  with: {label: 'Goes with', example: 'an item’s id', hint: 'The item on view, or each item of a basket.', repeatable: true},
  skipShown: {label: 'Skip shown', example: '7d', hint: 'Leaves out what was shown and ignored within this many s, m, h or d.'},
  includeTaken: {label: 'Keep taken', hint: 'Also what has been taken before, as for repeat purchases.', parse: text => text === 'true'},
  member: {label: 'Together with', example: 'a user’s id', hint: 'One list for the whole group.', repeatable: true},
  activeWithin: {label: 'Active within', example: '30d', hint: 'Only users who took anything within this many s, m, h or d.'},
  preset: {label: 'Preset', example: 'its name', hint: 'A named set of controls from the service’s configuration.'},
};

/** Adds and removes a list's parameters, which live in the page's address under the API's own names. */
export class Controls {
  constructor(box, names, examples = {}) {
    this.names = names;
    this.examples = examples;
    this.kind = element('select', {ariaLabel: 'Control'}, ...names.map(name => element('option', {value: name}, KINDS[name].label)));
    this.value = element('input', {required: true, autocomplete: 'off', autocapitalize: 'off', spellcheck: false, ariaLabel: 'Its value'});
    this.hint = element('p', {className: 'quiet', id: `${box.id}-hint`});
    this.chips = element('ul', {className: 'chips', ariaLabel: 'Controls in force'});
    this.warning = element('p', {className: 'notice', role: 'status', hidden: true});
    const form = element('form', {className: 'inline'}, this.kind, this.value, element('button', {}, 'Add'));
    box.classList.add('controls');
    box.append(form, this.hint, this.chips, this.warning);
    this.value.setAttribute('aria-describedby', this.hint.id);
    this.kind.addEventListener('change', () => this.describe());
    onSubmit(form, () => this.add());
    this.describe();
  }

  async describe() {
    const {example, hint} = KINDS[this.kind.value];
    Object.assign(this.value, {placeholder: this.examples[this.kind.value] ?? example ?? '', disabled: !example, value: ''});
    setText(this.hint, hint);
    if (this.kind.value !== 'preset') return;
    const names = await get('v1/presets').then(answer => Object.keys(answer.presets).join(', ') || 'none', () => 'unknown');
    if (this.kind.value === 'preset') setText(this.hint, `${hint} Here: ${names}.`);
  }

  add() {
    const name = this.kind.value;
    const value = KINDS[name].example ? this.value.value.trim() : 'true';
    const query = here();
    if (!KINDS[name].repeatable) query.delete(name);
    if (!query.getAll(name).includes(value)) query.append(name, value);
    this.value.value = '';
    go(query);
  }

  remove(name, value) {
    this.kind.focus();
    go([...here()].filter(entry => entry[0] !== name || entry[1] !== value));
  }

  /** Those in force, as a query. */
  chosen() {
    return new URLSearchParams([...here()].filter(([name]) => this.names.includes(name)));
  }

  /** The same as the fields of a JSON body. */
  asBody() {
    const query = this.chosen();
    return Object.fromEntries([...query].map(([name, value]) =>
      [name, KINDS[name].repeatable ? query.getAll(name) : (KINDS[name].parse ?? String)(value)]));
  }

  draw() {
    this.warn([]);
    this.chips.replaceChildren(...[...this.chosen()].map(([name, value]) => {
      const text = KINDS[name].example ? `${KINDS[name].label} ${value}` : KINDS[name].label;
      return element('li', {}, element('bdi', {}, text), button('×', `Remove: ${text}`, () => this.remove(name, value)));
    }));
  }

  warn(warnings = []) {
    show(this.warning, warnings.map(warning => warning.text).join('\n'));
  }
}
