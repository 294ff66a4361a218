// The controls, and `update`, through which every change reaches them and the plots.
const HINTS = {
  points: "The tracked points on the first frame. Click one to see its response.",
  responses: "Click the overview, or use the arrow keys. Drag across a plot to zoom.",
  modes: "Click a mode, or use ↑ and ↓. ← and → step through the responses.",
  stabilisation: "Click a pole to choose the nearest mode. Drag across a plot to zoom. ? marks a doubtful mode.",
  mac: "Click a row to choose its mode.",
};
const isOnModes = (tab) => !["points", "responses"].includes(tab);
const judged = () => results[state.overview - 1] ?? advised ?? results[0];
const order = () => (state.worst ? judged().worstFirst : [...labels.keys()]);
const switches = [];  // each has a box, and a function that tells whether it is on

function tell(text = HINTS[state.tab]) {
  byId("status").textContent = shortened(text, byId("status").clientWidth / 6.5);
}

function showControls() {
  if (byId("label").dataset.worst !== `${state.worst} ${state.overview}`) {
    byId("label").replaceChildren(...order().map((row) => new Option(labels[row], row)));
    byId("label").dataset.worst = `${state.worst} ${state.overview}`;
  }
  Object.assign(byId("label"), { value: state.row, title: labels[state.row] });
  byId("method").selectedIndex = state.overview;
  byId("method").parentElement.hidden = !results.length || state.tab !== "responses";
  byId("worst").checked = state.worst;
  byId("count").textContent = `${order().indexOf(state.row) + 1} of ${labels.length}`;
  for (const { box, isOn } of switches) box.checked = isOn();
  for (const button of byId("tabs").children) button.ariaPressed = String(button.value === state.tab);
  for (const section of document.querySelectorAll("section")) section.hidden = section.dataset.tab !== state.tab;
  if (modes) markChosenMode();
  tell();
}

// Change the state, and draw what depends on the change. With no `changes`, all is drawn.
function update(changes = state) {
  const touches = (...keys) => ["tab", ...keys].some((key) => key in changes);
  Object.assign(state, changes);
  showControls();
  if (modes && touches("mode")) revealChosenMode();
  const drawn = [drawResponse()];
  if (state.tab === "responses") drawn.push(touches("band", "overview") ? drawOverview() : movePointers(), drawNyquist());
  if (state.tab === "points") drawPoints();
  if (state.tab === "modes" && touches("mode")) layOutShape();
  if (state.tab === "stabilisation" && touches("band", "mode")) drawn.push(drawStabilisation());
  return Promise.all(drawn);
}

function move(step) {
  update({ row: order().at((order().indexOf(state.row) + step) % labels.length), place: null });
}

function addSwitch(name, isOn, changes, colour = "transparent") {
  const box = element("input", { type: "checkbox", autocomplete: "off", onchange: () => update(changes(box.checked)) });
  const label = element("label", { title: name }, box, ` ${name}`);
  label.style.borderColor = colour;
  byId("switches").append(label);
  switches.push({ box, isOn });
}

// The arrow keys step whichever control was clicked last. Only the slider keeps them, and a list ↑ and ↓.
function pressed(event) {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key], isUpright = /Up|Down/.test(event.key);
  if (!step || event.altKey || event.metaKey || event.target.type === "range" || (isUpright && event.target.tagName === "SELECT")) return;
  event.preventDefault();
  if (isUpright && isOnModes(state.tab)) chooseMode((state.mode + step + modes.rows.length) % modes.rows.length);
  else move(step);
}

for (const [k, each] of series.entries()) addSwitch(each.name, () => state.shown[k], (on) => ({ shown: state.shown.with(k, on) }), each.colour);
const addOption = (key, name) => addSwitch(name, () => state[key], (on) => ({ [key]: on }));
addOption("unwrap", "Unwrap the phase");
if (results.length) addOption("removed", "Removed part");
if (results.some((each) => each.uncertainty)) addOption("uncertainty", `± ${page.bandWidth} uncertainties`);
byId("worst").parentElement.hidden = !results.length;
byId("note").textContent = page.note;
byId("verdict").append(...linked(page.verdict));
byId("warnings").lastElementChild.append(...page.warnings.map((each) => element("p", {}, ...linked(each))));
byId("warnings").hidden = page.warnings.length === 0;
byId("method").append(...[raw, ...results].map((each) => new Option(each.name)));
byId("tabs").hidden = !modes && !page.frame;
if (modes) {
  fillModes();
  startShape();
}

for (const button of byId("tabs").children) {
  button.hidden = isOnModes(button.value) ? !modes : button.value === "points" && !page.frame;
  button.onclick = () => update({ tab: button.value, shown: isOnModes(button.value) ? showing(fit) : state.shown });
}
byId("whole").onclick = () => update({ band: whole, place: null });
byId("method").onchange = ({ target }) => update({ overview: target.selectedIndex });
byId("label").onchange = ({ target }) => update({ row: Number(target.value), place: null });
byId("worst").onchange = ({ target }) => update({ worst: target.checked, place: null,
  ...(target.checked ? { row: judged().worstFirst[0], shown: showing(raw, judged()), overview: series.indexOf(judged()) } : {}) });
[byId("previous").onclick, byId("next").onclick] = [() => move(-1), () => move(1)];
document.onkeydown = pressed;
window.onpopstate = (event) => update(event.state ?? state);
window.onpageshow = showControls;  // a browser may have put back what the controls held before
update().then(() => {
  const response = byId("response"), isStale = () => response.layout.width !== response.clientWidth || response.layout.height !== response.clientHeight;
  new ResizeObserver(() => isStale() && requestAnimationFrame(() => update())).observe(response);
  document.body.dataset.ready = "true";
});
