// Draws what content.py packed. A user's text goes through textContent, or `plain` for Plotly.
"use strict";
const byId = (id) => document.getElementById(id);
const page = JSON.parse(byId("content").textContent);
const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function unpacked(text, Kind = Float32Array) {
  if (!text) return null;
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = binary.charCodeAt(k);
  return new Kind(bytes.buffer);
}

const { axis, labels, series } = page, [raw, ...results] = series.filter((each) => !each.isFit);
for (const each of series) {
  [each.values, each.uncertainty] = [unpacked(each.values), unpacked(each.uncertainty)];
}
const lines = unpacked(page.lines, Uint32Array), coherence = unpacked(page.coherence);
const length = raw.values.length / 2 / labels.length, whole = [axis[0], axis.at(-1)];
const state = { row: 0, band: whole, order: [...labels.keys()] };
const HINT = "Click the overview, or use the arrow keys. Drag across a plot to zoom.";
const CONFIG = { responsive: true, displaylogo: false, modeBarButtons: [["toImage"]], doubleClick: false, showTips: false };
const DASHES = ["solid", "dash", "dashdot", "longdash"];  // for further runs of one method
const LOOK = { font: { size: 11 }, showlegend: false, margin: { l: 64, r: 8, t: 22, b: 36 } };

// Places count through all responses. Values hold a real and an imaginary part for each.
const places = (row) => Array.from({ length }, (_, k) => row * length + k);
const lineAt = (k) => (lines ? lines[k] : k % length);
const size = ({ values }, k) => Math.hypot(values[2 * k], values[2 * k + 1]);
const phase = ({ values }, k) => (Math.atan2(values[2 * k + 1], values[2 * k]) * 180) / Math.PI;
const removed = ({ values }, k) =>
  Math.hypot(raw.values[2 * k] - values[2 * k], raw.values[2 * k + 1] - values[2 * k + 1]);
const inBand = (k) => state.band[0] <= axis[lineAt(k)] && axis[lineAt(k)] <= state.band[1];
// The lines at 0 Hz and unexcited lines are drawn, but set no range unless the band holds nothing else.
const ignored = new Set(page.ignored);
function telling(all) {
  const visible = all.filter(inBand), kept = visible.filter((k) => !ignored.has(lineAt(k)));
  return kept.length ? kept : visible;
}
function phases(each, all) {
  let last = 0;
  return all.map((k) => {
    if (!size(each, k)) return null;
    const turns = switches.unwrap.checked ? Math.round((last - phase(each, k)) / 360) : 0;
    return (last = phase(each, k) + 360 * turns);
  });
}
const titled = (text, more) => ({ title: { text: plain(text), standoff: 6 }, exponentformat: "power", ...more });
const stroke = (each, more) => ({ color: each.colour, width: each === raw ? 2 : 1.3, dash: DASHES[(each.run ?? 0) % DASHES.length], ...more });
const shown = () => series.filter((each) => each.box.checked);

function decibels(each) {
  return labels.map((_, row) => {
    const all = places(row), top = all.reduce((most, k) => Math.max(most, size(raw, k)), 0);
    const highest = new Float32Array(page.columns);
    for (const k of all) {
      const column = Math.floor((lineAt(k) * page.columns) / axis.length);
      highest[column] = Math.max(highest[column], size(each, k));
    }
    return Array.from(highest, (value) => (value && top ? 20 * Math.log10(value / top) : null));
  });
}

function marks({ suspects }) {
  const on = { yaxis: "y2", hoverinfo: "skip" }, peaks = suspects.filter((each) => each.kind !== "band");
  const spread = (chosen, pick) => chosen.flatMap((each) => each.rows.flatMap((row) => pick(each, row)));
  const bands = suspects.filter((each) => each.kind === "band");
  return [
    { ...on, mode: "lines", line: { color: "rgba(255,255,255,0.6)", width: Math.min(1.5, 40 / labels.length) },
      x: spread(bands, (each) => [axis[each.first], axis[each.last], null]), y: spread(bands, (_, row) => [row, row, null]) },
    { ...on, mode: "markers", marker: { symbol: "x", size: 7, color: "white", line: { color: "black", width: 1 } },
      x: spread(peaks, (each) => axis[each.line]), y: spread(peaks, (_, row) => row) },
  ];
}

const pointer = () => (results.length ? ["y", "y2"] : ["y"]).map((yref) => (
  { yref, xref: "paper", x: 0, y: state.row, ax: -9, ay: 0, text: "", arrowhead: 2, arrowwidth: 2, arrowcolor: "#c00" }));

function drawOverview() {
  const result = results[byId("method").selectedIndex], both = result ? [raw, result] : [raw];
  const dx = (whole[1] - whole[0]) / page.columns, step = Math.ceil(labels.length / 5);
  const ticks = [...labels.keys()].filter((row) => row % step === 0);
  const maps = both.map((each, k) => ({ type: "heatmap", z: (each.map ??= decibels(each)), x0: whole[0] + dx / 2, dx,
    yaxis: k ? "y2" : "y", coloraxis: "coloraxis", hoverinfo: "none" }));
  const side = (text, domain) => titled(text, { domain, range: [labels.length - 0.5, -0.5], automargin: true, fixedrange: true, zeroline: false,
    ticklabelstandoff: 8, tickvals: ticks, ticktext: ticks.map((row) => plain(labels[row].replace(/^(.{7}).{2,}(.{8})$/su, "$1…$2"))) });
  const lowest = raw.map.map((row) => row.reduce((least, value) => Math.min(least, value), 0)).sort((a, b) => a - b);
  const legend = result?.suspects.length ? "All responses. Suspect: ✕ a peak, ― a band" : "All responses";
  return Plotly.react("overview", [...maps, ...(result ? marks(result) : [])], { ...LOOK, annotations: pointer(),
    title: { text: legend, font: { size: 12 } },
    xaxis: titled(page.axisTitle, { range: [...state.band], anchor: result ? "y2" : "y", exponentformat: "none", zeroline: false }),
    yaxis: side("Raw", [result ? 0.52 : 0, 1]), yaxis2: side(result?.name ?? "", [0, 0.48]),
    coloraxis: { colorscale: "Viridis", cmin: lowest[lowest.length >> 1] - 10, cmax: 0,
      colorbar: { thickness: 8, title: { text: "dB re the raw peak", side: "right" } } },
  }, CONFIG);
}

function drawResponse() {
  const all = places(state.row), x = all.map((k) => axis[lineAt(k)]), unit = page.units[state.row];
  const curve = (name, yaxis, value, line, format = ".5g") => ({ x, y: all.map(value), yaxis, line, mode: "lines",
    name: plain(name), hovertemplate: `%{y:${format}}` });
  const traces = [], seen = telling(all).flatMap((k) => shown().map((each) => size(each, k))).filter(Boolean);
  for (const each of results.filter((each) => each.box.checked && switches.removed.checked)) {
    traces.push(curve(`Removed by ${each.name}`, "y", (k) => removed(each, k) || null, stroke(each, { width: 0.6, dash: "dot" })));
    const sizes = telling(all).map((k) => removed(each, k)).filter(Boolean).sort((a, b) => a - b);
    if (sizes.length) seen.push(sizes[Math.floor(sizes.length / 10)], sizes.at(-1));
  }
  const [low, high] = seen.length ? [seen.reduce((a, b) => Math.min(a, b)) / 1.5, seen.reduce((a, b) => Math.max(a, b)) * 1.5] : [0.1, 10];
  for (const each of shown()) {
    if (each.uncertainty && switches.uncertainty.checked) {
      const edge = (sign) => (k) => Math.max(size(each, k) + sign * page.bandWidth * each.uncertainty[k], low / 10);
      traces.push({ ...curve("", "y", edge(-1), { width: 0 }), hovertemplate: null, hoverinfo: "skip" });
      traces.push({ ...curve("Uncertainty", "y", edge(1), { width: 0, color: each.colour }), fill: "tonexty",
        fillcolor: `${each.colour}40`, customdata: all.map((k) => each.uncertainty[k]), hovertemplate: "%{customdata:.2g}" });
    }
    traces.push(curve(each.name, "y", (k) => size(each, k) || null, stroke(each)));
    const angles = phases(each, all);
    traces.push(curve(`${each.name}, phase`, "y2", (_, place) => angles[place], stroke(each), ".1f"));
  }
  if (coherence) traces.push(curve("Coherence", "y3", (k) => coherence[k], { color: page.coherenceColour, width: 1 }, ".3f"));
  const suspects = shown().flatMap((each) => (each.suspects ?? []).filter(({ rows }) => rows.includes(state.row))
    .map(({ first, last, kind }) => ({ type: "rect", yref: "paper", x0: axis[first], x1: axis[last], y1: 1, layer: "below",
      y0: kind === "band" ? 0.988 : 0, fillcolor: each.colour, opacity: kind === "band" ? 0.5 : 0.15, line: { width: 1, color: each.colour } })));
  const modes = page.modes.map(({ frequency, doubtful }, k) => ({ type: "line", yref: "paper", x0: frequency, x1: frequency, y0: 0, y1: 1 - 0.03 * (k % 3),
    layer: "below", line: { width: 1, color: "#777", dash: doubtful ? "dot" : "solid" },
    label: { text: `${k + 1}${doubtful ? "?" : ""}`, textposition: "end", textangle: 0, xanchor: "left", yanchor: "top" } }));
  const bottom = coherence ? 0.17 : 0;
  return Plotly.react("response", traces, { ...LOOK, shapes: [...suspects, ...modes], hovermode: "x unified", hoversubplots: "axis",
    title: { text: plain(labels[state.row]) + (suspects.length ? " (shaded where suspect)" : ""), font: { size: 13 } },
    xaxis: titled(page.axisTitle, { range: [...state.band], anchor: coherence ? "y3" : "y2", exponentformat: "none", hoverformat: ".7~g", zeroline: false }),
    yaxis: titled(`Magnitude [${unit}]`, { type: "log", domain: [bottom + 0.27, 1], range: [low, high].map(Math.log10),
      fixedrange: true, ...(high > 100 * low ? { dtick: 1 } : {}) }),
    yaxis2: titled("Phase [°]", { domain: [bottom, bottom + 0.24], fixedrange: true, zeroline: false,
      ...(switches.unwrap.checked ? { autorange: true } : { range: [-195, 195], dtick: 180 }) }),
    yaxis3: titled("Coherence [–]", { domain: [0, 0.14], range: [0, 1.05], dtick: 0.5, fixedrange: true, zeroline: false }),
  }, CONFIG);
}

// Raw values beyond so many times the largest result would shrink the circles to a dot.
const NYQUIST_REACH = 1.5;

// How far both axes reach from zero, or 0 where all values should set the ranges.
function nyquistReach(visible) {
  const largest = (curves) => curves.reduce((most, each) => visible.reduce((top, k) => Math.max(top, size(each, k)), most), 0);
  const reach = NYQUIST_REACH * largest(results.filter((each) => each.box.checked));
  return largest(shown()) > reach ? reach : 0;
}

function drawNyquist() {
  const visible = telling(places(state.row)), unit = page.units[state.row];
  const traces = shown().map((each) => ({ name: plain(each.name), line: stroke(each), marker: { size: 4 },
    mode: visible.length < 200 ? "lines+markers" : "lines",
    x: visible.map((k) => each.values[2 * k]), y: visible.map((k) => each.values[2 * k + 1]),
    customdata: visible.map((k) => axis[lineAt(k)]), hovertemplate: "%{x:.4g}, %{y:.4g} at %{customdata:.7~g}" }));
  // Each axis gets a range of its own, since Plotly changes it in place.
  const reach = nyquistReach(visible), range = () => (reach ? { range: [-reach, reach] } : {});
  return Plotly.react("nyquist", traces, { ...LOOK, title: { text: "Nyquist plot of the visible band", font: { size: 12 } },
    xaxis: titled(`Real [${unit}]`, range()),
    yaxis: titled(`Imaginary [${unit}]`, { scaleanchor: "x", automargin: true, ...range() }),
  }, { ...CONFIG, doubleClick: "autosize" });
}

const drawDetails = () => Promise.all([drawResponse(), drawNyquist()]);

function select(row) {
  byId("label").value = state.row = row;
  Plotly.relayout("overview", { annotations: pointer() });
  drawDetails();
}

function zoom(band) {
  state.band = band;
  drawOverview();
  drawDetails();
}

function move(step) {
  select(state.order.at((state.order.indexOf(state.row) + step) % labels.length));
}

function list() {
  state.order = byId("worst").checked ? page.worstFirst : [...labels.keys()];
  byId("label").replaceChildren(...state.order.map((row) => new Option(labels[row], row)));
}

function addSwitch(name, checked, colour = "transparent", offered = true) {
  const label = document.createElement("label"), box = document.createElement("input");
  Object.assign(box, { type: "checkbox", checked, onchange: drawDetails });
  label.append(box, ` ${name}`);
  label.style.borderColor = colour;
  if (offered) byId("switches").append(label);
  return box;
}

// The parts of a text, in which each frequency is a link to it, and to the response named after it.
function linked(text) {
  const parts = [];
  let end = 0;
  for (const found of text.matchAll(/(\d[\d.]*(?:e[+-]\d+)?)(?: to (\d[\d.]*(?:e[+-]\d+)?))? Hz/g)) {
    const [low, high] = [Number(found[1]), Number(found[2] ?? found[1])];
    const margin = Math.max((high - low) / 4, 30 * (axis[1] - axis[0]));
    if (!(high >= whole[0] && low <= whole[1])) continue;
    const rest = text.slice(found.index + found[0].length).match(/^ in the responses? (.*)/s)?.[1] ?? "";
    const [row] = [...labels.keys()].filter((k) => rest.startsWith(labels[k])).sort((a, b) => labels[b].length - labels[a].length);
    const onclick = (event) => {
      event.preventDefault();
      byId("label").value = state.row = row ?? state.row;
      zoom([Math.max(low - margin, whole[0]), Math.min(high + margin, whole[1])]);
    };
    parts.push(text.slice(end, found.index), Object.assign(document.createElement("a"), { href: "#", textContent: found[0], onclick }));
    end = found.index + found[0].length;
  }
  return [...parts, text.slice(end)];
}

function paragraph(text) {
  const element = document.createElement("p");
  element.append(...linked(text));
  return element;
}

const advised = results.find((each) => each.isAdvised);
for (const each of series) each.box = addSwitch(each.name, !advised || each === advised || !results.includes(each), each.colour);
const switches = {
  unwrap: addSwitch("Unwrap the phase", false),
  removed: addSwitch("Removed part", false, undefined, results.length > 0),
  uncertainty: addSwitch(`± ${page.bandWidth} uncertainties`, true, undefined, results.some((each) => each.uncertainty)),
};
[byId("note").textContent, byId("status").textContent] = [page.note, HINT];
byId("verdict").append(...linked(page.verdict));
byId("method").append(...results.map((each) => new Option(each.name)));
byId("method").selectedIndex = Math.max(results.findIndex((each) => (advised ? each === advised : each.suspects.length)), 0);
byId("method").parentElement.hidden = results.length < 2;
byId("warnings").append(...page.warnings.map(paragraph));
byId("warnings").hidden = page.warnings.length === 0;
byId("warnings").ontoggle = () => window.dispatchEvent(new Event("resize"));
byId("whole").onclick = () => zoom(whole);
byId("method").onchange = drawOverview;
byId("label").onchange = (event) => select(Number(event.target.value));
byId("worst").onchange = () => { list(); select(byId("worst").checked ? state.order[0] : state.row); };
[byId("previous").onclick, byId("next").onclick] = [() => move(-1), () => move(1)];
document.onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step || event.altKey) return;
  event.preventDefault();
  move(step);
};
list();
Promise.all([drawOverview(), drawDetails()]).then(() => {
  const rowOf = ({ points }) => Math.round(points[0].y);
  byId("overview").on("plotly_click", (event) => select(rowOf(event)));
  byId("overview").on("plotly_hover", (event) => { byId("status").textContent = `Click to open ${labels[rowOf(event)]}`; });
  byId("overview").on("plotly_unhover", () => { byId("status").textContent = HINT; });
  for (const plot of ["overview", "response"].map(byId)) {
    plot.on("plotly_doubleclick", () => zoom(whole));
    plot.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) zoom([...plot.layout.xaxis.range]);
    });
  }
  document.body.dataset.ready = "true";
});
