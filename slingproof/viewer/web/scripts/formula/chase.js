// Choosing a clause jumps to its pig's death, and the camera follows the ball that kills it.

import { calm } from "../dom.js";
import { enclosing } from "../recording/level.js";
import { poseAt } from "../recording/tracks.js";
import { routeTo } from "./paths.js";

const RUN_UP = 2.5; // s before the death
const AROUND = 9; // m that the camera shows about the ball

export function chase(viewer, stage, clause) {
  const { logic, level, game } = viewer;
  const pig = level.bodies[logic.clauses[clause].pig];
  if (!pig) return;
  const near = ({ x, y }) => enclosing([[x, y]], AROUND);
  const index = game.turns.findIndex(({ departures }) => departures.some(([key]) => key === pig.key));
  if (index < 0) {
    viewer.play(false);
    viewer.tell(
      `The pig of clause ${clause + 1} ${viewer.unfilmed ? "is here" : "does not die in this recording"}.`,
    );
    return stage.look(near(pig));
  }
  const [turn, start] = [game.turns[index], game.starts[index]];
  const death = start + turn.departures.find(([key]) => key === pig.key)[1];
  const route = turn.shot && turn.whole && routeTo(turn, pig);
  if (calm() || !route) viewer.stopAt(death);
  else viewer.playExcerpt(Math.max(start, death - RUN_UP), death + 0.3);
  const killer = logic.literals[turn.well]?.name;
  viewer.tell(`${killer ? `A ball of ${killer}` : "This shot"} kills the pig of clause ${clause + 1}.`);
  if (!route) return stage.look(near(pig));
  // Earlier, it is the ball that sets this one free, and before that the bird.
  stage.follow(true, (moment) => {
    if (moment.turn !== turn) return undefined;
    const { track } = route.findLast(({ from }) => from <= moment.local);
    return near(poseAt(track, moment.local));
  });
}
