// Today's sheets for the printer, a page for each driver. Only a plan that the desk has accepted is printed.

import { $, button, element, redraw } from "../dom.js";
import { download } from "../server.js";
import { state, violations, watch } from "../store.js";
import { amount, day, driverName, moment, siteName, time, trailerName, typedDay } from "../words.js";

const todaysShifts = () =>
  state.plan.shifts.filter(
    ({ start, end }) => end > state.scene.now && start < state.plan.morning.handedOutUntil,
  );

export const printButtons = () => [
  button("Today's workbook", () => download("xlsx", `plan-${typedDay(state.scene.now)}`)),
  button("Print today's sheets", () => print(), { disabled: !todaysShifts().length }),
];

watch(["plan"], () => {
  const { morning } = state.plan;
  const shifts = morning && !morning.isPending ? todaysShifts() : [];
  redraw($("sheets"), [...Map.groupBy(shifts, (shift) => shift.driver)].map(sheet));
});

function sheet([driver, shifts]) {
  return element(
    "article",
    {},
    element("h1", {}, `${driverName(driver)}: ${state.scene.name}`),
    element("p", {}, `As planned on ${moment(state.scene.now)}`),
    shifts.map(shiftTable),
  );
}

function shiftTable(shift) {
  const { points, trailers, unit } = state.scene;
  const product = trailers[shift.trailer]?.product;
  const stopLine = ({ point, arrival, quantity, load }) => {
    const { address, hours, notes } = points[point] ?? {};
    const where = [element("b", {}, siteName(point)), address && element("div", {}, address)];
    return [
      arrival,
      where,
      hours,
      `${quantity < 0 ? "load" : "drop"} ${amount(Math.abs(quantity))}`,
      amount(load),
      notes,
    ];
  };
  const clock = (minute) => (day(minute) === day(shift.start) ? time(minute) : moment(minute));
  const restLine = ([kind, start, end, , due]) =>
    kind === "break"
      ? [start, `Break until ${clock(end)}`, "", "", "", `Due by ${clock(due)}`]
      : [start, `Layover until ${clock(end)}`];
  const rests = shift.spans.filter(([kind]) => kind === "break" || kind === "layover");
  const lines = [
    [shift.start, `Leave ${siteName(0)}`, "", "", amount(shift.load)],
    ...shift.stops.map(stopLine),
    ...rests.map(restLine),
    [shift.end, `Back at ${siteName(0)}`],
  ].sort((one, other) => one[0] - other[0]);
  const faults = violations().filter((finding) => finding.shift === shift.number);
  const headings = ["Time", "Where", "Open", `Load or drop, ${unit.symbol}`, "On board", "Notes"];
  const row = ([minute, ...cells]) => {
    const texts = [clock(minute), ...cells];
    return element(
      "tr",
      {},
      headings.map((_, column) => element("td", {}, texts[column])),
    );
  };
  return element(
    "table",
    {},
    element(
      "caption",
      {},
      `${day(shift.start)}, ${trailerName(shift.trailer)}${product ? ` with ${product}` : ""}`,
      faults.map(({ message }) => element("div", {}, `Ask first: ${message}`)),
    ),
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        headings.map((heading) => element("th", {}, heading)),
      ),
    ),
    element("tbody", {}, lines.map(row)),
  );
}
