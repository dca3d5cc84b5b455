// Numbers, times and ids as people read them.

const UNITS = [['year', 365 * 86400], ['day', 86400], ['hour', 3600], ['minute', 60]];

export const whole = number => number.toLocaleString('en', {maximumFractionDigits: 0});

export const precise = number => number.toLocaleString('en', {minimumSignificantDigits: 3, maximumSignificantDigits: 3});

export const percent = share => `${(100 * share).toFixed(share > 0 && share < 0.0995 ? 1 : 0)}%`;

export const signed = number => `${number < 0 ? '−' : '+'}${Math.abs(number).toFixed(2)}`;

export const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? '' : 's'}`;

/** Leaves out the facts that are false or empty. */
export const joined = (...facts) => facts.filter(Boolean).join(' · ');

export const titleOf = item => item.title || item.itemId;

export const attributeText = value => [value].flat().join(', ');

export const moment = millis => new Date(millis).toLocaleString('en-GB', {dateStyle: 'medium', timeStyle: 'short'});

/** Event times can lie years back or in the future, where the date says more. */
export function ago(millis) {
  const seconds = (Date.now() - millis) / 1000;
  const [unit, length] = UNITS.find(([, each]) => Math.abs(seconds) >= each) ?? [];
  if (!unit) return 'just now';
  return unit === 'year' || seconds < 0 ? moment(millis) : `${counted(Math.floor(seconds / length), unit)} ago`;
}
