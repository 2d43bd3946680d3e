// One shift on the timeline: a handle on top, and its stops on a line that shows driving, waiting and rest.

import { element } from "../dom.js";
import { state } from "../store.js";
import {
  driverName,
  moment,
  quantity,
  shiftName,
  shortName,
  signed,
  siteName,
  time,
  trailerName,
} from "../words.js";

export const isAtStop = (finding, stop) =>
  finding.point === stop.point && stop.arrival <= finding.time && finding.time <= stop.until;

/** A faulty program may have stops before its shift's start, or after its end. */
export function extent(shift) {
  const start = Math.min(shift.start, ...shift.stops.map((stop) => stop.arrival));
  return [start, Math.max(shift.end, start + 30, ...shift.stops.map((stop) => stop.until))];
}

export function shiftBar(shift, findings) {
  const [start, end] = extent(shift);
  const percent = (minutes) => `${((100 * minutes) / (end - start)).toFixed(2)}%`;
  const place = (from, until) => `left:${percent(from - start)};width:${percent(Math.max(0, until - from))}`;
  const other = state.rows === "driver" ? trailerName(shift.trailer) : driverName(shift.driver);
  const rules = [...new Set(findings.map((finding) => finding.rule))];

  const stopMark = (stop, position) => {
    const next = Math.max(stop.until, shift.stops[position + 1]?.arrival ?? end);
    const own = findings.filter((finding) => isAtStop(finding, stop));
    const kind = state.scene.points[stop.point]?.kind === "source" ? "load" : "drop";
    const about = `${siteName(stop.point)}, ${time(stop.arrival)}: ${kind} ${quantity(Math.abs(stop.quantity))}`;
    const stay = (100 * (stop.until - stop.arrival)) / Math.max(1, next - stop.arrival);
    return element(
      "div",
      {
        class: ["stop", kind, own.length > 0 && "broken"],
        style: place(stop.arrival, next),
        title: [about, ...own.map((finding) => finding.message)].join("\n"),
        "data-drag": "stop",
        "data-stop": position,
        "data-point": stop.point,
      },
      element("i", { style: `width:${stay.toFixed(1)}%` }),
      element("span", {}, element("span", {}, shortName(stop.point))),
    );
  };

  return element(
    "div",
    {
      class: [
        "shift",
        shift.begun && "begun",
        rules.length > 0 && "broken",
        shift.change !== "kept" && "changed",
      ],
      tabindex: -1,
      role: "button",
      "aria-label": shiftName(shift),
      title: [`${shiftName(shift)} to ${moment(shift.end)}`, ...findings.map(({ message }) => message)].join(
        "\n",
      ),
      "data-drag": "shift",
      "data-shift": shift.number,
    },
    element(
      "div",
      { class: "handle" },
      element("b", {}, shift.number),
      shift.pinned && element("em", { class: "pin" }, "pinned"),
      rules.length > 0 && element("em", { class: "rules" }, rules.join(" ")),
      Math.abs(shift.costChange) >= 0.005 &&
        element("em", { class: shift.costChange > 0 ? "worse" : "better" }, signed(shift.costChange, 2)),
      element("span", {}, other),
    ),
    shift.spans.map(([kind, from, until]) =>
      element("div", { class: ["span", kind], style: place(from, until) }),
    ),
    shift.stops.map(stopMark),
  );
}
