import {link} from './address.js';
import {byId, element, setText, syncRows} from './dom.js';
import {Plot} from './plot.js';
import {service} from './service.js';
import {ago, counted, joined, percent, precise, whole} from './words.js';

const SHORTEST_WINDOW_SECONDS = 30;
const LONGEST_WINDOW_SECONDS = 300;

/** Counters move a commit at a time, so a rate is taken over a few samples. */
const RATE_SAMPLES = 3;

/** Fewer waiting records are applied in a moment. */
const NOTABLE_LAG = 10000;

/** As in the chart's alert. */
const LOW_COVERAGE = {share: 0.8, ratings: 1000};

const age = {
  range: (_, oldest) => [Math.min(oldest ?? 0, -SHORTEST_WINDOW_SECONDS), 0],
  steps: [10, 30, 60, 120, 300],
  label: seconds => seconds === 0 ? 'now' : seconds % 60 ? `${-seconds} s` : `${-seconds / 60} min`,
};
const iteration = {
  range: (_, first, last) => [1, Math.max(2, last ?? 10)],
  steps: [1, 2, 5, 10, 20, 50, 100, 500],
  label: String,
};
const fromZero = least => ({range: (_, low, high) => [Math.min(0, low ?? 0), Math.max(least, 1.15 * (high ?? 0))]});
const around = {range: (_, low, high) => high ? [low * 0.97, high * 1.03] : [0, 1]};
const past = format => (seconds, value) => [format(value), `${whole(Math.abs(seconds))} s ago`];

const throughput = new Plot('throughput', {x: age, y: fromZero(4), describe: past(whole)});
const lag = new Plot('lag', {x: age, y: fromZero(10), describe: past(whole)});
const hits = new Plot('hits', {x: age, y: fromZero(10), describe: past(value => percent(value / 100))});
const rmse = new Plot('rmse', {x: age, y: around, describe: past(precise)});
const convergence = new Plot('convergence', {
  x: iteration,
  y: fromZero(0.1),
  describe: (step, gain) => [precise(gain), `gained by round ${step}`],
});

let samples = [];

export const open = () => 'Health';

/** Each sample draws the view, shown or not. */
export function refresh() {}

export function sample() {
  const {status, model} = service;
  for (const name of ['ratings', 'interactions', 'users', 'items', 'rejected', 'modelVersion']) {
    setText(byId(`total-${name}`), whole(status[name]));
  }
  byId('events-total').hidden = !status.interactions;
  const found = concerns(status);
  drawConcerns(found.length ? `${counted(found.length, 'thing')} to look at` : 'All is well', found);
  byId('no-concerns').hidden = found.length > 0;
  drawModel(status, model);
  drawPlots(status);
  drawConvergence(status.sweeps.objective ?? [], model);
}

/** The last verdict must not outlive the connection. */
export function lose() {
  drawConcerns('The state is unknown', []);
  byId('no-concerns').hidden = true;
}

/** Each is a key, a sentence, and the view that says more. */
function concerns(status) {
  const {sweeps} = status;
  const rejected = status.rejections.reduce((sum, each) => sum + each.count, 0);
  const uncovered = status.ratings > LOW_COVERAGE.ratings && status.coverage < LOW_COVERAGE.share;
  return [
    !status.ready && ['ready', 'This instance is not ready: it is starting, restoring its state or stopping.'],
    ...status.problems.map(problem => [problem, problem]),
    status.expired && ['expired', `Kafka deleted up to ${counted(status.expired, 'record')} before they were read.`],
    status.lag >= NOTABLE_LAG && ['lag', `${counted(status.lag, 'record')} are waiting, and lists do not show them yet.`],
    status.delayed && ['delayed', `The schema registry holds up ${counted(status.delayed, 'record')}.`],
    rejected && ['rejected', `Rejected in the last hour or two: ${counted(rejected, 'record')}.`, 'rejections'],
    sweeps.paused && ['paused', 'Refits are paused.', 'versions'],
    sweeps.last?.result === 'refused' && ['refused', `The last refit was refused: ${sweeps.last.detail}.`, 'versions'],
    sweeps.last?.result === 'failed' && ['failed', `The last refit failed: ${sweeps.last.detail}.`, 'versions'],
    !status.modelVersion && ['prior', 'No model has been fitted yet, so answers are guesses.', 'versions'],
    uncovered && ['coverage', `Only ${percent(status.coverage)} of new ratings fall inside their 90% intervals.`],
  ].filter(Boolean);
}

function drawConcerns(verdict, found) {
  setText(byId('verdict'), verdict);
  syncRows(byId('concerns'), found,
    ([, , view]) => element('li', {}, element('span'), ' ', view ? link({view}, `See ${view}`) : ''),
    (row, [, text]) => setText(row.firstChild, text),
    ([key]) => key);
}

function drawModel(status, model) {
  const {sweeps} = status;
  setText(byId('fact-served'), status.modelVersion
    ? joined(`Version ${status.modelVersion}`, status.restoredFrom && `a copy of ${status.restoredFrom}`, ago(model.createdAt))
    : 'None yet');
  setText(byId('fact-changes'), `${counted(status.changesSinceVersion, 'change')}, which lists already follow`);
  setText(byId('fact-sweeps'), joined(
    sweeps.paused ? 'Paused' : sweeps.state === 'idle' ? 'None is running' : 'One is running',
    `${whole(sweeps.published)} published`,
    sweeps.refused && `${whole(sweeps.refused)} refused`));
}

function drawPlots(status) {
  const now = performance.now() / 1000;
  samples = samples.filter(each => now - each.time <= LONGEST_WINDOW_SECONDS);
  const earlier = samples.at(-RATE_SAMPLES);
  const rate = earlier ? Math.max(0, status.events - earlier.events) / (now - earlier.time) : null;
  const live = status.liveLists;
  samples.push({
    time: now, events: status.events, rate, lag: status.lag, rmse: status.rmse ?? null, hits: live ? 100 * live.hitRate : null,
  });

  const ages = samples.map(each => each.time - now);
  const series = name => samples.map(each => each[name]);
  throughput.draw(ages, series('rate'), [rate === null ? '–' : whole(rate), 'records a second']);
  lag.draw(ages, series('lag'), [whole(status.lag), `record${status.lag === 1 ? '' : 's'} waiting`]);
  hits.draw(ages, series('hits'), live
    ? [percent(live.hitRate), `of ${whole(live.takes)}; trending would score ${percent(live.trendingHitRate)}`]
    : ['–', 'not measured yet']);
  rmse.draw(ages, series('rmse'), status.rmse == null
    ? ['–', 'no ratings yet']
    : [precise(status.rmse), `intervals cover ${percent(status.coverage)}`]);
}

/** The objective's gain over its first iteration, in the sweep under way or else in the served version's. */
function drawConvergence(running, model) {
  const objective = running.length ? running : model.objective ?? [];
  const state = running.length ? 'so far' : model.converged ? 'to settle' : '(the limit)';
  convergence.draw(
    objective.map((_, step) => step + 1),
    objective.map(value => value - objective[0]),
    objective.length ? [whole(objective.length), `round${objective.length > 1 ? 's' : ''} ${state}`] : ['–', 'no fit yet']);
}
