// SPDX-License-Identifier: LGPL-2.1-or-later

// The live picture: zooming, panning, raw counts and the auto exposure region.

import { $, beginDrawing, isPressed, press } from './common.js';
import { findControl } from './controls.js';

const MAX_SCALE = 96;
const COUNTS_SCALE = 32; // from which a pixel has room for its count
const REGION = ['x', 'y', 'width', 'height'].map(name => `ae-region-${name}`);

const canvas = $('picture');
let frame = null;
let image = null;
let zoom = 0; // screen pixels for each of the frame's; less than fits means all
let centre = { x: 0, y: 0 };
let drag = null;
const fingers = new Map();

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

// Where the frame's corner is on the canvas, and its scale.
function place() {
  const { clientWidth: width, clientHeight: height } = canvas;
  const scale = Math.max(zoom, Math.min(width / frame.width, height / frame.height));
  const keepInside = (at, size, seen) => seen >= size ? size / 2 : clamp(at, seen / 2, size - seen / 2);
  centre = { x: keepInside(centre.x, frame.width, width / scale), y: keepInside(centre.y, frame.height, height / scale) };
  return { scale, left: width / 2 - centre.x * scale, top: height / 2 - centre.y * scale };
}

function toFrame({ offsetX, offsetY }) {
  const { scale, left, top } = place();
  return { x: clamp((offsetX - left) / scale, 0, frame.width), y: clamp((offsetY - top) / scale, 0, frame.height) };
}

export function getWantedView() {
  const columns = Math.round(Math.max(canvas.clientWidth, canvas.clientHeight) * devicePixelRatio);
  const options = { columns, clipping: Number(isPressed($('clipping'))) };
  // With no size, the view is the whole frame, even if that has grown.
  if (!frame || zoom < place().scale)
    return options;
  const from = toFrame({ offsetX: 0, offsetY: 0 });
  const to = toFrame({ offsetX: canvas.clientWidth, offsetY: canvas.clientHeight });
  const x = Math.floor(from.x), y = Math.floor(from.y);
  return { ...options, x, y, width: Math.ceil(to.x) - x, height: Math.ceil(to.y) - y };
}

function drawCounts(context, { scale, left, top }) {
  const { view, counts } = frame;
  Object.assign(context, { font: `${Math.min(scale / 3.2, 15)}px monospace`, textAlign: 'center', textBaseline: 'middle',
    fillStyle: '#fff', strokeStyle: '#000a', lineWidth: 3, lineJoin: 'round' });
  counts.forEach((count, index) => {
    const at = [left + (view.x + index % view.width + 0.5) * scale, top + (view.y + Math.floor(index / view.width) + 0.5) * scale];
    context.strokeText(count, ...at);
    context.fillText(count, ...at);
  });
}

function getRegion() {
  if (drag?.to) {
    const { from, to } = drag;
    return [Math.min(from.x, to.x), Math.min(from.y, to.y), Math.abs(to.x - from.x), Math.abs(to.y - from.y)].map(Math.floor);
  }
  const [x, y, width, height] = REGION.map(name => Number(findControl(name)?.value ?? 0));
  return x + y + width + height > 0 ? [x, y, width || frame.width - x, height || frame.height - y] : null;
}

function draw() {
  if (!frame)
    return;
  const context = beginDrawing(canvas);
  const placing = place();
  const { scale, left, top } = placing;
  const toCanvas = (x, y, width, height) => [left + x * scale, top + y * scale, width * scale, height * scale];
  const { view } = frame;
  const region = getRegion();

  context.imageSmoothingEnabled = scale < 2;
  context.drawImage(image, ...toCanvas(view.x, view.y, view.width, view.height));
  if (frame.counts && scale >= COUNTS_SCALE)
    drawCounts(context, placing);
  if (region) {
    Object.assign(context, { strokeStyle: '#ffc555', lineWidth: 2 });
    context.strokeRect(...toCanvas(...region));
  }
  $('zoom-fit').textContent = zoom < scale ? 'Fit' : scale < 4 ? `${Math.round(100 * scale)} %` : `${Math.round(scale)} ×`;
}

export async function showPicture(newFrame) {
  const newImage = Object.assign(new Image(), { src: newFrame.image });
  await newImage.decode();
  [frame, image] = [newFrame, newImage];
  $('waiting').hidden = true;
  $('region').hidden = !findControl(REGION[0]);
  draw();
}

// Keeps the pixel at `point` where it is.
function zoomBy(factor, point = centre) {
  if (!frame)
    return;
  const before = place().scale;
  zoom = Math.min(before * factor, MAX_SCALE);
  centre = { x: point.x + (centre.x - point.x) * before / zoom, y: point.y + (centre.y - point.y) * before / zoom };
  draw();
}

// The corner goes first, so that no step puts the region outside the frame.
async function setRegion([x, y, width, height]) {
  const values = width < 8 || height < 8 ? [0, 0, 0, 0] : [x, y, width, height];
  for (const [index, value] of [[0, 0], [1, 0], [2, values[2]], [3, values[3]], [0, values[0]], [1, values[1]]])
    await findControl(REGION[index]).set(value);
  REGION.forEach((name, index) => findControl(name).show(String(values[index]), Infinity));
}

function chooseRegion(choosing) {
  press($('region'), choosing);
  canvas.classList.toggle('choosing', choosing);
}

function measureSpread() {
  const [a, b] = fingers.values();
  return Math.hypot(a.offsetX - b.offsetX, a.offsetY - b.offsetY) || 1;
}

function pinch(event) {
  const before = measureSpread();
  fingers.set(event.pointerId, event);
  zoomBy(measureSpread() / before);
}

canvas.onpointerdown = event => {
  if (!frame)
    return;
  canvas.setPointerCapture(event.pointerId);
  fingers.set(event.pointerId, event);
  drag = fingers.size > 1 ? null : { from: toFrame(event), to: isPressed($('region')) ? toFrame(event) : null };
};
canvas.onpointermove = event => {
  if (fingers.size > 1 && fingers.has(event.pointerId))
    pinch(event);
  if (!drag)
    return;
  fingers.set(event.pointerId, event);
  const point = toFrame(event);
  if (drag.to)
    drag.to = point;
  else
    centre = { x: centre.x + drag.from.x - point.x, y: centre.y + drag.from.y - point.y };
  draw();
};
canvas.onpointerup = canvas.onpointercancel = event => {
  fingers.delete(event.pointerId);
  if (drag?.to)
    setRegion(getRegion());
  drag = null;
  chooseRegion(false);
};
canvas.onwheel = event => {
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.25 : 0.8, frame && toFrame(event));
};
canvas.ondblclick = event => zoomBy(3, frame && toFrame(event));
$('zoom-in').onclick = () => zoomBy(2);
$('zoom-out').onclick = () => zoomBy(0.5);
$('zoom-fit').onclick = () => { zoom = 0; draw(); };
$('zoom-pixels').onclick = () => { zoom = 1.5 * COUNTS_SCALE; draw(); };
$('clipping').onclick = () => press($('clipping'), !isPressed($('clipping')));
$('region').onclick = () => chooseRegion(!isPressed($('region')));
new ResizeObserver(draw).observe(canvas);
