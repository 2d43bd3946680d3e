// The panel of the chosen site or shift.

import { $, element, redraw } from "../dom.js";
import { chooseShift } from "../plan/choosing.js";
import { chosenShift, firstMinute, state, watch } from "../store.js";
import { shiftName } from "../words.js";
import { shiftLine } from "./shift-line.js";
import { shiftPanel } from "./shift-panel.js";
import { sitePanel } from "./site-panel.js";

const AGENDA = 20; // shifts that are listed while nothing is chosen

$("shift-choice").addEventListener("change", ({ target }) =>
  chooseShift(target.value ? Number(target.value) : null),
);

watch(["plan"], () => {
  const options = state.plan.shifts.map((shift) => new Option(shiftName(shift), shift.number));
  redraw($("shift-choice"), new Option("Choose a shift…", ""), options);
});

watch(["plan", "shift", "point", "levels"], (changed) => {
  const isSite = state.point !== null;
  $("shift-choice").value = isSite ? "" : (state.shift ?? "");
  if (isSite || changed.some((field) => field !== "levels")) drawDetails();
});

function drawDetails() {
  if (state.point !== null) redraw($("details"), sitePanel(state.point));
  else if (chosenShift()) redraw($("details"), shiftPanel(chosenShift()));
  else redraw($("details"), agenda());
}

function agenda() {
  const ahead = state.plan.shifts.filter((shift) => shift.end >= firstMinute()).slice(0, AGENDA);
  if (!ahead.length)
    return element("p", { class: "soft" }, "No shifts yet. Run a search, or drag a tank onto a row.");
  return ahead.map((shift) => shiftLine(shift, element("span", { class: "badge" }, shift.number)));
}
