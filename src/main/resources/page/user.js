import {change, go, here} from './address.js';
import {ask, get, path, request} from './api.js';
import {Controls} from './controls.js';
import {byId, confirmed, loader, onSubmit, setText, show} from './dom.js';
import {explain} from './explanation.js';
import {openHistory, refreshHistory, sendEvents} from './history.js';
import {drawList} from './list.js';
import {service, write} from './service.js';
import {attributeText, counted, joined} from './words.js';

const FIRST_USER = '1';
const LISTED = 10;

const controls = new Controls(byId('list-controls'),
  ['filter', 'exclude', 'boost', 'bury', 'atMost', 'diversity', 'with', 'skipShown', 'includeTaken', 'member', 'preset']);

let userId;
let listed = [];

export function open(query) {
  const next = query.get('user') || FIRST_USER;
  if (next !== userId) {
    userId = next;
    setText(byId('user-name'), userId);
    setText(byId('user-summary'), 'Loading…');
    openHistory(userId);
  }
  byId('user-id').value = userId;
  byId('ranking').value = query.get('ranking') ?? 'choice';
  controls.draw();
  listed = [];
  byId('list').replaceChildren();
  show(byId('list-empty'), 'Loading…');
  return `User ${userId}`;
}

export const refresh = () => Promise.all([refreshUser(), refreshList(), refreshHistory()]);

const refreshUser = loader(byId('user-error'), () => get(path`v1/users/${userId}`), user => setText(byId('user-summary'), joined(
  !user.known && 'A new user: the list rests on popularity',
  user.userId !== userId && `Merged into user ${user.userId}`,
  user.ratings && counted(user.ratings, 'rating'),
  user.interactions && `events on ${counted(user.interactions, 'item')}`,
  ...Object.entries(user.attributes).map(([name, value]) => `${name} ${attributeText(value)}`),
  user.visitorIds?.length && `also known as ${user.visitorIds.join(', ')}`,
  user.stale && 'may be out of date')));

async function fetchList() {
  const {member, ...chosen} = controls.asBody();
  const body = {...chosen, limit: LISTED, ranking: here().get('ranking') ?? undefined};
  if (member) return {...await ask('v1/group/recommendations', {...body, userIds: [userId, ...member]}), group: true};
  const list = await ask(path`v1/users/${userId}/recommendations`, body);
  const pairs = list.items.map(({itemId}) => ({userId, itemId}));
  const predictions = service.rated && pairs.length ? await ask('v1/predictions', pairs) : [];
  return {...list, items: list.items.map((item, place) => ({...predictions[place], ...item}))};
}

const refreshList = loader(byId('list-error'), fetchList, list => {
  listed = list.items;
  setText(byId('list-heading'), list.group ? 'Recommended for the group' : 'Recommended');
  controls.warn(list.warnings);
  drawList(listed, itemId => explain(userId, listed.find(item => item.itemId === itemId), list.group));
  show(byId('list-empty'), !listed.length && (service.status.items
    ? 'Nothing is left to recommend: every item is taken, or left out by the controls.'
    : 'There are no items yet. Send ratings with “factorstream load”, or rate any item id here.'));
});

function showUser(user) {
  const query = here();
  query.delete('view');
  query.set('user', user);
  go(query);
}

onSubmit(byId('user-form'), () => showUser(byId('user-id').value));
byId('user-new').addEventListener('click', () => showUser(`guest-${Math.random().toString(36).slice(2, 8)}`));
byId('ranking').addEventListener('change', () => change('ranking', byId('ranking').value));
byId('mark-shown').addEventListener('click', () => listed.length && sendEvents(
  listed.map(({itemId}) => ({itemId, action: 'shown'})),
  `Marked ${counted(listed.length, 'item')} as shown. The control “Skip shown” leaves them out.`));
onSubmit(byId('merge-form'), async () => {
  const visitorId = byId('visitor-id').value;
  const consequence = `All that “${visitorId}” has done, and does later, counts for “${userId}”. This cannot be undone.`;
  if (await confirmed('Merge this visitor?', consequence, 'Merge')) {
    await write(() => request('merge users', 'POST', path`v1/users/${userId}/merge?wait=true`, {visitorId}), 'Merged.');
  }
});
