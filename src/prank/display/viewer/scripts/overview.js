// The overview: all responses as a map, raw and filtered, with the suspect places marked.
const DOUBLE_CLICK = 1000;  // ms, with the drawing after the first click
const lastClick = { time: -Infinity, row: 0 };  // and the row that was open before it

function decibels(each) {
  return labels.map((_, row) => {
    const highest = new Float32Array(page.columns);
    let top = 0;
    for (let k = row * length; k < (row + 1) * length; k++) {
      const column = Math.floor((lineAt(k) * page.columns) / axis.length);
      highest[column] = Math.max(highest[column], size(each, k));
      top = Math.max(top, size(raw, k));
    }
    return Array.from(highest, (value) => (value && top ? 20 * Math.log10(value / top) : null));
  });
}

function suspectMarks({ suspects }) {
  const on = { yaxis: "y2", hoverinfo: "skip" }, peaks = suspects.filter((each) => each.kind !== "band");
  const spread = (chosen, pick) => chosen.flatMap((each) => each.rows.flatMap((row) => pick(each, row)));
  const bands = suspects.filter((each) => each.kind === "band");
  return [
    { ...on, name: "Suspect band", mode: "lines", line: { color: "rgba(255,255,255,0.6)", width: Math.min(1.5, 40 / labels.length) },
      x: spread(bands, (each) => [axis[each.first], axis[each.last], null]), y: spread(bands, (_, row) => [row, row, null]) },
    { ...on, name: "Suspect peak", mode: "markers", marker: { symbol: "x", size: 7, color: "white", line: { color: "black", width: 1 } },
      x: spread(peaks, (each) => axis[each.line]), y: spread(peaks, (_, row) => row) },
  ];
}

// The pointers lie above the plot, since Plotly would draw the maps anew to move them.
function movePointers() {
  const plot = byId("overview").getBoundingClientRect();
  const pointers = [...byId("overview").querySelectorAll(".nsewdrag")].map((area) => {
    const { left, top, height } = area.getBoundingClientRect(), down = (height * (state.row + 0.5)) / labels.length;
    return element("i", { style: `left: ${left - plot.left}px; top: ${top - plot.top + down}px` });
  });
  byId("pointers").replaceChildren(...pointers);
}

function drawOverview() {
  const result = results[state.overview - 1], both = result ? [raw, result] : [raw];
  const dx = (whole[1] - whole[0]) / page.columns, step = Math.ceil(labels.length / 5);
  const ticks = [...labels.keys()].filter((row) => row % step === 0), rowOf = ({ points }) => Math.round(points[0].y);
  const maps = both.map((each, k) => ({ type: "heatmap", z: (each.map ??= decibels(each)), x0: whole[0] + dx / 2, dx,
    yaxis: k ? "y2" : "y", coloraxis: "coloraxis", hoverinfo: "none" }));
  const side = (text, domain) => titled(shortened(text, 16), { domain, range: [labels.length - 0.5, -0.5], automargin: true, fixedrange: true, zeroline: false,
    ticklabelstandoff: 8, tickvals: ticks, ticktext: ticks.map((row) => plain(shortened(labels[row], 17))) });
  const lowest = raw.map.map((row) => Math.min(least(row), 0)).sort((a, b) => a - b);
  const text = result?.suspects.length ? "All responses. Suspect: ✕ a peak, ― a band" : "All responses";
  return draw("overview", text, [...maps, ...(result ? suspectMarks(result) : [])], {
    title: { text, font: { size: 12 } }, xaxis: frequencyAxis(result ? "y2" : "y"),
    yaxis: side("Raw", [result ? 0.52 : 0, 1]), yaxis2: side(result?.name ?? "", [0, 0.48]),
    coloraxis: { colorscale: "Viridis", cmin: lowest[lowest.length >> 1] - 10, cmax: 0,
      colorbar: { thickness: 8, title: { text: "dB re the raw peak", side: "right" } } },
  }, { ...zooming("overview"),
    click: (event) => {
      if (event.event.detail > 1) return;
      if (performance.now() - lastClick.time > DOUBLE_CLICK) lastClick.row = state.row;
      lastClick.time = performance.now();
      update({ row: rowOf(event), place: null });
    },
    doubleclick: () => update({ row: performance.now() - lastClick.time < DOUBLE_CLICK ? lastClick.row : state.row, band: whole, place: null }),  // its first click chose a row
    hover: (event) => tell(`Click to open ${labels[rowOf(event)]}`),
    unhover: () => tell(),
  }).then(movePointers);
}
