// The modes as a table, as marks over frequency, as a stabilisation diagram, and as a MAC matrix.
const MODE_COLOUR = "#777", UNEXPLAINED_OPACITY = 0.25;

function chooseMode(mode) {
  update({ mode, band: modes.rows[mode].band, place: null, shown: showing(raw, fit, series[modes.series]) });
}

// Only the table scrolls, and not the page around it. A hidden one cannot, so it follows when its tab opens.
function revealChosenMode() {
  for (const table of ["modes", "mac"].map(byId).filter((each) => each.offsetHeight)) {
    const row = table.tBodies[0].rows[state.mode], box = table.closest(".scrolls"), top = table.offsetTop + row.offsetTop;
    box.scrollTop = Math.min(Math.max(box.scrollTop, top + row.offsetHeight - box.clientHeight), top - table.tHead.offsetHeight);
  }
}

const macName = (each) => `${each.name}${each.note ? " *" : ""}`;

function saveMac() {
  const names = modes.rows.map((each) => plain(macName(each))), side = { type: "category", automargin: true };
  const map = { type: "heatmap", z: modes.mac, x: names, y: names, zmin: 0, zmax: 1, colorscale: [[0, "white"], [1, "#084594"]], texttemplate: names.length > 25 ? "" : "%{z:.2f}" };
  return savePicture({ id: "mac", data: [map], layout: { meta: "MAC [–]; ? marks a doubtful mode, * one with a note", xaxis: side, yaxis: { ...side, autorange: "reversed" } } });
}

function modeMarks() {
  const bands = modes.unexplained.map(([low, high], k) => strip(low, high, modes.colours.unexplained,
    { opacity: UNEXPLAINED_OPACITY, name: "Unexplained band", showlegend: k === 0 }));
  const inView = modes.rows.filter(({ frequency }) => state.band[0] <= frequency && frequency <= state.band[1]);
  return [...bands, ...inView.flatMap((each, k) => {
    const mark = { type: "line", yref: "paper", x0: each.frequency, x1: each.frequency, y0: 0, y1: 1 - 0.035 * (k % 4) };
    const line = { width: each === modes.rows[state.mode] ? 2 : 0.7, color: MODE_COLOUR, dash: each.doubtful ? "dot" : "solid" };
    const label = { text: each.mark, textposition: "end", textangle: 0, xanchor: "left", yanchor: "top" };
    // The line lies under the curves. Its number lies above, or the grid would cut the digits.
    const name = each.doubtful ? "Doubtful mode" : "Mode", showlegend = each === inView.find((other) => other.doubtful === each.doubtful);
    return [{ ...mark, layer: "below", line, name, showlegend }, { ...mark, layer: "above", line: { width: 0 }, label }];
  })];
}

function fillTable(table, headings, cellsOf) {
  const rows = modes.rows.map((each, k) => element("tr", { className: each.doubtful ? "doubtful" : "", onclick: () => chooseMode(k) }, ...cellsOf(each, k)));
  table.append(element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", {}, text)))), element("tbody", {}, ...rows));
}

function fillModes() {
  const shaded = (value) => element("td", { style: `background: rgb(8 69 148 / ${value}); color: ${value > 0.55 ? "white" : "#222"}` }, value.toFixed(2));
  fillTable(byId("modes"), modes.headings, (each) => each.cells.map((text) => element("td", {}, text)));
  fillTable(byId("mac"), ["Mode", ...modes.rows.map((each) => each.mark)], (each, k) => [element("th", { title: [each.cells.at(-1), each.note].filter(Boolean).join("; ") }, macName(each)), ...modes.mac[k].map(shaded)]);
  byId("source").textContent = `${modes.source}. Each ± is one standard deviation.`;
  byId("modes").after(...modes.notes.map((text) => element("p", {}, text)));
  byId("unexplained").append(...linked(modes.remark, fit));
  byId("saveMac").onclick = saveMac;
}

function markChosenMode() {
  for (const table of ["modes", "mac"].map(byId)) {
    for (const [k, row] of [...table.tBodies[0].rows].entries()) row.ariaSelected = String(k === state.mode);
  }
}

function drawStabilisation() {
  const { poles, orders, mean, meanTitle } = modes.diagram, sizes = mean.filter((each, k) => each && state.band[0] <= axis[k] && axis[k] <= state.band[1]);
  const traces = [
    { name: "Damped pole", x: poles, y: orders, mode: "markers", marker: { size: 3, color: modes.colours.pole }, hovertemplate: "%{x:.5g}, order %{y}<extra></extra>" },
    { name: "Mean magnitude", x: axis, y: mean.map((each) => each || null), yaxis: "y2", mode: "lines", line: { width: 1, color: "#8c8c8c" }, hoverinfo: "skip" },
  ];
  const click = ({ points }) => {
    const gaps = modes.rows.map((each) => Math.abs(each.frequency - points[0].x));
    chooseMode(gaps.indexOf(least(gaps)));
  };
  return draw("stabilisation", "Stabilisation diagram", traces, { shapes: modeMarks(), showlegend: true, legend: { orientation: "h", y: 1, yanchor: "bottom" },
    xaxis: frequencyAxis("y"), yaxis: titled("Model order", { fixedrange: true, range: [0, 1.17 * most([1, ...orders])] }),
    yaxis2: logAxis(meanTitle, ...(sizes.length ? [least(sizes) / HEADROOM, most(sizes) * HEADROOM] : [0.1, 10]), { overlaying: "y", side: "right", showgrid: false }),
  }, { ...zooming("stabilisation"), click });
}
