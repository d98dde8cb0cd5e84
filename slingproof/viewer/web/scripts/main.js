// Starts the viewer on the data in the page.

import { connectCircuit } from "./circuit/circuit.js";
import { circuitTour } from "./circuit/circuit-tour.js";
import { byId } from "./dom.js";
import { connectAssignments } from "./formula/assignments.js";
import { connectFormula } from "./formula/formula.js";
import { formulaTour } from "./formula/formula-tour.js";
import { connectToggles } from "./formula/toggles.js";
import { listenToKeys } from "./keys.js";
import { connectLink } from "./link.js";
import { listenToPointers } from "./stage/gestures.js";
import { Stage } from "./stage/stage.js";
import { connectStatus } from "./status.js";
import { connectStructure } from "./structure/structure.js";
import { startTheme } from "./theme.js";
import { connectTour } from "./tour.js";
import { connectTransport } from "./transport.js";
import { Viewer } from "./viewer.js";

const query = new URLSearchParams(location.search);
document.documentElement.classList.toggle("embed", query.has("embed"));
startTheme(query);

export const viewer = new Viewer(JSON.parse(byId("show").textContent));
byId("viewer").dataset.kind = viewer.logic ? "formula" : viewer.circuit ? "circuit" : "structure";
export const stage = new Stage(viewer);

connectTransport(viewer);
connectStatus(viewer);
if (viewer.logic) {
  if (!viewer.live) connectToggles(viewer);
  connectFormula(viewer, stage);
  connectAssignments(viewer);
  connectTour(viewer, stage, formulaTour, query.get("tour"));
}
if (viewer.circuit) {
  connectCircuit(viewer, stage);
  connectTour(viewer, stage, circuitTour, query.get("tour"));
}
if (viewer.structure) connectStructure(viewer, stage);
listenToPointers(viewer, stage);
listenToKeys(viewer, stage);
if (!viewer.live) connectLink(viewer);
