// SPDX-License-Identifier: LGPL-2.1-or-later

const NOTE_MS = 5000;

export const $ = id => document.getElementById(id);

// Children that are strings become text, never markup.
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export async function call(name, request = {}) {
  const response = await fetch(name, { method: 'POST', body: JSON.stringify(request) });
  const reply = await response.json();
  if (reply.error)
    throw new Error(reply.error);
  return reply;
}

export function makeMessage(text, level = 'warning') {
  return make('p', { className: `message ${level}`, title: 'Click to dismiss', onclick: event => event.target.remove() }, text);
}

export function announce(text, level) {
  const message = makeMessage(text, level);
  $('messages').prepend(message);
  $('messages').querySelectorAll(`.${level}`)[3]?.remove();
  if (level === 'note')
    setTimeout(() => message.remove(), NOTE_MS);
}

export const isPressed = button => button.getAttribute('aria-pressed') === 'true';
export const press = (button, pressed) => button.setAttribute('aria-pressed', pressed);

// Gives a canvas one pixel for each of the screen's, and clears it.
export function beginDrawing(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const context = canvas.getContext('2d');
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
