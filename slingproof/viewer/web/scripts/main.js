// Starts the viewer on the data in the page.

import { connectCircuit } from "./circuit.js";
import { byId } from "./dom.js";
import { connectFormula } from "./formula.js";
import { listenToPointers } from "./gestures.js";
import { listenToKeys } from "./keys.js";
import { Stage } from "./stage.js";
import { connectStatus } from "./status.js";
import { connectStructure } from "./structure.js";
import { startTheme } from "./theme.js";
import { connectToggles } from "./toggles.js";
import { connectTransport } from "./transport.js";
import { Viewer } from "./viewer.js";

const query = new URLSearchParams(location.search);
document.documentElement.classList.toggle("embed", query.has("embed"));
startTheme(query);

export const viewer = new Viewer(JSON.parse(byId("show").textContent));
export const stage = new Stage(viewer);

connectTransport(viewer);
connectStatus(viewer);
if (viewer.logic) connectFormula(viewer);
if (viewer.show.circuit) connectCircuit(viewer, stage);
if (viewer.structure) connectStructure(viewer, stage);
listenToPointers(viewer, stage);
listenToKeys(stage, viewer.show.toggles ? connectToggles(viewer) : {});
