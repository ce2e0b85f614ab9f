// SPDX-License-Identifier: LGPL-2.1-or-later

// The page asks for each frame when it has shown the last, so a slow browser just sees fewer.

import { showJobs } from './actions.js';
import { $, call } from './common.js';
import { showControls, showMessage } from './controls.js';
import { showFrameFigures, showStreamFigures } from './figures.js';
import { getWantedView, showPicture } from './viewer.js';

const FRAME_PAUSE_MS = 20;
const STATE_PAUSE_MS = 400;
const RETRY_PAUSE_MS = 1000;

let lastMessageId = 0;

async function updateState() {
  const askedAt = performance.now();
  const state = await call('state');
  document.title = $('title').textContent = state.groups[0].title;
  showControls(state.groups, state.fps, askedAt);
  state.messages.filter(({ id }) => id > lastMessageId).forEach(showMessage);
  lastMessageId = state.messages.at(-1)?.id ?? 0;
  showStreamFigures(state);
  showJobs(state);
}

async function updateFrame() {
  const frame = await call('frame', getWantedView());
  await showPicture(frame);
  showFrameFigures(frame);
}

async function repeat(update, pauseMs) {
  for (;;) {
    let pause = pauseMs;
    try {
      if (!document.hidden)
        await update();
    } catch (error) {
      const isGone = error instanceof TypeError || error instanceof SyntaxError;
      $('waiting').textContent = isGone ? 'gst-ams-tune-1.0 has stopped. Start it, and open its new address.' : error.message;
      $('waiting').hidden = false;
      $('light').classList.remove('live');
      pause = RETRY_PAUSE_MS;
    }
    await new Promise(resolve => setTimeout(resolve, pause));
  }
}

repeat(updateState, STATE_PAUSE_MS);
repeat(updateFrame, FRAME_PAUSE_MS);
