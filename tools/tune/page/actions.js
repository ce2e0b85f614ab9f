// SPDX-License-Identifier: LGPL-2.1-or-later

// The buttons that save things, and the calibration guide.

import { $, announce, call, isPressed, make, press } from './common.js';
import { findControl } from './controls.js';

function onClick(id, action) {
  $(id).onclick = () => action().catch(error => announce(error.message, 'error'));
}

function reveal(card) {
  card.hidden = false;
  card.scrollIntoView({ block: 'end' });
}

onClick('save-png', () => call('snapshot', { format: 'png' }));
onClick('save-dng', () => call('snapshot', { format: 'dng' }));
onClick('record', () => isPressed($('record')) ? call('stop') : call('start', { job: 'recording' }));
onClick('calibrate', async () => $('guide').hidden ? reveal($('guide')) : $('guide').hidden = true);
onClick('fix-exposure', () => findControl('ae-enable').set(false));
onClick('take-dark', () => call('start', { job: 'dark' }));
onClick('take-flat', () => call('start', { job: 'flat' }));
onClick('uncalibrate', () => call('uncalibrate'));
onClick('cancel', () => call('stop'));
onClick('trigger', () => call('trigger'));
onClick('copy', async () => {
  $('line').value = (await call('launch-line')).line;
  reveal($('line-card'));
  $('line').select();
  // navigator.clipboard needs HTTPS anywhere but on this machine.
  $('copied').textContent = document.execCommand('copy') ? 'copied' : 'press Ctrl+C';
});

export function showJobs({ job, percent, saved }) {
  const isCalibrating = job === 'dark' || job === 'flat';
  const isAutomatic = findControl('ae-enable')?.value === 'true';
  press($('record'), job === 'recording');
  $('record').textContent = job === 'recording' ? 'Stop' : 'Record';
  $('record').disabled = isCalibrating;
  $('fix-exposure').disabled = !isAutomatic;
  $('take-dark').disabled = $('take-flat').disabled = isAutomatic || job !== null;
  $('uncalibrate').hidden = !['dark', 'flat', 'defect-map'].some(name => findControl(name)?.value);
  $('running').hidden = !isCalibrating;
  $('progress').value = percent;
  $('trigger').hidden = (findControl('trigger-mode')?.value ?? 'off') === 'off';

  for (const name of saved.slice($('saved').children.length)) {
    $('saved').prepend(make('li', {}, make('a', { href: `saved/${name}`, download: name }, name)));
    announce(`Saved ${name}`, 'note');
  }
  $('saved-card').hidden = saved.length === 0;
}
