// SPDX-License-Identifier: LGPL-2.1-or-later

// The histogram and the numbers under the picture.

import { $, beginDrawing } from './common.js';

let peak = { view: '', focus: 0 };

// The bar is full at the best focus since the view last moved.
function showFocus({ view, focus }) {
  if (peak.view !== JSON.stringify(view) || focus > peak.focus)
    peak = { view: JSON.stringify(view), focus };
  $('focus').textContent = focus.toFixed(1);
  $('focus-of-peak').value = focus / peak.focus || 0;
}

function drawHistogram({ histogram, facts, depth }) {
  const canvas = $('histogram');
  const context = beginDrawing(canvas);
  const width = canvas.clientWidth / histogram.length;
  const white = (facts['white-level'] ?? 2 ** depth - 1) / 2 ** depth * histogram.length;
  const tallest = Math.max(...histogram);
  histogram.forEach((n, bin) => {
    // The square root lets a few pixels show.
    const height = Math.sqrt(n / tallest) * (canvas.clientHeight - 4);
    context.fillStyle = bin + 1 > white ? '#ff7a7a' : '#4cc2ff';
    context.fillRect(bin * width, canvas.clientHeight - height, width + 0.3, height);
  });
}

export function showFrameFigures(frame) {
  const { facts } = frame;
  const time = facts['exposure-time'];
  const gain = facts['analogue-gain'] * (facts['digital-gain'] ?? 1);
  drawHistogram(frame);
  $('format').textContent = `${frame.width} × ${frame.height}, ${frame.depth} bits`;
  $('levels').textContent = `mean ${frame.mean.toFixed(0)}, ${(100 * frame.clipped).toFixed(1)} % clipped`;
  $('full-scale').textContent = 2 ** frame.depth - 1;
  $('exposure').textContent = time === undefined ? '–' : time < 1000 ? `${time.toFixed(0)} µs` : `${(time / 1000).toFixed(2)} ms`;
  $('gain').textContent = gain ? `${gain.toFixed(2)} ×` : '–';
  showFocus(frame);
  $('sequence').textContent = facts.sequence ?? '–';
}

export function showStreamFigures({ fps, lost, damaged, failed }) {
  $('light').classList.toggle('live', fps > 0 && !failed);
  $('failed').hidden = !failed;
  $('rate').textContent = `${fps.toFixed(1)} fps`;
  $('losses').textContent = `${lost} / ${damaged}`;
  $('losses').classList.toggle('bad', lost + damaged > 0);
}
