// How the plan on the board differs from the one that was opened, as drivers and customers will notice it.

import { $, button, element, redraw } from "../dom.js";
import { improve } from "../header.js";
import { shiftLine } from "../panels/shift-line.js";
import { state, watch } from "../store.js";
import { count } from "../words.js";

const KINDS = { new: "new", rerouted: "re-routed", retimed: "re-timed", dropped: "dropped" };

function changedShifts() {
  const { shifts, changes } = state.plan;
  const dropped = changes.dropped.map((shift) => ({ ...shift, change: "dropped" }));
  return [...shifts.filter((shift) => shift.change !== "kept"), ...dropped].sort(
    (one, other) => one.start - other.start,
  );
}

export function summary() {
  const byKind = Map.groupBy(changedShifts(), (shift) => shift.change);
  const kinds = Object.keys(KINDS).filter((kind) => byKind.has(kind));
  const parts = kinds.map((kind) => `${byKind.get(kind).length} ${KINDS[kind]}`);
  if (!parts.length) return "the same routes and times";
  return `${new Intl.ListFormat("en-GB").format(parts)} ${byKind.get(kinds.at(-1)).length === 1 ? "shift" : "shifts"}`;
}

watch(["plan"], () => {
  const { morning, changes, shifts, step } = state.plan;
  if (!morning) return;
  const changed = changedShifts();
  const isSoon = (shift) => shift.start < morning.sheetsUntil;
  const later = changed.filter((shift) => !isSoon(shift));
  const hasPlan = shifts.some((shift) => !shift.begun);
  const others = changes.quantitiesOnly.length;
  redraw(
    $("changes"),
    changed.length > 0 && element("p", {}, `Against the desk's plan: ${summary()}.`),
    changed.filter(isSoon).map(line),
    later.length > 0 &&
      element(
        "details",
        {},
        element("summary", {}, `${count(later.length, "change")} after today's sheets`),
        later.map(line),
      ),
    others > 0 &&
      element(
        "p",
        { class: "soft" },
        `${count(others, "customer")} would get other quantities at the same times.`,
      ),
    step.notices.map((notice) => element("p", { class: "soft" }, `Note: ${notice}`)),
    !changed.length && [
      element(
        "p",
        { class: "soft" },
        hasPlan ? "No shift differs from the desk's plan." : "The desk has no plan from now on.",
      ),
      button("Plan with what is known now", improve),
    ],
  );
});

const line = (shift) =>
  shiftLine(shift, element("span", { class: ["badge", shift.change] }, KINDS[shift.change]));
