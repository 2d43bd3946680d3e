// When a driver is off and a site is closed, for shading. Whether a plan keeps them is the simulator's to say.

import { state } from "../store.js";

/** The parts of the horizon outside the windows. No windows at all means always open. */
function outside(windows) {
  if (!windows) return [];
  const gaps = [];
  let from = 0;
  for (const [opens, closes] of [...windows].sort((one, other) => one[0] - other[0])) {
    if (opens > from) gaps.push([from, opens]);
    from = Math.max(from, closes);
  }
  return from < state.scene.end ? [...gaps, [from, state.scene.end]] : gaps;
}

/** Of a site, a driver or a trailer. */
export const closedSpans = ({ windows, orders, downtime }) => [
  ...outside(windows),
  ...outside(orders),
  ...(downtime ?? []),
];
