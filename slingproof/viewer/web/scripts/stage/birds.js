// The kinds of bird, and the blasts that they share with TNT.

const BIRDS = ["bird", "blue", "yellow", "black", "white"];
const FLASH = 0.5; // s

/** The name of a bird's colour in the theme. */
export const plumage = (kind) => (kind === "red" ? "bird" : kind);

export const isBird = ({ look }) => BIRDS.includes(look);

/** What a bird of this kind brought into a turn: itself, and then its parts or its egg. */
export function brood(kind, arrivals) {
  return arrivals.map((body, place) => ({
    ...body,
    look: place && kind === "white" ? "egg" : plumage(kind),
  }));
}

/** A blast flashes, and a ring as wide as its reach stays for the rest of the turn. */
export function paintBlasts(pen, { blasts }, { turn, local, gone }) {
  const { context, colours } = pen;
  for (const body of gone.values()) {
    if (!(body.look in blasts)) continue;
    const event = turn.events.find(([, kind, id]) => kind === "exploded" && id === body.id);
    if (!event) continue;
    const radius = blasts[body.look] * pen.camera.scale;
    context.beginPath();
    context.arc(...pen.camera.toScreen(body.x, body.y), radius, 0, 2 * Math.PI);
    context.globalAlpha = 0.6 * Math.max(0, 1 - (local - event[0]) / FLASH);
    context.fillStyle = colours.tnt;
    context.fill();
    context.globalAlpha = 1;
    context.setLineDash([pen.em / 2, pen.em / 2]);
    pen.stroke(colours.tnt, pen.em / 6);
    context.setLineDash([]);
  }
}
