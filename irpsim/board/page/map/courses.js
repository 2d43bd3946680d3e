// Where legs run, and where a truck is at a minute. Positions are [north, east] in metres, as Leaflet wants.

import { state } from "../store.js";

const BASE = 0;
const inMetres = ([east, north]) => [1000 * north, 1000 * east];

export const positionOf = (point) => inMetres(state.scene.points[point].position);

/** Along the roads where they are known, and else straight. */
export const courseOf = (from, to) =>
  state.courses[`${from} ${to}`]?.map(inMetres) ?? [positionOf(from), positionOf(to)];

export function legsOf(shift) {
  const points = [BASE, ...shift.points.filter((point) => state.scene.points[point]), BASE];
  return points.slice(1).map((to, number) => [points[number], to]);
}

/** `{ position, doing, course }` of a shift that is under way. The course is that of its present leg. */
export function whereIs(shift, minute) {
  const served = shift.stops.filter((stop) => stop.arrival <= minute && state.scene.points[stop.point]);
  const last = served.at(-1);
  if (last && minute <= last.until) return { position: positionOf(last.point), doing: "stop", course: [] };

  const next = shift.stops.find((stop) => stop.arrival > minute && state.scene.points[stop.point]);
  const [since, until] = [last?.until ?? shift.start, next?.arrival ?? shift.end];
  const spans = shift.spans.filter(([, start]) => start >= since && start < until);
  let [driven, whole] = [0, 0];
  for (const [kind, start, end] of spans) {
    if (kind !== "drive") continue;
    driven += Math.max(0, Math.min(minute, end) - start);
    whole += end - start;
  }
  const course = courseOf(last?.point ?? BASE, next?.point ?? BASE);
  const doing = spans.findLast(([, start]) => start <= minute)?.[0] ?? "drive";
  return { position: along(course, whole ? driven / whole : 1), doing, course };
}

function along(course, share) {
  const lengths = course.slice(1).map(([y, x], at) => Math.hypot(y - course[at][0], x - course[at][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length)
      return course[at].map((from, axis) => from + ((course[at + 1][axis] - from) * left) / length);
    left -= length;
  }
  return course.at(-1);
}
