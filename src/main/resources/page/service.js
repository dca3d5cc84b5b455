import {get} from './api.js';
import {toast} from './dom.js';
import {Scale} from './scale.js';

/** What every view needs to know. `rated` is false where there are only events. */
export const service = {status: null, model: null, scale: null, rated: true};

export async function pollService() {
  const status = await get('v1/status');
  if (service.model?.modelVersion !== status.modelVersion) service.model = await get('v1/model');
  const {min, max} = service.model.scale;
  if (service.scale?.min !== min || service.scale?.max !== max) service.scale = new Scale(min, max);
  service.status = status;
  service.rated = status.ratings > 0 || !status.interactions;
  document.body.classList.toggle('unrated', !service.rated);
}

/** Sends a write, says how it went, and has the view drawn again. */
export async function write(send, done) {
  toast('Saving…');
  try {
    await send();
    toast(done);
  } catch (error) {
    toast(`That was not confirmed. ${error.message}`);
  }
  dispatchEvent(new Event('written'));
}
