// The plank of lesson 4. The forces are the lesson's two formulas, and the verdicts are those of `stability`.
// Lengths are in centimetres from the table's edge, with y downwards.
for (const figure of document.querySelectorAll(".plank")) {
  const verdicts = JSON.parse(figure.dataset.verdicts);
  const WEIGHT = 45; // the length of its arrow
  const LONGEST = 75;
  const WORDS = {
    stable: "Stable. The table pushes at both ends of the contact.",
    unknown: "On the threshold. All the weight is on the edge.",
    unstable: "Unstable. The table would have to pull, so the plank tips.",
  };
  figure.innerHTML = `
    <svg viewBox="-215 -95 430 200" role="img" aria-label="A plank on the edge of a table">
      <rect class="table" x="-215" y="0" width="215" height="105"/>
      <rect class="tipped" y="-20" width="200" height="20"/>
      <rect class="board" y="-20" width="200" height="20"/>
      <g class="forces"></g>
    </svg>
    <label><span>centre <i>c</i></span>
      <input type="range" min="${verdicts[0][0]}" max="${verdicts.at(-1)[0]}" step="0.05" value="-0.4">
      <output></output></label>
    <p role="status"></p>`;
  const [svg, board, tipped, forces, slider, output, status] = "svg .board .tipped .forces input output p"
    .split(" ")
    .map((selector) => figure.querySelector(selector));
  const number = (value) => value.toFixed(2).replace("-0.00", "0.00").replace("-", "−");

  /** From `tail` to `tip`, which are heights. */
  const arrow = (kind, x, tail, tip) => {
    const head = Math.sign(tail - tip) * Math.min(7, Math.abs(tail - tip));
    return `<path class="${kind}" d="M${x} ${tail}V${tip}m-4 ${head}l4 ${-head}l4 ${head}"/>`;
  };

  const force = (name, x, share, anchor, y) => {
    const length = Math.min(Math.abs(share) * WEIGHT, LONGEST);
    const kind = share < 0 ? "pull" : "push";
    const label = `<text class="${kind}" x="${x + (anchor === "end" ? -7 : 7)}" y="${y}"
      text-anchor="${anchor}">${name} = ${number(share)} W</text>`;
    return (share < 0 ? arrow(kind, x, 0, length) : arrow(kind, x, length, 0)) + label;
  };

  const draw = () => {
    const c = slider.valueAsNumber;
    const [, verdict] = verdicts.find(([place]) => Math.abs(place - c) < 1e-9);
    for (const plank of [board, tipped]) plank.setAttribute("x", 100 * (c - 1));
    tipped.setAttribute("transform", "rotate(14)");
    forces.innerHTML = `${arrow("weight", 100 * c, -10 - WEIGHT, -10)}
      <text class="weight" x="${100 * c}" y="${-16 - WEIGHT}" text-anchor="middle">W</text>
      ${force("f₁", 100 * (c - 1), c / (c - 1), c < -0.1 ? "start" : "end", 20)}
      ${force("f₂", 0, 1 / (1 - c), "start", c > 0 ? 45 : 20)}`;
    output.value = `${number(c)} m`;
    status.textContent = WORDS[verdict];
    figure.dataset.verdict = verdict;
  };

  const metres = (event) => new DOMPoint(event.clientX, 0).matrixTransform(svg.getScreenCTM().inverse()).x / 100;
  let grip = 0;
  board.addEventListener("pointerdown", (event) => {
    grip = metres(event) - slider.valueAsNumber;
    board.setPointerCapture(event.pointerId);
  });
  board.addEventListener("pointermove", (event) => {
    if (!board.hasPointerCapture(event.pointerId)) return;
    slider.value = metres(event) - grip;
    draw();
  });
  slider.addEventListener("input", draw);
  draw();
}
