// The netlist as a diagram: a row for each gadget, a chip for each gate, and a curve for each tunnel.

import { byId, element, scrollWithin } from "../dom.js";

const SVG = "http://www.w3.org/2000/svg";
const KINDS = { selector: "selector", aut: "one-pass (AUT) gate", random: "Random gate" };
const PORTS = { L1: 0.2, T1: 0.5, R1: 0.8, L2: 0.25, T2: 0.5, T3: 0.65, R2: 0.8 }; // across a chip

function curve(from, output, to, input) {
  const across = (chip, port) => chip.offsetLeft + (PORTS[port] ?? 0.5) * chip.offsetWidth;
  const [x, y, endX] = [across(from, output), from.offsetTop + from.offsetHeight, across(to, input)];
  if (Math.abs(from.offsetTop - to.offsetTop) < 4) {
    const sag = Math.min(8 + Math.abs(endX - x) / 14, 20);
    return `M${x} ${y}C${x} ${y + sag} ${endX} ${y + sag} ${endX} ${y}`;
  }
  const [endY, bend] = [to.offsetTop, Math.min(14 + Math.abs(to.offsetTop - y) / 3, 60)];
  return `M${x} ${y}C${x} ${y + bend} ${endX} ${endY - bend} ${endX} ${endY}`;
}

export class Diagram {
  rows = new Map();
  pointed = null;

  /** `choose` is called with a site that is clicked. */
  constructor(viewer, choose) {
    this.viewer = viewer;
    const { sites } = viewer.circuit;
    const purposes = new Map(viewer.circuit.purposes);
    this.chips = sites.map((site, index) => {
      const title = `${site.label}: ${KINDS[site.kind] ?? site.kind}`;
      const chip = element(
        "button",
        { type: "button", className: site.kind, title, onclick: () => choose(site) },
        site.role,
      );
      for (const [type, pointed] of [
        ["pointerenter", index],
        ["focus", index],
        ["pointerleave", null],
        ["blur", null],
      ])
        chip.addEventListener(type, () => this.point(pointed));
      return chip;
    });
    for (const [group, own] of Map.groupBy(sites.keys(), (index) => sites[index].group)) {
      const chips = (isEntrance) =>
        own
          .filter((index) => (sites[index].kind === "entrance") === isEntrance)
          .map((index) => this.chips[index]);
      const purpose = element("span", {}, purposes.get(group) ?? "");
      const head = element("p", {}, element("strong", {}, group || "gates"), " ", purpose);
      const lines = [chips(true), chips(false)].filter((line) => line.length);
      const row = element("li", {}, head, ...lines.map((line) => element("div", {}, ...line)));
      this.rows.set(group, byId("gadgets").appendChild(row));
    }
    this.paths = Object.fromEntries(
      ["tunnels", "pointed", "ahead", "flown"].map((name) => {
        const path = byId("wires").appendChild(document.createElementNS(SVG, "path"));
        path.classList.add(name);
        return [name, path];
      }),
    );
    new ResizeObserver(() => {
      this.draw("tunnels", viewer.circuit.wires);
      this.shown = null;
      viewer.changed();
    }).observe(byId("gadgets"));
  }

  draw(name, wires) {
    const curves = wires.map(([from, output, to, input]) =>
      curve(this.chips[from], output, this.chips[to], input),
    );
    this.paths[name].setAttribute("d", curves.join(""));
  }

  /** Shows the tunnels into and out of a site. */
  point(index) {
    this.pointed = index;
    this.draw(
      "pointed",
      this.viewer.circuit.wires.filter(([from, , to]) => from === index || to === index),
    );
    this.viewer.changed();
  }

  /** Marks the bird's way, of which it has reached so many visits. */
  mark(turn, reached) {
    if (this.shown?.turn === turn && this.shown.reached === reached) return;
    this.shown = { turn, reached };
    const { visits } = turn;
    const way = visits
      .slice(1)
      .map(({ site, input }, place) => [visits[place].site, visits[place].output, site, input]);
    this.draw("flown", way.slice(0, Math.max(reached - 1, 0)));
    this.draw("ahead", way);
    const [passed, here] = [
      new Set(visits.slice(0, reached).map(({ site }) => site)),
      visits[Math.max(reached - 1, 0)]?.site,
    ];
    for (const [index, chip] of this.chips.entries()) {
      chip.classList.toggle("passed", passed.has(index));
      chip.classList.toggle("here", index === here);
    }
    const home = this.viewer.circuit.sites[visits[0]?.site]?.group;
    for (const [group, row] of this.rows) row.ariaCurrent = group === home ? "step" : null;
    // The chips stay still under a pointer that is about to click one.
    if (!byId("diagram").matches(":hover") || !this.viewer.live)
      scrollWithin(byId("diagram-view"), this.chips[here]);
  }
}
