// Finds the film of an assignment: a game that was simulated, or else one joined from its birds' own films.

const recorded = ({ reel, logic }, literals) =>
  literals.reduce((turn, literal) => turn && reel.after(turn, logic.literals[literal].shot), reel.root);

/** The last turn of a game that was simulated with just these literals, in any order that the page holds. */
export function simulated(viewer, literals) {
  const wells = [];
  for (let turn = viewer.given; turn.parent; turn = turn.parent) wells.push(turn.well);
  const isGiven = wells.length === literals.length && literals.every((literal) => wells.includes(literal));
  return isGiven ? viewer.given : recorded(viewer, literals);
}

/**
 * Each literal's bird as it was filmed alone, one after another. That is no simulation of the game, so it is
 * offered only where it ends as the clauses say: each bird kills just its clauses' pigs, and no two move one body.
 */
export function joined(viewer, literals) {
  const { reel, logic, level } = viewer;
  const [touched, dead] = [new Set(), new Set()];
  const isPig = (key) => level.bodies[key]?.look === "pig";
  if (literals.length > level.birdCount) return null;
  let last = reel.root;
  for (const literal of literals) {
    const alone = recorded(viewer, [literal]);
    if (!alone?.whole || !alone.atRest || alone.well !== literal || alone.arrivals.length > 1) return null;
    const pigs = new Set(
      logic.clauses.filter((each) => each.literals.includes(literal)).map(({ pig }) => pig),
    );
    const gone = alone.departures.map(([key]) => key);
    const killed = gone.filter(isPig);
    const moved = [...new Set([...alone.tracks.keys(), ...gone])].filter(
      (key) => level.bodies[key] && !isPig(key),
    );
    if (killed.length !== pigs.size || !killed.every((pig) => pigs.has(pig))) return null;
    if (moved.some((key) => touched.has(key))) return null;
    const [bird] = alone.arrivals;
    const rekeyed = (pairs) =>
      pairs
        .filter(([key]) => !dead.has(key))
        .map(([key, value]) => [key + (key === bird.key) * last.fired, value]);
    const deadIds = new Set([...dead].map((key) => level.bodies[key].id));
    last = {
      ...alone,
      joined: true,
      parent: last,
      fired: last.fired + 1,
      arrivals: [{ ...bird, key: bird.key + last.fired }],
      tracks: new Map(rekeyed([...alone.tracks])),
      departures: rekeyed(alone.departures),
      events: alone.events.filter(([, , id]) => !deadIds.has(id)),
    };
    for (const key of moved) touched.add(key);
    for (const key of killed) dead.add(key);
  }
  return new Set(logic.clauses.map(({ pig }) => pig)).size === level.pigs.length &&
    logic.clauses.length === level.pigs.length
    ? last
    : null;
}
