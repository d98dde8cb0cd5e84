// Our own bird and pig. Each is drawn in a frame whose unit is its radius, with y up.

const INK = "#1d2630";
const WHITE = "#ffffff";
const PALE = "#ffffff66";
const BEAK = "#ffc933";

const PLUMES = new Path2D(
  "M-.85 .2L-1.5 .5L-1.35 .12L-1.6 -.1L-1.3 -.15L-1.4 -.45L-.85 -.25Z M.2 .9Q0 1.5 -.5 1.35Q-.25 1.2 -.25 .9Z",
);
const WING = new Path2D("M-.05 -.05Q-.3 -.65 -.8 -.15Q-.4 .12 -.05 -.05Z");
const BILL = new Path2D("M.68 .2L1.45 -.06L.68 -.32Q.58 -.06 .68 .2Z");
const EARS = new Path2D("M.35 .9Q.95 1.3 1.15 .6Q1 .55 .85 .5Z M-.35 .9Q-.95 1.3 -1.15 .6Q-1 .55 -.85 .5Z");
const SMILE = new Path2D("M-.28 -.62Q0 -.78 .28 -.62");
const SHUT = new Path2D("M.28 .22l.3 .3m0 -.3l-.3 .3 M-.58 .22l.3 .3m0 -.3l-.3 .3");

function oval(x, y, width, height = width) {
  const path = new Path2D();
  path.ellipse(x, y, width, height, 0, 0, 2 * Math.PI);
  return path;
}

const BODY = oval(0, 0, 1);
const BELLY = oval(0.15, -0.58, 0.55, 0.33);
const EYE = [oval(0.38, 0.36, 0.29), oval(0.46, 0.35, 0.14)];
const SNOUT = oval(0, -0.15, 0.5, 0.36);
const PIG_EYES = [-1, 1].map((side) => [oval(0.44 * side, 0.38, 0.21), oval(0.41 * side, 0.37, 0.11)]);
const NOSTRILS = [-1, 1].map((side) => oval(0.19 * side, -0.15, 0.09, 0.14));

function part(context, path, colour, outlined = true) {
  context.fillStyle = colour;
  context.fill(path);
  if (outlined) context.stroke(path);
}

/** For a bird that is a polygon, before its body. The frame's unit is still the metre. */
export function paintPlumes(context, radius, size, colour, edge) {
  context.save();
  context.scale(0.8 * radius, 0.8 * radius);
  Object.assign(context, { strokeStyle: edge, lineWidth: Math.max(0.06, 1 / size) });
  part(context, PLUMES, colour);
  context.restore();
}

/** `size` is the radius in pixels. A bird that is not round gets its face alone. */
export function paintBird(context, size, colour, edge, isRound) {
  Object.assign(context, { strokeStyle: edge, lineWidth: Math.max(0.06, 1 / size) });
  for (const path of isRound ? [PLUMES, BODY] : []) part(context, path, colour);
  if (size < 4) return;
  part(context, BELLY, PALE, false);
  context.strokeStyle = INK;
  if (size > 10) part(context, WING, "#00000022");
  part(context, BILL, BEAK, size > 7);
  part(context, EYE[0], WHITE, size > 10);
  part(context, EYE[1], INK, false);
}

export function paintPig(context, size, colour, dead = false) {
  Object.assign(context, { strokeStyle: INK, lineWidth: Math.max(0.06, 0.8 / size) });
  if (size >= 4) part(context, EARS, colour);
  part(context, BODY, colour, size >= 4);
  if (size < 4) return;
  part(context, SNOUT, "#d2f2df", size > 7);
  for (const nostril of NOSTRILS) part(context, nostril, INK, false);
  for (const [white, pupil] of dead ? [] : PIG_EYES) {
    part(context, white, WHITE, false);
    part(context, pupil, INK, false);
  }
  if (dead) context.lineWidth *= 1.6;
  if (dead || size > 10) context.stroke(dead ? SHUT : SMILE);
}
