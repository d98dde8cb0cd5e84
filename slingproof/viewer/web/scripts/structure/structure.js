// The panel of a structure: its verdict, the switches of its layers, and the relation of two bodies.

import { byId, element, say } from "../dom.js";
import { boundingBox, enclosing } from "../recording/level.js";
import { newtons } from "./layers.js";

const FIRST_LETTER = "A".charCodeAt(0);
const FEW_FORCES = 24; // so many are shown unasked
const MOST_FORCES_LISTED = 300;

export function connectStructure(viewer, stage) {
  const { structure, level } = viewer;
  const { verdict, basis, reason, relations } = structure;
  byId("structure-panel").hidden = false;
  byId("standing").textContent = `${verdict[0].toUpperCase()}${verdict.slice(1)} (${basis}).`;
  byId("standing-reason").textContent = reason;

  const corners = level.movable.map(boundingBox).flatMap((box) => [box.slice(0, 2), box.slice(2)]);
  const closeUp = enclosing(corners, 1.5 * structure.reach);
  const turnTo = () => {
    if (!viewer.untouched) viewer.stopAt(0);
    if (stage.home) stage.look(closeUp);
    viewer.changed();
  };

  for (const box of byId("layers").querySelectorAll("input")) {
    box.disabled = !structure[box.value].length;
    box.addEventListener("change", () => {
      viewer.layers[box.checked ? "add" : "delete"](box.value);
      turnTo();
    });
  }
  if (!viewer.show.shots && !viewer.live) stage.look(closeUp);

  if (
    structure.forces.length &&
    structure.forces.length <= FEW_FORCES &&
    !viewer.show.shots &&
    !viewer.live
  ) {
    viewer.layers.add("forces");
    byId("layers").querySelector("[value=forces]").checked = true;
  }
  const rows = structure.forces.slice(0, MOST_FORCES_LISTED).map(([, , across, up, lower, upper]) => {
    const cells = [`${lower} on ${upper}`, newtons(across), newtons(up)];
    return element("tr", {}, ...cells.map((text) => element("td", {}, text)));
  });
  byId("forces").append(...rows);
  byId("forces-panel").hidden = !rows.length;

  const lists = [byId("first"), byId("second")];
  for (const [index, list] of lists.entries()) {
    list.append(element("option", { value: "" }, `Body ${"AB"[index]}`));
    list.append(...level.bodies.map(({ id, key }) => element("option", { value: key }, id)));
    list.addEventListener("change", () => {
      viewer.selected[index] = list.value === "" ? null : Number(list.value);
      turnTo();
    });
  }

  viewer.onFrame(() => {
    const [a, b] = viewer.selected;
    for (const [index, list] of lists.entries()) list.value = viewer.selected[index] ?? "";
    const both = a !== null && b !== null;
    const name = (axis) => relations.names[axis.charCodeAt(a * level.bodies.length + b) - FIRST_LETTER];
    const [x, y] = both ? relations.axes.map(name) : [];
    say(byId("relation"), both ? `${level.bodies[a].id} (${x}, ${y}) ${level.bodies[b].id}` : "");
    const meaning = () =>
      `Across, ${inWords(x)}. Upwards, ${inWords(y)}. ERA relates bounding rectangles, here to ${relations.tolerance} m.`;
    say(byId("relation-note"), both ? meaning() : "");
  });
}

const MEANINGS = {
  b: "A ends before B starts",
  m: "A ends where B starts",
  mom: "most of A overlaps most of B",
  mol: "most of A overlaps less than half of B",
  lom: "less than half of A overlaps most of B",
  lol: "less than half of A overlaps less than half of B",
  ms: "A starts with B, and covers most of it",
  ls: "A starts with B, and covers less than half of it",
  ld: "A lies within the first half of B",
  cd: "A lies within B, across its centre",
  rd: "A lies within the second half of B",
  mf: "A ends with B, and covers most of it",
  lf: "A ends with B, and covers less than half of it",
  eq: "A and B start and end together",
};

/** A converse ends in `i`, and swaps the two. */
function inWords(name) {
  return MEANINGS[name] ?? MEANINGS[name.slice(0, -1)].replace(/[AB]/g, (body) => (body === "A" ? "B" : "A"));
}
