// The moving shape of the chosen mode, as scene.py lays it out. A plain canvas keeps thousands of points smooth.
const PERIOD = 1600;  // ms
const TURN = 0.01;  // radians per pixel of a drag
const BORDER = 26;  // pixels around the structure
const NAME_HEIGHT = 13;  // pixels
const scene = modes?.scene, shape = { view: scene?.view, angle: 0, isPaused: matchMedia("(prefers-reduced-motion)").matches };
const dot = (row, values, k) => row[0] * values[3 * k] + row[1] * values[3 * k + 1] + row[2] * values[3 * k + 2];

// Project the points at rest, and the real and the imaginary part of their motion, to pixels across and down.
function project(width, height) {
  const count = scene.names.length, parts = [0, 1].map((part) => scene.motion.subarray(3 * count * (2 * state.mode + part)));
  const sides = [0, 1].map((side) => {
    const [rest, real, imaginary] = [scene.rest, ...parts].map((values) => Float32Array.from(scene.names, (_, k) => dot(shape.view[side], values, k)));
    const reach = rest.map((_, k) => Math.hypot(real[k], imaginary[k]));
    return { rest, real, imaginary, low: least(rest.map((at, k) => at - reach[k])), high: most(rest.map((at, k) => at + reach[k])) };
  });
  const fitting = sides.map(({ low, high }, side) => ([width, height][side] - 2 * BORDER) / (high - low || 1e-9));
  return sides.map(({ rest, real, imaginary, low, high }, side) => {
    const scale = (side ? -1 : 1) * (scene.isSpatial ? least(fitting) : fitting[side]), middle = [width, height][side] / 2;
    const place = (at) => middle + scale * (at - (low + high) / 2);
    return { place, rest: rest.map(place), real: real.map((each) => scale * each), imaginary: imaginary.map((each) => scale * each) };
  });
}

function drawStructure(pen, x, y, colour) {
  const radius = x.length < 300 ? 2 : 0.75;
  pen.strokeStyle = pen.fillStyle = colour;
  pen.beginPath();
  for (const [from, to] of scene.lines) {
    pen.moveTo(x[from], y[from]);
    pen.lineTo(x[to], y[to]);
  }
  pen.stroke();
  for (let k = 0; k < x.length; k++) pen.fillRect(x[k] - radius, y[k] - radius, 2 * radius, 2 * radius);
}

// A name is left out where it would cover another.
function drawNames(pen, x, y) {
  const taken = [], gap = x.length < 300 ? 7 : 24;
  Object.assign(pen, { fillStyle: "#444", strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
  for (const [k, whole] of scene.names.entries()) {
    const name = shortened(whole, 15), half = 3.2 * name.length + gap / 2;
    if (taken.some((other) => Math.abs(other.x - x[k]) < other.half + half && Math.abs(other.y - y[k]) < NAME_HEIGHT + gap - 7)) continue;
    taken.push({ x: x[k], y: y[k], half });
    pen.strokeText(name, x[k], y[k] + NAME_HEIGHT);
    pen.fillText(name, x[k], y[k] + NAME_HEIGHT);
  }
}

function drawAxes(pen, x, y) {
  pen.strokeStyle = pen.fillStyle = "#222";
  for (const [k, name] of [..."XYZ"].entries()) {
    const [across, up] = [shape.view[0][k], shape.view[1][k]];
    if (Math.hypot(across, up) < 0.2) continue;  // it points at the reader
    pen.stroke(new Path2D(`M${x} ${y}l${16 * across} ${-16 * up}`));
    pen.fillText(name, x + 23 * across, y - 23 * up + 4);
  }
}

function drawFrame(pen, sides) {
  const [[left, right], [top, bottom]] = sides.map(({ place }, side) => [0, 1].map((k) => place(dot(shape.view[side], scene.corners, k))));
  pen.globalAlpha = 0.45;
  pen.drawImage(picture, left, top, right - left, bottom - top);
  pen.globalAlpha = 1;
}

// What stands still is drawn once, on one canvas beneath the shape and one above it.
function layOutShape() {
  byId("caption").textContent = `Mode ${modes.rows[state.mode].name}. ${scene.caption}${scene.isSpatial ? " Drag to turn." : ""}`;
  byId("pause").textContent = shape.isPaused ? "Play" : "Pause";
  const canvas = byId("shape"), { clientWidth: width, clientHeight: height } = canvas, [beneath, above] = [element("canvas"), element("canvas")];
  for (const each of [canvas, beneath, above]) {
    [each.width, each.height] = [width, height].map((side) => Math.max(Math.round(side * devicePixelRatio), 1));
    Object.assign(each.getContext("2d"), { font: "11px system-ui, sans-serif", textAlign: "center" }).scale(devicePixelRatio, devicePixelRatio);
  }
  const pen = beneath.getContext("2d"), sides = project(width, height);
  if (scene.corners && shape.view === scene.view) drawFrame(pen, sides);
  drawStructure(pen, sides[0].rest, sides[1].rest, modes.colours.rest);
  if (byId("numbers").checked) drawNames(above.getContext("2d"), sides[0].rest, sides[1].rest);
  if (scene.isSpatial) drawAxes(pen, 30, height - 32);
  Object.assign(shape, { sides, beneath, above, width, height });
  drawShape();
}

// A point is displaced by the real part of its motion times e^(i·angle). The angle 0 shows the most of it.
function drawShape() {
  const pen = byId("shape").getContext("2d"), angle = shape.angle + scene.phases[state.mode], [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [x, y] = shape.sides.map(({ rest, real, imaginary }) => rest.map((at, k) => at + real[k] * cos - imaginary[k] * sin));
  pen.clearRect(0, 0, shape.width, shape.height);
  pen.drawImage(shape.beneath, 0, 0, shape.width, shape.height);
  drawStructure(pen, x, y, modes.colours[modes.rows[state.mode].doubtful ? "doubtful" : "shape"]);
  pen.drawImage(shape.above, 0, 0, shape.width, shape.height);
  byId("phase").value = (shape.angle * 180) / Math.PI;
}

function saveShape() {
  const shown = byId("shape"), band = 48 * devicePixelRatio, name = `${document.title}: mode ${modes.rows[state.mode].name}`;
  const canvas = element("canvas", { width: shown.width, height: shown.height + band }), pen = canvas.getContext("2d");
  Object.assign(pen, { fillStyle: "white", font: `${13 * devicePixelRatio}px system-ui, sans-serif` }).fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(shown, 0, band);
  pen.fillStyle = "#222";
  for (const [k, text] of [name, "Grey: at rest. The motion is not to scale."].entries()) pen.fillText(text, band / 6, (0.4 + 0.4 * k) * band, canvas.width - band / 3);
  element("a", { href: canvas.toDataURL(), download: `${fileName("shape", name)}.png` }).click();
}

function animate(time) {
  if (state.tab === "modes" && shape.sides && !shape.isPaused) {
    shape.angle = (shape.angle + (2 * Math.PI * (time - shape.time)) / PERIOD) % (2 * Math.PI);
    drawShape();
  }
  shape.time = time;
  requestAnimationFrame(animate);
}

// The rows of the view are the directions across, up and towards the reader. This turns one of them towards another.
function turned(view, from, to, angle) {
  const mixed = (a, b, sin) => view[a].map((each, k) => Math.cos(angle) * each + sin * view[b][k]);
  return view.with(from, mixed(from, to, Math.sin(angle))).with(to, mixed(to, from, -Math.sin(angle)));
}

function startShape() {
  const canvas = byId("shape"), change = (values) => { Object.assign(shape, values); layOutShape(); };
  [scene.rest, scene.motion] = [unpacked(scene.rest), unpacked(scene.motion)];
  byId("pause").onclick = () => change({ isPaused: !shape.isPaused });
  byId("phase").oninput = ({ target }) => change({ isPaused: true, angle: (target.value * Math.PI) / 180 });
  if (scene.corners) byId("numbers").checked = false;
  byId("saveShape").onclick = saveShape;
  byId("numbers").onchange = layOutShape;
  byId("unturn").onclick = () => change({ view: scene.view });
  byId("unturn").hidden = !scene.isSpatial;
  if (scene.isSpatial) {
    canvas.className = "turns";
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (buttons) change({ view: turned(turned(shape.view, 0, 2, TURN * movementX), 1, 2, -TURN * movementY) });
    };
  }
  shape.time = performance.now();
  requestAnimationFrame(animate);
}
