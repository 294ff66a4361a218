// A video's frame, with the points that were tracked on it.
const picture = page.frame && element("img", { src: `data:image/jpeg;base64,${page.frame.jpeg}`, onload: () => update() });

function drawPoints() {
  const canvas = byId("points"), pen = canvas.getContext("2d"), { size, pixels } = page.frame;
  const scale = Math.min(canvas.clientWidth / size[0], canvas.clientHeight / size[1]), places = pixels.map((each) => each.map((at) => scale * (at + 0.5)));
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.drawImage(picture, 0, 0, scale * size[0], scale * size[1]);
  const mark = ([x, y], radius, fillStyle) => Object.assign(pen, { fillStyle }).fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  for (const place of places) mark(place, places.length < 1000 ? 2.5 : 1, "#E69F00");
  mark(places[state.row], 5, "#56B4E9");
  canvas.onclick = ({ offsetX, offsetY }) => {
    const gaps = places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    update({ row: gaps.indexOf(least(gaps)), place: null });
  };
}
