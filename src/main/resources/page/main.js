import {get} from './api.js';
import {byId, setText, show} from './dom.js';
import {Scale} from './scale.js';
import {drawStatus} from './status.js';
import {refreshUser, useScale} from './user.js';

let model;

function connection(state, problem) {
  setText(byId('connection'), state);
  byId('connection').classList.toggle('live', !problem);
  show('status-error', problem);
}

async function refreshStatus() {
  try {
    const status = await get('v1/status');
    if (model?.modelVersion !== status.modelVersion) {
      model = await get('v1/model');
      useScale(new Scale(model.scale.min, model.scale.max));
    }
    drawStatus(status, model);
    connection('Live', null);
  } catch (error) {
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

await refreshStatus();
repeat(refreshStatus, 1000);
await refreshUser();
repeat(refreshUser, 2000);
