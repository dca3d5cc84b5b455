import {link} from './address.js';
import {get, request} from './api.js';
import {button, byId, confirmed, element, loader, part, record, setText, show, small, syncRows} from './dom.js';
import {service, write} from './service.js';
import {counted, joined, moment, percent, precise, signed} from './words.js';

const SIGNALS = new Map(Object.entries({
  'popularity': 'Many have taken it',
  'fast-trend': 'Taken more than usual just now',
  'slow-trend': 'Taken more than usual for a while',
  'taste': 'Taken by the same kind of people as the user’s items',
  'recent-taste': 'The same, for their last few',
  'audience': 'Shares much of its audience with the user’s items',
  'attributes': 'Described as their last ten or so are',
  'recent-attributes': 'The same, for their last two',
  'together': 'Often taken together with the user’s items',
  'recent-together': 'The same, for their last ten or so',
  'last-together': 'The same, for their last two',
  'near': 'Often taken soon after their last ten or so',
  'last-near': 'The same, for their last two',
  'onward': 'Taken together with their items’ neighbours',
}));
const VARIANT = /^(strong|wide)-/;

const rows = byId('version-rows');
let chosen = null;
let paused = false;
let drawnWeights;

export function open(query) {
  const next = query.has('version') ? Number(query.get('version')) : null;
  if (next !== null && next !== chosen) byId('weights-heading').focus();
  chosen = next;
  return 'Versions';
}

export const refresh = loader(byId('versions-error'), () => get('v1/versions'), answer => {
  paused = answer.paused;
  setText(byId('pause'), paused ? 'Resume refits' : 'Pause refits');
  byId('sweep').disabled = paused;
  setText(byId('versions-summary'), summary(answer));
  const last = answer.lastRollback;
  show(byId('rollback-failure'), last?.result === 'failed' && last.modelVersion === answer.modelVersion
    && `The rollback to version ${last.version} failed: ${last.detail}.`);
  syncRows(rows, answer.versions, createRow, updateRow, each => `${each.version} ${each.served} ${each.restorable}`);
  byId('versions-empty').hidden = answer.versions.length > 0;
  drawWeights(answer);
});

function summary(answer) {
  const {state, last} = service.status.sweeps;
  return joined(
    answer.modelVersion ? `Version ${answer.modelVersion} is served` : 'Each refit, or “sweep”, makes a version',
    answer.rollingBackTo && `rolling back to version ${answer.rollingBackTo}`,
    answer.paused ? 'refits are paused' : state !== 'idle' && 'a refit is running',
    ['refused', 'failed'].includes(last?.result) && `the last refit was not served: ${last.detail}`);
}

function createRow(version) {
  const {heldOut} = version;
  const rollBack = button('Roll back', `Roll back to version ${version.version}`, () => rollBackTo(version.version));
  return record(rows,
    [link({view: 'versions', version: version.version}, `Version ${version.version}`),
      small(version.restoredFrom ? `A copy of version ${version.restoredFrom}` : '')],
    moment(version.createdAt),
    [counted(version.picks, 'like'), small(version.ratings ? `${counted(version.ratings, 'rating')}, rank ${version.rank}` : '')],
    heldOut
      ? [heldOut.ndcg10.toFixed(3), small(`popular ${heldOut.popularityNdcg10.toFixed(3)}, trending ${heldOut.trendNdcg10.toFixed(3)}`)]
      : ['–', small('too little data')],
    [element('span'), small('')],
    version.served ? element('span', {className: 'pill live'}, 'Served') : version.restorable ? rollBack : small('Cannot be restored'));
}

function updateRow(row, version) {
  const [error, coverage] = row.querySelector('.of-ratings div').children;
  setText(error, version.rmse == null ? '–' : precise(version.rmse));
  setText(coverage, version.coverage == null ? '' : `intervals cover ${percent(version.coverage)}`);
}

/** Those of the version in the address, or else of the served one, beside the one before it. */
function drawWeights({versions, modelVersion}) {
  const number = chosen ?? modelVersion;
  const at = versions.findIndex(each => each.version === number);
  const weights = Object.entries(versions[at]?.weights ?? {});
  const before = at < 0 ? undefined : versions[at + 1];
  byId('weights-card').hidden = !weights.length && chosen === null;
  setText(byId('weights-heading'), weights.length
    ? `The signals’ weights in version ${number}${before ? `, and their change since ${before.version}` : ''}`
    : 'No weights are kept of that version');
  if (drawnWeights === `${number} ${weights}`) return;
  drawnWeights = `${number} ${weights}`;
  const largest = Math.max(...weights.map(([, weight]) => Math.abs(weight)));
  byId('weights').replaceChildren(...weights.map(([signal, weight]) => {
    const meaning = VARIANT.test(signal) ? `“${signal.replace(VARIANT, '')}”, counted only when large` : SIGNALS.get(signal);
    const row = part(signal, meaning, weight / largest, weight.toFixed(2).replace('-', '−'));
    const earlier = before?.weights[signal];
    row.lastChild.append(small(earlier === undefined ? '' : signed(weight - earlier)));
    return row;
  }));
}

const command = (url, done) => write(() => request('manage versions', 'POST', url), done);

async function rollBackTo(version) {
  const consequence = 'Its fit is served again to everyone, under a new number, and refits pause until you resume them. '
    + 'Data is not rolled back.';
  if (await confirmed(`Roll back to version ${version}?`, consequence, 'Roll back')) {
    await command(`v1/rollback?version=${version}`, `Rolling back to version ${version}.`);
  }
}

byId('sweep').addEventListener('click', () => command('v1/sweeps', 'A refit has been requested.'));
byId('pause').addEventListener('click', () => paused
  ? command('v1/sweeps/resume?wait=true', 'Refits are resumed.')
  : command('v1/sweeps/pause?wait=true', 'Refits are paused.'));
