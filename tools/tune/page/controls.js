// SPDX-License-Identifier: LGPL-2.1-or-later

// A control for each property that the server describes.

import { $, announce, call, make, makeMessage } from './common.js';

const SLIDER_STEPS = 1000;
// A warning that names no control, and comes so soon after a change, is about that change.
const BLAME_MS = 3000;

// Only for the order and the wording: a property that is not named here gets its control too.
const FIRST = ['ae-enable', 'exposure-time', 'analogue-gain', 'digital-gain', 'ae-target'];
const SECTION_TITLES = { ae: 'Auto exposure' };

const controls = [];
let lastChanged = null;
let framePeriodUs = 0;

export const findControl = name => controls.find(control => control.name === name);

class Control {
  constructor(group, description) {
    Object.assign(this, description, { group, changedAt: -Infinity });
    const id = `${group.name}::${this.name}`;
    const range = 'min' in this && !this.lock ? `${this.min} to ${this.max}. ` : '';
    const help = `${range}${this.help}. ${this.lock ?? ''}`;
    this.input = this.makeInput();
    this.input.id = id;
    this.input.oninput = () => this.isBeingTyped = true;
    for (const event of ['change', 'blur'])
      this.input.addEventListener(event, () => this.isBeingTyped = false);
    this.slider = 'min' in this && !this.lock && (this.everyday || this.max - this.min <= 4096) ? this.makeSlider() : '';
    this.row = make('div', { className: 'control' },
      make('label', { htmlFor: id, title: `Default: ${this.default}` }, this.name), this.input, this.slider,
      make('p', { className: 'help', title: help, onclick: ({ target }) => target.classList.toggle('whole') }, help));
  }

  makeInput() {
    if (this.lock)
      return make('output', {});
    const onchange = () => this.set(this.read());
    switch (this.type) {
      case 'switch':
        return make('input', { type: 'checkbox', onchange });
      case 'choice':
        return make('select', { onchange }, ...this.choices.map(choice => make('option', {}, choice)));
      case 'flags':
        return make('div', { className: 'flags', onchange },
          ...this.choices.map(value => make('label', {}, make('input', { type: 'checkbox', value }), value)));
      case 'text':
        return make('input', { type: 'text', spellcheck: false, onchange });
      default:
        return make('input', { type: 'number', min: this.min, max: this.max, step: this.type === 'real' ? 'any' : 1, onchange });
    }
  }

  // Wide ranges are logarithmic, and no exposure outlasts a frame.
  sliderScale() {
    const isExposure = this.name.endsWith('exposure-time') && framePeriodUs;
    const max = isExposure ? Math.min(this.max, Math.max(framePeriodUs, this.value)) : this.max;
    const offset = this.min > 0 ? 0 : 1 - this.min;
    const isWide = (max + offset) / (this.min + offset) > 100;
    const [to, from] = isWide ? [x => Math.log(x + offset), x => Math.exp(x) - offset] : [x => x, x => x];
    const span = to(max) - to(this.min);
    return {
      position: value => (to(value) - to(this.min)) / span * SLIDER_STEPS,
      value: position => Math.min(Math.max(from(to(this.min) + span * position / SLIDER_STEPS), this.min), max),
    };
  }

  makeSlider() {
    const oninput = () => {
      const value = this.sliderScale().value(this.slider.value);
      this.input.value = this.type === 'real' ? Number(value.toPrecision(4)) : Math.round(value);
      this.set(this.input.value);
    };
    return make('input', { type: 'range', max: SLIDER_STEPS, ariaLabel: this.name, oninput });
  }

  read() {
    if (this.type === 'flags')
      return [...this.input.querySelectorAll(':checked')].map(box => box.value).join('+') || '0';
    return this.type === 'switch' ? this.input.checked : this.input.value;
  }

  // While one value is on its way, only the newest of the next ones waits.
  async set(value) {
    this.row.querySelector('.message')?.remove();
    this.changedAt = performance.now();
    lastChanged = this;
    this.wanted = String(value);
    if (this.sending)
      return;
    this.sending = true;
    for (let sent; sent !== this.wanted;) {
      sent = this.wanted;
      await call('set', { group: this.group.name, name: this.name, value: sent }).catch(error => this.warn(error.message));
    }
    this.sending = false;
    this.changedAt = performance.now();
  }

  // `askedAt` tells whether the value can know of the last change.
  show(value, askedAt) {
    if (this.sending || askedAt < this.changedAt)
      return;
    const text = this.type === 'real' ? String(Number(Number(value).toPrecision(6))) : value;
    this.value = value;
    this.row.classList.toggle('changed', value !== this.default && !this.lock);
    if (this.slider && !this.slider.matches(':active'))
      this.slider.value = this.sliderScale().position(Number(value));
    if (this.lock)
      this.input.textContent = value;
    else if (this.type === 'switch')
      this.input.checked = value === 'true';
    else if (this.type === 'flags')
      this.input.querySelectorAll('input').forEach(box => box.checked = value.split('+').includes(box.value));
    else if (!this.isBeingTyped && this.input.value !== text) // writing would drop the selection
      this.input.value = text;
  }

  warn(text, level) {
    this.row.querySelector('.message')?.remove();
    this.row.append(makeMessage(text, level));
    for (let parent = this.row; (parent = parent.parentElement.closest('details'));)
      parent.open = true;
    this.row.scrollIntoView({ block: 'nearest' });
  }
}

// Three names that begin alike make a section. Of the rest, what a GstControlSource may drive is on top.
function sectionOf(control, all) {
  const prefixOf = ({ name }) => name.split('-')[0];
  const prefix = prefixOf(control);
  if (control.lock)
    return 'Fixed';
  if (all.length <= 8 || FIRST.includes(control.name))
    return '';
  if (all.filter(other => !other.lock && prefixOf(other) === prefix).length >= 3)
    return SECTION_TITLES[prefix] ?? prefix[0].toUpperCase() + prefix.slice(1);
  return control.everyday ? '' : 'More';
}

function makeGroup(group, open) {
  const own = group.controls.map(description => new Control(group, description));
  const rank = section => ({ '': 0, More: 2, Fixed: 3 })[section] ?? 1;
  const sections = [...new Set(own.map(control => sectionOf(control, own)))].sort((a, b) => rank(a) - rank(b));
  const place = ({ name }) => [...FIRST, name].indexOf(name);
  controls.push(...own);
  own.sort((a, b) => place(a) - place(b));
  return make('details', { className: 'card', open, hidden: own.length === 0 },
    make('summary', {}, group.title, ' ', make('small', {}, group.name)),
    ...sections.map(section => {
      const rows = own.filter(control => sectionOf(control, own) === section).map(control => control.row);
      return section ? make('details', {}, make('summary', {}, section), ...rows) : make('div', {}, ...rows);
    }));
}

export function showControls(groups, fps, askedAt) {
  if (controls.length === 0)
    $('controls').append(...groups.map((group, index) => makeGroup(group, index === 0)));
  // The measured rate wavers, and the sliders should not.
  if (fps > 0 && Math.abs(framePeriodUs * fps / 1e6 - 1) > 0.25)
    framePeriodUs = 1e6 / fps;
  groups.flatMap(group => group.controls).forEach(({ value }, index) => controls[index].show(value, askedAt));
}

export function showMessage({ element, level, text }) {
  const words = text.split(/[^\w-]+/);
  const own = controls.filter(control => control.group.element === element);
  const recent = own.includes(lastChanged) && performance.now() - lastChanged.changedAt < BLAME_MS;
  const named = [lastChanged, ...own].find(control => own.includes(control) && control.name === words[0]);
  const control = named ?? (recent ? lastChanged : null);
  if (control)
    control.warn(text, level);
  else
    announce(element ? `${element}: ${text}` : text, level);
}

$('search').oninput = () => {
  const wanted = $('search').value.toLowerCase();
  for (const { row, name, help } of controls)
    row.hidden = !`${name} ${help}`.toLowerCase().includes(wanted);
  $('controls').querySelectorAll('details').forEach((details, index) => {
    details.hidden = !details.querySelector('.control:not([hidden])');
    details.open = wanted !== '' || index === 0;
  });
};
