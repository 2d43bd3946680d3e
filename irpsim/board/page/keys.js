// Shortcuts. The help in index.html lists them.

import { $ } from "./dom.js";
import { chooseShift } from "./plan/choosing.js";
import { focusShift } from "./plan/timeline.js";
import { act } from "./server.js";
import { chosenShift, state, update } from "./store.js";

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && event.target.closest("#details") && state.plan)
    return focusShift(state.shift);
  if (!state.plan || event.altKey || event.target.closest("input:not([type=range]), textarea")) return;
  const action = event.ctrlKey || event.metaKey ? historyAction(event) : planAction(event);
  if (!action) return;
  event.preventDefault();
  action();
});

function historyAction({ key, shiftKey }) {
  const action = { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
  return action && (() => act(action));
}

function planAction({ key, shiftKey, target }) {
  if (state.view !== "plan" || target.closest("select")) return null;
  if (key === "/") return () => $("site-filter").focus();
  if (key.toLowerCase() === "n") return () => step(shiftKey ? -1 : 1);
  if (key === " " && !target.closest("button")) return () => update({ playing: !state.playing });
  if (!target.closest(".shift") || !chosenShift()) return null;

  const minutes = shiftKey ? 60 : 15;
  const row = (shift, by) => ({ [state.rows]: shift[state.rows] + by });
  const move = (fields) => () => change("edit", (shift) => ({ kind: "move-shift", ...fields(shift) }));
  return {
    ArrowLeft: move((shift) => ({ start: shift.start - minutes })),
    ArrowRight: move((shift) => ({ start: shift.start + minutes })),
    ArrowUp: move((shift) => row(shift, -1)),
    ArrowDown: move((shift) => row(shift, 1)),
    Delete: () => change("edit", () => ({ kind: "remove-shift" })),
    p: () => change("pin", () => ({})),
    Enter: () => $("details").querySelector("select, input, button")?.focus(),
  }[key.length === 1 ? key.toLowerCase() : key];
}

/** A key may be pressed again before the answer has come, so the fields are worked out when their turn comes. */
async function change(action, fields) {
  await act(action, () => (chosenShift() ? { shift: state.shift, ...fields(chosenShift()) } : {}));
  focusShift(state.shift);
}

function step(by) {
  const { length } = state.plan.shifts;
  if (!length) return;
  chooseShift(state.shift === null ? 0 : (state.shift + by + length) % length);
  focusShift(state.shift);
}
