// The links in the verdict and the warnings. Each adds a step to the browser's history, so Back undoes it.
const LINK_MARGIN = 30;  // lines to either side of a place

function follow({ lines: [first, last], row, series: own }, also) {
  const [low, high] = [axis[first], axis[last]], margin = Math.max((high - low) / 4, LINK_MARGIN * (axis[1] - axis[0]));
  history.replaceState({ ...state }, "");
  update({ row: row ?? state.row, band: around(low, high, margin), place: [first, last],
    shown: showing(raw, series[own], also), overview: own || state.overview });
  history.pushState({ ...state }, "");
  byId("response").scrollIntoView({ block: "nearest" });
}

// A message is a list of texts and places. Its links may `also` show a series.
function linked(message, also) {
  return message.map((part) => {
    if (typeof part === "string") return part;
    const onclick = (event) => { event.preventDefault(); follow(part, also); };
    return element("a", { href: "#", onclick }, part.words);
  });
}
