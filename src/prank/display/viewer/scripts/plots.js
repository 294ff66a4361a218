// What all Plotly plots share: their look, their ticks, their zoom, and the button that saves a picture.
const DASHES = ["solid", "dash", "dashdot", "longdash"];  // for further runs of one method
const LONGEST_UNIT = 15;  // letters, so that the title of an axis fits the smallest plot
const plain = (text) => text.replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const ALONE = "#555";  // the raw data is pale only beneath other curves
const stroke = (each, more) => ({ color: each === raw && shown().length === 1 ? ALONE : each.colour, width: each === raw || each === fit ? 2 : 1.3, dash: DASHES[(each.run ?? 0) % DASHES.length], ...more });
const strip = (x0, x1, fillcolor, more) => ({ type: "rect", yref: "paper", x0, x1, y0: 0, y1: 1, layer: "below", fillcolor, line: { width: 0 }, ...more });

function shortened(text, longest) {
  const letters = [...text], half = Math.max(Math.floor((longest - 1) / 2), 1);
  return letters.length <= longest ? text : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

const withShortUnit = (text) => text.replace(/(?<=\[).*(?=\]$)/su, (unit) => shortened(unit, LONGEST_UNIT));
const titled = (text, more) => ({ title: { text: plain(withShortUnit(text)), standoff: 6 }, exponentformat: "power", ...more });
const frequencyAxis = (anchor) => titled(page.axisTitle, { range: [...state.band], anchor, exponentformat: "none", hoverformat: ".7~g", zeroline: false });

// Plotly would label the ticks between two powers of ten with a bare digit, so each gets its whole value here.
function logAxis(text, low, high, more) {
  const decades = Math.log10(high / low), first = Math.floor(Math.log10(low));
  let ticks;
  if (decades < 1.3) {
    const rough = (high - low) / 6, unit = 10 ** Math.floor(Math.log10(rough));
    const step = unit * [1, 2, 3, 5, 10].find((factor) => unit * factor >= rough);
    ticks = Array.from({ length: 8 }, (_, k) => (Math.floor(low / step) + k) * step);
  } else {
    const powers = Array.from({ length: Math.ceil(decades) + 2 }, (_, k) => first + k).filter((k) => k % Math.ceil(decades / 10) === 0);
    ticks = powers.flatMap((power) => (decades < 2.5 ? [1, 2, 5] : [1]).map((factor) => factor * 10 ** power));
  }
  const tickvals = ticks.filter((each) => low <= each && each <= high);
  const areShort = tickvals.every((each) => each > 0.009 && each < 9000);
  const ticktext = tickvals.map((each) => {
    const [factor, power] = each.toExponential(3).split("e").map(Number);
    return areShort ? String(Number(each.toPrecision(4))) : `${factor === 1 ? "" : `${factor}×`}10<sup>${String(power).replace("-", "−")}</sup>`;
  });
  return titled(text, { type: "log", range: [low, high].map(Math.log10), tickvals, ticktext, fixedrange: true, automargin: true, ...more });
}

const fileName = (kind, name) => `${kind} ${name.slice(0, 80)}`.replace(/[^\p{L}\p{N}+-]+/gu, "_");

// On the page the switches serve as the legend. A picture has to bring its own, and its whole title.
function savePicture(plot) {
  const { data, layout } = structuredClone({ data: plot.data, layout: plot.layout });
  const name = `${document.title}: ${layout.meta}`, title = plain(name).replace(/(.{90,}?) /gsu, "$1<br>");
  Object.assign(layout, { showlegend: true, legend: { x: 1.12, y: 1, bgcolor: plot.id === "overview" ? "#bbb" : "white" }, title: { text: title, font: { size: 13 } }, margin: { t: 60 } });
  return Plotly.downloadImage({ data, layout }, { format: "png", width: 1100, height: 700, scale: 1.5, filename: fileName(plot.id, name) });
}

// Draw the plot of this id. `name` is the title of its picture, and `handlers` are bound on the first call.
function draw(id, name, traces, layout, handlers = {}, config = {}) {
  const plot = byId(id), isNew = !plot.data;
  const save = { name: "save", title: "Save a picture", icon: Plotly.Icons.camera, click: savePicture };
  const drawn = Plotly.react(plot, traces,
    { font: { size: 11 }, showlegend: false, margin: { l: 64, r: 8, t: 24, b: 36 }, meta: name, width: plot.clientWidth, height: plot.clientHeight, ...layout },
    { displaylogo: false, modeBarButtons: [[save]], doubleClick: false, showTips: false, ...config });
  if (isNew) for (const [event, handler] of Object.entries(handlers)) plot.on(`plotly_${event}`, handler);
  return drawn;
}

// A band that holds under two of the response's lines grows to those on either side.
function withLines(low, high) {
  const hertz = indices(state.row).map((k) => axis[lineAt(k)]);
  if (hertz.filter((each) => low <= each && each <= high).length > 1) return [low, high];
  return [hertz.findLast((each) => each < Math.min(low, hertz.at(-1))) ?? hertz[0], hertz.find((each) => each > Math.max(high, hertz[0])) ?? hertz.at(-1)];
}

// The handlers of a plot over frequency. All of those show one band.
const zooming = (id) => ({
  doubleclick: () => update({ band: whole, place: null }),
  relayout: (change) => {
    if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) update({ band: withLines(...byId(id).layout.xaxis.range) });
  },
});
