// Starts the viewer on the data in the page.

import { connectCircuit } from "./circuit/circuit.js";
import { byId } from "./dom.js";
import { connectAssignments } from "./formula/assignments.js";
import { connectFormula } from "./formula/formula.js";
import { connectToggles } from "./formula/toggles.js";
import { connectTour } from "./formula/tour.js";
import { listenToKeys } from "./keys.js";
import { connectLink } from "./link.js";
import { listenToPointers } from "./stage/gestures.js";
import { Stage } from "./stage/stage.js";
import { connectStatus } from "./status.js";
import { connectStructure } from "./structure/structure.js";
import { startTheme } from "./theme.js";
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
  connectTour(viewer, stage, query.get("tour"));
}
if (viewer.circuit) connectCircuit(viewer, stage);
if (viewer.structure) connectStructure(viewer, stage);
listenToPointers(viewer, stage);
listenToKeys(viewer, stage);
if (!viewer.live) connectLink(viewer);
