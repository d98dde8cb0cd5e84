// How the simulated time maps to the time that it takes to watch. A circuit's bird is in tunnels for minutes.

const [FLIGHT, TUNNEL, GATE] = [0.45, 0.2, 0.45]; // s that each takes to watch

export const REAL_TIME = { watched: (time) => time, time: (watched) => watched };

function interpolate(from, to, value) {
  let [low, high] = [0, from.length - 1];
  if (value >= from[high]) return to[high] + value - from[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= value) low = middle;
    else high = middle;
  }
  return to[low] + ((value - from[low]) * (to[high] - to[low])) / (from[high] - from[low] || 1);
}

export function gateByGate(game) {
  const [times, watched] = [[0], [0]];
  const reach = (time, takes) => {
    if (time <= times.at(-1)) return;
    watched.push(watched.at(-1) + Math.min(takes, time - times.at(-1)));
    times.push(time);
  };
  for (const [index, { visits, duration }] of game.turns.entries()) {
    const start = game.starts[index];
    for (const [place, visit] of visits.entries()) {
      reach(start + visit.start, place ? TUNNEL : FLIGHT);
      reach(start + visit.end, place ? GATE : TUNNEL);
    }
    reach(start + duration, visits.length ? TUNNEL : 10 * GATE);
  }
  return {
    watched: (time) => interpolate(times, watched, time),
    time: (seen) => interpolate(watched, times, seen),
  };
}
