// A track is what one body did in one turn: rows of time, x, y and angle, as the simulator recorded them.

export const ROW = 4;
const UNITS = [1000, 1000, 1000, 100];

export function unpack(differences) {
  const sums = [0, 0, 0, 0];
  return Float64Array.from(differences, (difference, index) => {
    sums[index % ROW] += difference;
    return sums[index % ROW] / UNITS[index % ROW];
  });
}

/** The offset of the last row at or before this time, or of the first. */
export function rowAt(track, time) {
  let [low, high] = [0, track.length / ROW - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (track[middle * ROW] <= time) low = middle;
    else high = middle - 1;
  }
  return low * ROW;
}

export function poseAt(track, time) {
  const row = rowAt(track, time);
  const next = Math.min(row + ROW, track.length - ROW);
  const span = track[next] - track[row];
  const share = span > 0 ? Math.max(0, (time - track[row]) / span) : 0;
  const between = (column) => track[row + column] + share * (track[next + column] - track[row + column]);
  return { x: between(1), y: between(2), angle: between(3) };
}
