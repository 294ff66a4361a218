// One response over frequency: its magnitude, its phase and its coherence.
const HEADROOM = 1.5;  // between the curves and the ends of the magnitude's axis
const LETTER_WIDTH = 8;  // pixels, in a title
const removed = ({ values }, k) => Math.hypot(raw.values[2 * k] - values[2 * k], raw.values[2 * k + 1] - values[2 * k + 1]);
const nearest = (angle, target) => angle + 360 * Math.round((target - angle) / 360);

// Noise would give each curve other turns. So only the smoothest is unwrapped, and the others stay within half a turn of it.
function phases(each, all) {
  const guide = shown(results).find((result) => result === advised) ?? shown(results)[0] ?? shown()[0];
  let last = 0;
  return all.map((k) => {
    if (size(guide, k)) last = nearest(phase(guide, k), last);
    if (!size(each, k)) return null;
    return state.unwrap ? nearest(phase(each, k), last) : phase(each, k);
  });
}

// The sizes that set the range. A result that dives under all raw values at an end of the band has no valley there.
function rangeSizes(each, seen) {
  const floor = least(seen.map((k) => size(raw, k)).filter(Boolean));
  const sizes = seen.map((k) => Math.max(size(each, k), Math.min(each.uncertainty?.[k] ?? 0, floor))).filter(Boolean);
  const first = sizes.findIndex((value) => value >= floor), last = sizes.findLastIndex((value) => value >= floor);
  return first < 0 ? sizes : sizes.slice(first, last + 1);
}

function magnitudeRange(seen) {
  const data = shown([raw, ...results]);
  const sizes = (data.length ? data : shown()).flatMap((each) => rangeSizes(each, seen));
  if (data.length && shown().includes(fit)) sizes.push(most(seen.map((k) => size(fit, k))));
  for (const each of state.removed ? shown(results) : []) {
    const parts = seen.map((k) => removed(each, k)).filter(Boolean).sort((a, b) => a - b);
    if (parts.length) sizes.push(parts[Math.floor(parts.length / 10)], parts.at(-1));
  }
  const all = [...sizes, ...seen.filter(inPlace).flatMap((k) => data.map((each) => size(each, k)))].filter((each) => each > 0);
  return all.length ? [least(all) / HEADROOM, most(all) * HEADROOM] : [0.1, 10];
}

function suspectStrips() {
  return shown(results).flatMap((each) => each.suspects.filter(({ rows }) => rows.includes(state.row))
    .map(({ first, last, kind }, k, all) => strip(axis[first], axis[last], each.colour,
      { name: plain(`Suspect ${kind === "band" ? "band" : "peak"} of ${each.name}`), showlegend: k === all.findIndex((other) => (other.kind === "band") === (kind === "band")),
        y0: kind === "band" ? 0.988 : 0, opacity: kind === "band" ? 0.5 : 0.15, line: { width: 1, color: each.colour } })));
}

function drawResponse() {
  const all = indices(state.row), x = all.map((k) => axis[lineAt(k)]), label = labels[state.row];
  const curve = (name, yaxis, y, line, format = ".5g") => ({ x, y, yaxis, line, mode: "lines", name: plain(name),
    hovertemplate: `%{y:${format}}`, showlegend: yaxis !== "y2" });
  const traces = [], angles = [], [low, high] = magnitudeRange(telling(all));
  for (const each of state.removed ? shown(results) : []) {
    traces.push(curve(`Removed by ${each.name}`, "y", all.map((k) => removed(each, k) || null), stroke(each, { width: 0.6, dash: "dot" })));
  }
  for (const each of shown()) {
    if (each.uncertainty && state.uncertainty) {
      const edge = (sign) => all.map((k) => Math.max(size(each, k) + sign * page.bandWidth * each.uncertainty[k], low / 10));
      traces.push({ ...curve("", "y", edge(-1), { width: 0 }), hovertemplate: null, hoverinfo: "skip", showlegend: false });
      traces.push({ ...curve("Uncertainty", "y", edge(1), { width: 0, color: each.colour }), fill: "tonexty",
        fillcolor: `${each.colour}40`, customdata: all.map((k) => each.uncertainty[k]), hovertemplate: "%{customdata:.2g}" });
    }
    const own = phases(each, all);
    traces.push(curve(each.name, "y", all.map((k) => size(each, k) || null), stroke(each)));
    traces.push(curve(`${each.name}, phase`, "y2", own, stroke(each), ".1f"));
    angles.push(own.filter((angle, k) => angle !== null && inBand(all[k])));
  }
  if (coherence) traces.push(curve("Coherence", "y3", all.map((k) => coherence[k]), { color: page.coherenceColour, width: 1 }, ".3f"));
  const suspects = suspectStrips(), remark = suspects.length ? " (shaded where suspect)" : "";
  const place = [...new Set(state.place ?? [])].map((line, k) => (
    { name: "Linked place", showlegend: k === 0, type: "line", yref: "paper", x0: axis[line], x1: axis[line], y0: 0, y1: 1, layer: "below", line: { width: 1, color: "#c00", dash: "dash" } }));
  const room = byId("response").clientWidth / LETTER_WIDTH - remark.length, bottom = coherence ? 0.17 : 0;
  const turns = state.unwrap && angles.flat().length ? { range: [least(angles.flat()) - 15, most(angles.flat()) + 15] } : { range: [-195, 195], dtick: 180 };
  return draw("response", label + remark, traces, { hovermode: "x unified", hoversubplots: "axis",
    shapes: [...suspects, ...place, ...(shown().includes(fit) ? modeMarks() : [])],
    title: { text: plain(shortened(label, room)) + remark, font: { size: 13 } },
    xaxis: frequencyAxis(coherence ? "y3" : "y2"),
    yaxis: logAxis(`Magnitude [${page.units[state.row]}]`, low, high, { domain: [bottom + 0.28, 1] }),
    yaxis2: titled("Phase [°]", { domain: [bottom, bottom + 0.24], fixedrange: true, zeroline: false, exponentformat: "none", ...turns }),
    yaxis3: titled("Coh. [–]", { domain: [0, 0.13], range: [0, 1.05], dtick: 0.5, fixedrange: true, zeroline: false }),
  }, zooming("response"));
}
