// A view is a module with `open(query)`, which returns its title, and `refresh()`. Its element has its name as id.

import {here} from './address.js';
import {byId, setText, show} from './dom.js';
import * as health from './health.js';
import * as item from './item.js';
import * as items from './items.js';
import * as rejections from './rejections.js';
import {pollService} from './service.js';
import * as trending from './trending.js';
import * as user from './user.js';
import * as versions from './versions.js';

const VIEWS = new Map(Object.entries({health, versions, rejections, user, items, item, trending}));
const STATUS_MILLIS = 1000;
const VIEW_MILLIS = 2000;

let shown;
let subject;
let online = false;

function viewOf(query) {
  const name = ['user', 'item'].find(kind => query.get(kind)) ?? query.get('view');
  if (name === 'item' && !query.get('item')) return 'items';
  return VIEWS.has(name) ? name : 'health';
}

function openView() {
  const query = here();
  const name = viewOf(query);
  const moved = shown && (name !== shown || (name === 'item' && query.get('item') !== subject));
  shown = name;
  subject = query.get('item');
  document.querySelector('#explanation[open]')?.close();
  VIEWS.forEach((_, each) => byId(each).hidden = each !== name);
  for (const tab of byId('views').children) {
    tab.ariaCurrent = tab.dataset.view.split(' ').includes(name) ? 'page' : null;
  }
  document.title = `${VIEWS.get(name).open(query)} · FactorStream`;
  if (moved) {
    byId(name).querySelector('h1').focus();
    scrollTo(0, 0);
  }
  refreshView();
}

async function refreshView() {
  if (online) await VIEWS.get(shown).refresh();
}

function connection(state, problem) {
  online = !problem;
  setText(byId('connection'), state);
  byId('connection').classList.toggle('live', online);
  show(byId('status-error'), problem);
}

async function refreshStatus() {
  try {
    await pollService();
    health.sample();
    connection('Live', null);
  } catch (error) {
    health.lose();
    connection(error.locked ? 'Locked' : 'Offline', error.locked ? error.message : `${error.message} Trying again…`);
  }
}

/** One call at a time, and none while the tab is out of sight. */
function repeat(action, millis) {
  setTimeout(async () => {
    if (!document.hidden) await action();
    repeat(action, millis);
  }, millis);
}

addEventListener('popstate', openView);
addEventListener('written', refreshView);
openView();
await refreshStatus();
repeat(refreshStatus, STATUS_MILLIS);
await refreshView();
repeat(refreshView, VIEW_MILLIS);
