// The layers over a structure. They describe the level as its file has it.

import { boundingBox } from "../recording/level.js";
import { overlap } from "../stage/pen.js";

const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const newtons = (force) => `${digits.format(Math.abs(force) < 1e-6 ? 0 : force).replace("-", "−")} N`;

/** An arrow of a round number of newtons, in a corner of the stage. */
function paintScale(pen, metresPerNewton, width) {
  const { camera, colours, em } = pen;
  const most = (5 * em) / (camera.scale * metresPerNewton);
  const power = 10 ** Math.floor(Math.log10(most));
  const force = power * [5, 2, 1].find((times) => times * power <= most * (1 + 1e-9));
  const [left, end] = [em, em + force * metresPerNewton * camera.scale];
  pen.label(`Scale: ${newtons(force)}`, [left + 3.2 * em, 1.2 * em], 0.95 * em, { fill: colours.sky });
  pen.arrow(camera.toLevel(left, 2.4 * em), camera.toLevel(end, 2.4 * em), colours.trail, width);
}

const PAINTERS = {
  contacts(pen, { contacts }, width) {
    for (const contact of contacts) {
      const ends = [contact.slice(0, 2), contact.slice(2)];
      pen.line(ends, pen.colours.path, 1.5 * width, 1);
      for (const end of ends) pen.dot(...end, pen.colours.path, 1.3 * width);
    }
  },

  supports(pen, { supports }, width) {
    for (const [fromX, fromY, x, y] of supports) {
      const length = Math.hypot(x - fromX, y - fromY);
      const short = Math.min(0.3, (3 * width) / (pen.camera.scale * length));
      if (length)
        pen.arrow(
          [fromX, fromY],
          [x - short * (x - fromX), y - short * (y - fromY)],
          pen.colours.ink,
          0.7 * width,
        );
    }
    for (const edge of supports) {
      for (const end of [edge.slice(0, 2), edge.slice(2)]) pen.dot(...end, pen.colours.ink, 1.4 * width);
    }
  },

  /** An arrow's length is in proportion to its force. The strongest are labelled first, where there is room. */
  forces(pen, { forces, reach }, width, level) {
    const { camera, colours, em } = pen;
    const faces = level.pigs.map(({ x, y, form }) => {
      const [[across, down], half] = [camera.toScreen(x, y), 0.6 * form.radius * camera.scale];
      return [across - half, down - half, 2 * half, 2 * half];
    });
    const size = ([, , across, up]) => Math.hypot(across, up);
    const sorted = forces.toSorted((a, b) => size(b) - size(a));
    const stretch = (1.4 * reach) / size(sorted[0]);
    paintScale(pen, stretch, width);
    for (const [x, y, across, up] of sorted) {
      pen.dot(x, y, colours.trail, 0.9 * width);
      pen.arrow([x, y], [x + across * stretch, y + up * stretch], colours.trail, width);
    }
    for (const force of sorted.filter(([x, y]) => pen.sees(x, y))) {
      const [x, y, across, up] = force;
      const [tipAcross, tipDown] = camera.toScreen(x + across * stretch, y + up * stretch);
      const places = [
        [0, -0.9],
        [2.2, 0.3],
        [-2.2, 0.3],
        [0, 1.6],
      ].map(([right, down]) => [tipAcross + right * em, tipDown + down * em]);
      const words = newtons(size(force));
      const isClear = (at) => !faces.some((face) => overlap(face, pen.plate(words, at, 0.9 * em)));
      const style = { fill: colours.paper, ink: colours.trail };
      places.some((at) => isClear(at) && pen.label(words, at, 0.9 * em, style));
    }
  },

  ghosts(pen, { ghosts }, width, level) {
    for (const [key, share, x, y, angle] of ghosts) {
      const ghost = { form: level.bodies[key].form, x, y, angle };
      if (share === 1) pen.ring(ghost, pen.colours.sky, 1.8 * width);
      pen.context.setLineDash(share < 1 ? [(2 * width) / pen.camera.scale] : []);
      pen.ring(ghost, pen.colours.bird, width * share);
      pen.context.setLineDash([]);
    }
  },
};

export function paintLayers(pen, { level, structure, layers, selected }) {
  const width = Math.min(Math.max(0.035 * pen.camera.scale, 1.5), pen.em / 4.5);
  for (const [name, paint] of Object.entries(PAINTERS)) {
    if (layers.has(name)) paint(pen, structure, width, level);
  }
  for (const [index, key] of selected.entries()) {
    if (key === null) continue;
    const [left, bottom, right, top] = boundingBox(level.bodies[key]);
    const middle = (left + right) / 2;
    const colour = index ? pen.colours.path : pen.colours.accent;
    pen.rectangle([left, bottom, right, top], colour, width, 1);
    pen.context.setLineDash([2 * width]);
    pen.line(
      [
        [middle, bottom - structure.reach],
        [middle, top + structure.reach],
      ],
      colour,
      width / 2,
    );
    pen.context.setLineDash([]);
    const centre = pen.camera.toScreen(middle, (bottom + top) / 2);
    pen.text("AB"[index], centre, pen.em, { fill: colour, ink: pen.colours.paper });
  }
}
