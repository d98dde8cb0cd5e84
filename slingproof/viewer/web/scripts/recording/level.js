// A level's bodies as its file has them, and the geometry of drawing and pointing at them.

export function readLevel(packed) {
  const bodies = packed.bodies.map(([id, look, form, x, y, angle, count = 1, dx = 0, dy = 0], key) => {
    return { key, id, look, form: packed.forms[form], x, y, angle, count, dx, dy };
  });
  const terrain = bodies.filter((body) => body.look === "terrain");
  const reaches = new Float64Array(4 * terrain.length); // a box around each piece, with all its repeats
  for (const [index, { x, y, form, count, dx, dy }] of terrain.entries()) {
    const [endX, endY, { radius }] = [x + (count - 1) * dx, y + (count - 1) * dy, form];
    reaches[4 * index] = Math.min(x, endX) - radius;
    reaches[4 * index + 1] = Math.min(y, endY) - radius;
    reaches[4 * index + 2] = Math.max(x, endX) + radius;
    reaches[4 * index + 3] = Math.max(y, endY) + radius;
  }
  return {
    ...packed,
    bodies,
    terrain,
    reaches,
    movable: bodies.filter((body) => body.look !== "terrain"),
    pigs: bodies.filter((body) => body.look === "pig"),
  };
}

/** The pieces of terrain that may reach into a box. */
export function terrainIn({ terrain, reaches }, [left, bottom, right, top]) {
  const found = [];
  for (let at = 0; at < reaches.length; at += 4) {
    if (
      reaches[at] <= right &&
      reaches[at + 1] <= top &&
      reaches[at + 2] >= left &&
      reaches[at + 3] >= bottom
    )
      found.push(terrain[at / 4]);
  }
  return found;
}

export function outline(form) {
  if (!form.path) {
    form.path = new Path2D();
    if (!form.corners.length) form.path.arc(0, 0, form.radius, 0, 2 * Math.PI);
    for (const [x, y] of form.corners) form.path.lineTo(x, y);
    form.path.closePath();
  }
  return form.path;
}

/** The first and last repeat of a piece of terrain that can reach into a box. */
export function repeatsIn(body, [left, bottom, right, top]) {
  let [first, last] = [0, body.count - 1];
  const { radius } = body.form;
  for (const [at, step, low, high] of [
    [body.x, body.dx, left - radius, right + radius],
    [body.y, body.dy, bottom - radius, top + radius],
  ]) {
    if (step === 0 && (at < low || at > high)) return [0, -1];
    if (step === 0) continue;
    const ends = [(low - at) / step, (high - at) / step];
    first = Math.max(first, Math.ceil(Math.min(...ends)));
    last = Math.min(last, Math.floor(Math.max(...ends)));
  }
  return [first, last];
}

function fromCentre({ x, y, angle, form }) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return form.corners.map(([u, v]) => [x + cos * u - sin * v, y + sin * u + cos * v]);
}

export function enclosing(points, margin = 0) {
  const box = [...points[0], ...points[0]];
  for (const [x, y] of points) {
    box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
  }
  return box.map((side, index) => side + (index < 2 ? -margin : margin));
}

/** With all its repeats. */
export function boundingBox(body) {
  const { x, y, form, count, dx, dy } = body;
  const points = form.corners.length ? fromCentre(body) : [[x, y]];
  const lasts = points.map(([u, v]) => [u + (count - 1) * dx, v + (count - 1) * dy]);
  return enclosing([...points, ...lasts], form.corners.length ? 0 : form.radius);
}

export function covers(body, x, y) {
  if ((x - body.x) ** 2 + (y - body.y) ** 2 > body.form.radius ** 2) return false;
  const corners = fromCentre(body);
  const crossings = corners.filter(([ax, ay], index) => {
    const [bx, by] = corners.at(index - 1);
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return !corners.length || crossings.length % 2 === 1;
}
