// The Nyquist plot of the visible band.
const NYQUIST_REACH = 1.5;  // raw values beyond so many times the largest result would shrink the circles to a dot

// How far both axes reach from zero, or 0 where all values should set the ranges.
function nyquistReach(visible) {
  const largest = (curves, among) => most([0, ...curves.map((each) => most(among.map((k) => size(each, k))))]);
  const reach = NYQUIST_REACH * largest(shown(results), visible);
  return reach && largest(shown(), visible) > reach ? Math.max(reach, 1.1 * largest(shown(), visible.filter(inPlace))) : 0;
}

function drawNyquist() {
  const visible = telling(indices(state.row)), unit = page.units[state.row];
  const traces = shown().map((each) => ({ name: plain(each.name), line: stroke(each), marker: { size: 4 },
    mode: visible.length < 200 ? "lines+markers" : "lines",
    x: visible.map((k) => each.values[2 * k]), y: visible.map((k) => each.values[2 * k + 1]),
    customdata: visible.map((k) => axis[lineAt(k)]), hovertemplate: "%{x:.4g}, %{y:.4g} at %{customdata:.7~g}" }));
  // Each axis gets a range of its own, since Plotly changes it in place.
  const reach = nyquistReach(visible), range = () => (reach ? { range: [-reach, reach] } : {});
  return draw("nyquist", labels[state.row], traces, { title: { text: "Nyquist plot of the visible band", font: { size: 12 } },
    xaxis: titled(`Real [${unit}]`, range()),
    yaxis: titled(`Imag. [${unit}]`, { scaleanchor: "x", automargin: true, ...range() }),
  }, {}, { doubleClick: "autosize" });
}
