// The address holds what is shown, after its `#`: the values or the game, the moment, and a chosen clause.

import { byId } from "./dom.js";

const SETTLED = 250; // ms without a change, after which the address is rewritten

export const linked = new URLSearchParams(location.hash.slice(1));

const asDimacs = (literal) => ((literal >> 1) + 1) * (literal & 1 ? -1 : 1);

function fragment({ wishes, game, given, time, pinned, show, live }) {
  const parts = {
    game: game.last === given ? undefined : show.game,
    values: wishes?.filter((literal) => literal !== null).map(asDimacs),
    turn: wishes || game.last === given ? undefined : game.last.index,
    t: time > 0 && (!live || time < game.duration) ? Math.ceil(100 * time) / 100 : undefined,
    clause: pinned?.clause === undefined ? undefined : pinned.clause + 1,
  };
  const held = Object.entries(parts).filter(([, value]) => value !== undefined);
  return held.map(([name, value]) => `${name}=${value}`).join("&");
}

/** A link may have been typed by hand, so whatever does not fit this page is passed over. */
function restore(viewer, link) {
  const count = viewer.logic?.literals.length ?? 0;
  const literals = (link.get("values")?.split(",") ?? [])
    .map((word) => Number.parseInt(word, 10))
    .map((number) => 2 * (Math.abs(number) - 1) + (number < 0))
    .filter((literal) => literal >= 0 && literal < count);
  const turn = viewer.reel.turns.get(Number(link.get("turn") ?? Number.NaN));
  if (literals.length && viewer.assign) viewer.assign(literals);
  else if (turn) viewer.load(turn, Number.POSITIVE_INFINITY);
  else if (viewer.wishes) viewer.assign(null);
  const clause = Number(link.get("clause")) - 1;
  if (viewer.logic?.clauses[clause]) viewer.showClause(clause);
  if (Number(link.get("t") ?? Number.NaN) >= 0) viewer.stopAt(Number(link.get("t")));
}

export function connectLink(viewer) {
  if (location.protocol === "about:") return; // a notebook's frame has no address
  restore(viewer, linked);
  addEventListener("hashchange", () => restore(viewer, new URLSearchParams(location.hash.slice(1))));

  const write = () => {
    if (viewer.touring) return;
    const address = Object.assign(new URL(location), { hash: fragment(viewer) });
    if (address.href !== location.href) history.replaceState(null, "", address);
  };
  let [timer, written] = [null, viewer.game];
  viewer.onFrame(() => {
    if (written !== viewer.game) write();
    written = viewer.game;
    clearTimeout(timer);
    timer = setTimeout(write, SETTLED);
  });
  byId("link").hidden = viewer.live;
  byId("link").addEventListener("click", async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      viewer.tell("Copied a link to this moment.");
    } catch {
      viewer.tell("The browser’s address bar now holds a link to this moment.");
    }
  });
}
