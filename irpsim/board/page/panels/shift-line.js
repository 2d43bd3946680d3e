// A shift in a list: when, who, and its customers.

import { button, element } from "../dom.js";
import { chooseShift } from "../plan/choosing.js";
import { state } from "../store.js";
import { driverName, moment, shortName, trailerName } from "../words.js";

/** One that has no number is not in the plan, and so cannot be chosen. */
export function shiftLine(shift, badge) {
  const customers = shift.points.filter((point) => state.scene.points[point]?.kind !== "source");
  const content = [
    badge,
    element(
      "b",
      {},
      `${moment(shift.start)}, ${driverName(shift.driver)} with ${trailerName(shift.trailer)}`,
    ),
    element("span", { class: "soft" }, customers.map(shortName).join(" → ") || "only loads"),
  ];
  if (shift.number === undefined) return element("div", { class: "shift-line" }, content);
  return button(content, () => chooseShift(shift.number), { class: "shift-line" });
}
