// What it would mean to let go of a shift, a stop or a site at a spot of the timeline.

import { state } from "../store.js";
import { moment, siteName } from "../words.js";

const SNAP = 5; // minutes
const NEAR = 240; // minutes from a shift, within which a stop joins it and starts no new one

const snapped = (minute) => Math.round(minute / SNAP) * SNAP;

/** `{ hint, row, span, kind, fields }`, or null for no change. */
export function landingOf(load, row, minute) {
  return load.kind === "shift" ? shiftLanding(load, row, minute) : stopLanding(load, row, snapped(minute));
}

function shiftLanding({ shift }, row, minute) {
  const start = Math.abs(minute - shift.start) < 2 * SNAP ? shift.start : snapped(minute);
  const isSameRow = row === shift[state.rows];
  if (start === shift.start && isSameRow) return null;
  return {
    hint: `Shift ${shift.number}: ${rowName(row)}, from ${moment(start)}`,
    row,
    span: [start, start + shift.end - shift.start],
    kind: "move-shift",
    fields: { shift: shift.number, start, [state.rows]: isSameRow ? null : row },
  };
}

function stopLanding({ shift: from, stop, point }, row, minute) {
  const gap = (shift) => Math.max(0, shift.start - minute, minute - shift.end);
  const near = state.plan.shifts.filter(
    (each) => each[state.rows] === row && !each.begun && gap(each) <= NEAR,
  );
  const [to] = near.sort((one, other) => gap(one) - gap(other));
  const landing = (hint, slot) => ({
    hint: `${siteName(point)}: ${hint}`,
    row,
    span: [minute, minute + 15],
    kind: from ? "move-stop" : "add-stop",
    fields: from ? { shift: from.number, stop, ...slot } : { point, ...slot },
  });
  if (!to)
    return landing(`a new shift for ${rowName(row)}, arriving ${moment(minute)}`, {
      [state.rows]: row,
      arrival: minute,
    });

  const others = to.stops.filter((_, position) => to !== from || position !== stop);
  const position = others.filter((other) => other.arrival <= minute).length;
  const isSamePlace = to === from && position === stop;
  if (isSamePlace && minute === from.stops[stop].arrival) return null;
  if (isSamePlace || gap(to) > 0) {
    return landing(`shift ${to.number}, arriving ${moment(minute)}`, {
      to: to.number,
      position,
      arrival: minute,
    });
  }
  const place = position ? `after ${siteName(others[position - 1].point)}` : "first";
  return landing(`shift ${to.number}, ${place}`, { to: to.number, position });
}

const rowName = (row) => state.scene[`${state.rows}s`][row].name;
