// Choosing a shift, a site or a moment from anywhere on the page.

import { state, update } from "../store.js";
import { reveal } from "./timeline.js";

export function chooseShift(number) {
  update({ view: "plan", shift: number, point: null });
  const shift = state.plan.shifts[number];
  if (shift) reveal(shift.start, shift[state.rows]);
}

export function chooseSite(point) {
  update({ view: "plan", point });
}

export function chooseFinding({ shift, point, time }) {
  if (shift !== undefined) chooseShift(shift);
  else if (point !== undefined) chooseSite(point);
  if (time === undefined) return;
  update({ minute: Math.max(0, Math.min(time, state.scene.end)), playing: false });
  reveal(time);
}
