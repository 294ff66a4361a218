// What content.py packed, and the state of the page. A user's text goes through textContent, or `plain` for Plotly.
"use strict";
const byId = (id) => document.getElementById(id);
const page = JSON.parse(byId("content").textContent);

function unpacked(text, Kind = Float32Array) {
  if (!text) return null;
  if (Uint8Array.fromBase64) return new Kind(Uint8Array.fromBase64(text).buffer);  // only new browsers have this quick way
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = binary.charCodeAt(k);
  return new Kind(bytes.buffer);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const { axis, labels, series, modes } = page, [raw, ...results] = series.filter((each) => !each.isFit);
const fit = series.find((each) => each.isFit), advised = results.find((each) => each.isAdvised);
for (const each of series) {
  [each.values, each.uncertainty] = [unpacked(each.values), unpacked(each.uncertainty)];
}
const lines = unpacked(page.lines, Uint32Array), coherence = unpacked(page.coherence);
const length = raw.values.length / 2 / labels.length, whole = [axis[0], axis.at(-1)];

// The controls and the plots are both drawn from this, so they agree. Only `update` changes it.
const state = {
  tab: modes?.comeFirst ? "modes" : page.frame ? "points" : "responses",
  row: modes?.comeFirst ? modes.row : 0,
  band: whole,
  shown: series.map((each) => each === raw || each === advised || (each === fit && modes.comeFirst)),
  overview: advised ? series.indexOf(advised) : 0,
  place: null,  // the first and the last line that a link has led to
  mode: Math.max(modes?.rows.findIndex((each) => !each.doubtful) ?? 0, 0),
  worst: false, unwrap: false, removed: false, uncertainty: true,
};
const shown = (among = series) => among.filter((each) => state.shown[series.indexOf(each)]);
const showing = (...wanted) => series.map((each, k) => state.shown[k] || wanted.includes(each));
const around = (low, high, margin) => [Math.max(low - margin, whole[0]), Math.min(high + margin, whole[1])];

// An index counts through the lines of all responses. Values hold a real and an imaginary part for each.
const indices = (row) => Array.from({ length }, (_, k) => row * length + k);
const lineAt = (k) => (lines ? lines[k] : k % length);
const size = ({ values }, k) => Math.sqrt(values[2 * k] ** 2 + values[2 * k + 1] ** 2);
const phase = ({ values }, k) => (Math.atan2(values[2 * k + 1], values[2 * k]) * 180) / Math.PI;
const inBand = (k) => state.band[0] <= axis[lineAt(k)] && axis[lineAt(k)] <= state.band[1];
const inPlace = (k) => state.place !== null && state.place[0] <= lineAt(k) && lineAt(k) <= state.place[1];
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

// The lines at 0 Hz and unexcited lines set no range, unless a link names them or the band holds nothing else.
const ignored = new Set(page.ignored);
function telling(all) {
  const visible = all.filter(inBand), kept = visible.filter((k) => !ignored.has(lineAt(k)) || inPlace(k));
  return kept.length ? kept : visible;
}
