import {byId, element, record, setText, small, syncRows} from './dom.js';
import {service} from './service.js';
import {ago, counted, joined, whole} from './words.js';

const REASONS = new Map(Object.entries({
  undecodable: 'Cannot be read',
  unknown_schema: 'Unknown schema',
  missing_field: 'A field is missing',
  invalid_field: 'A field is wrong',
  out_of_scale: 'Outside the rating scale',
  key_mismatch: 'The key is not the id',
  too_large: 'Too large',
  over_limit: 'Over a limit',
}));

const rows = byId('rejection-rows');

export const open = () => 'Rejections';

export function refresh() {
  const {rejected, rejections} = service.status;
  setText(byId('rejections-summary'), `Rejected since the deployment began: ${counted(rejected, 'record')} from Kafka.`);
  syncRows(rows, rejections, createRow, updateRow, each => JSON.stringify([each.topic, each.reason, each.field]));
  byId('rejections-empty').hidden = rejections.length > 0;
}

function createRow({reason, field, topic}) {
  return record(rows,
    [REASONS.get(reason) ?? reason, small(joined(reason, field))],
    element('b'),
    topic,
    [element('bdi'), small('')]);
}

function updateRow(row, {count, message, lastAt}) {
  setText(row.querySelector('b'), whole(count));
  setText(row.querySelector('bdi'), message);
  setText(row.querySelector('bdi + small'), ago(lastAt));
}
