// The schedule. vis-timeline draws the axis and the rows, and pans and zooms. Dragging is in `dragging.js`,
// since things are also dragged in from outside it.

import { $, element } from "../dom.js";
import { firstMinute, state, update, violations, watch } from "../store.js";
import { DataSet, moment, Timeline } from "../vendor/vis-timeline/vis-timeline.min.js";
import { DAY, dayOf, timeOf, toDate, toMinute } from "../words.js";
import { closedSpans } from "./hours.js";
import { extent, shiftBar } from "./shift-bar.js";

const UNKNOWN = -1; // the row for a crew that the instance does not have
const items = new DataSet();
const groups = new DataSet();
const bars = new Map(); // by shift: its element, and all that it was drawn from
let timeline = null;
let awaitingFocus = null; // the number of a shift

const fleet = () => state.scene[`${state.rows}s`];
const rowOf = (shift) => (fleet()[shift[state.rows]] ? shift[state.rows] : UNKNOWN);
const isFine = (scale) => scale === "minute" || scale === "hour";

function create() {
  const first = state.plan.shifts.find((shift) => shift.end >= firstMinute())?.start ?? firstMinute();
  const from = (state.plan.morning ? firstMinute() : Math.max(firstMinute(), first)) - 90;
  timeline = new Timeline($("timeline"), items, groups, {
    start: toDate(from),
    end: toDate(from + (state.plan.morning ? 1.3 : 2) * DAY),
    moment: (date) => moment(date).utc(),
    format: {
      minorLabels: (date, scale) => (isFine(scale) ? timeOf : dayOf)(date.toDate()),
      majorLabels: (date, scale) => (isFine(scale) ? dayOf(date.toDate()) : ""),
    },
    orientation: { axis: "top", item: "top" },
    margin: { axis: 3, item: { horizontal: -1, vertical: 6 } },
    groupOrder: "id",
    align: "left",
    maxMinorChars: 6,
    maxHeight: tallest(),
    zoomMin: 4 * 3600_000,
    zoomKey: "ctrlKey",
    verticalScroll: true,
    selectable: false,
    showCurrentTime: false,
    rollingMode: { follow: false }, // without this, it may wait for ever for a change of range before it shows
    onInitialDrawComplete: () => $("timeline").classList.add("drawn"),
  });
  timeline.addCustomTime(toDate(state.minute), "replay");
  timeline.setCustomTimeTitle("The time of the replay", "replay");
  timeline.on("changed", giveFocus);
  timeline.on("timechange", ({ time }) => setMinute(time));
  timeline.on("click", ({ what, time }) => what === "axis" && setMinute(time));
  addEventListener("resize", () => timeline.setOptions({ maxHeight: tallest() }));
}

const tallest = () => Math.max(240, Math.round(innerHeight * 0.46));
const setMinute = (date) => update({ minute: Math.max(0, Math.min(toMinute(date), state.scene.end)) });

watch(["plan", "rows", "view"], (changed) => {
  if (changed.includes("scene") || changed.includes("rows")) drawRows();
  drawShifts();
  if (state.view !== "plan") return;
  if (!timeline) create();
  if (changed.includes("scene") || changed.includes("view")) {
    setLimits();
    timeline.redraw();
  }
});

watch(["plan", "rows", "shift", "point"], () => {
  for (const [number, { bar }] of bars) {
    bar.classList.toggle("chosen", number === state.shift);
    bar.tabIndex = number === (state.shift ?? 0) ? 0 : -1;
  }
  for (const { bar } of bars.values()) {
    for (const stop of bar.querySelectorAll(".stop")) {
      stop.classList.toggle("chosen", Number(stop.dataset.point) === state.point);
    }
  }
});

watch(["minute"], () => timeline?.setCustomTime(toDate(state.minute), "replay"));

function setLimits() {
  const minutes = [0, state.scene.end, ...state.plan.shifts.flatMap(extent)];
  timeline.setOptions({ min: toDate(Math.min(...minutes) - 180), max: toDate(Math.max(...minutes) + 720) });
}

function drawRows() {
  items.clear();
  groups.clear();
  bars.clear();
  groups.add(fleet().map(({ name }, id) => ({ id, content: element("span", { title: name }, name) })));
  items.add(fleet().flatMap((crew, group) => closedSpans(crew).map((span) => shade(span, "off", group))));
  items.add(fleet().flatMap(({ downtime }, group) => downtime.map((span) => shade(span, "down", group))));
  if (state.scene.now !== null) items.add(shade([-60 * DAY, state.scene.now], "past"));
}

function shade([from, until], className, group) {
  return { type: "background", start: toDate(from), end: toDate(until), className, group, content: "" };
}

/** Only the shifts that look different are drawn again. */
function drawShifts() {
  const { shifts } = state.plan;
  const findings = Map.groupBy(violations(), (finding) => finding.shift);
  if (shifts.some((shift) => rowOf(shift) === UNKNOWN)) groups.update({ id: UNKNOWN, content: "Unknown" });
  const changed = [];
  for (const shift of shifts) {
    const own = findings.get(shift.number) ?? [];
    const source = JSON.stringify([shift, own]);
    if (bars.get(shift.number)?.source === source) continue;
    const bar = shiftBar(shift, own);
    bar.addEventListener("focus", () => update({ shift: shift.number }));
    bars.set(shift.number, { bar, source });
    const [start, end] = extent(shift).map(toDate);
    changed.push({ id: shift.number, type: "range", group: rowOf(shift), start, end, content: bar });
  }
  const gone = [...bars.keys()].filter((number) => number >= shifts.length);
  for (const number of gone) bars.delete(number);
  if (gone.length) items.remove(gone);
  if (changed.length) items.update(changed);
}

/** Brings a minute, and perhaps a row, into view. */
export function reveal(minute, row) {
  if (!timeline) return;
  const { start, end } = timeline.getWindow();
  const [date, width] = [toDate(minute), end - start];
  if (date < start || date > end - width * 0.1) setWindow(date - width * 0.1, width);
  const label = groups.get(row ?? UNKNOWN)?.content.closest?.(".vis-label");
  const panel = label?.closest(".vis-panel");
  if (!panel) return;
  const lowest = label.offsetTop + label.offsetHeight - panel.clientHeight;
  panel.scrollTop = Math.max(lowest, Math.min(panel.scrollTop, label.offsetTop));
}

/** A bar is not in the page until the timeline has drawn it. */
function giveFocus() {
  const bar = bars.get(awaitingFocus)?.bar;
  bar?.focus({ preventScroll: true });
  if (document.activeElement === bar) awaitingFocus = null;
}

export function focusShift(number) {
  const shift = state.plan.shifts[number];
  if (!shift) return;
  reveal(shift.start, shift[state.rows]);
  awaitingFocus = number;
  giveFocus();
}

/** The row and the minute under a pointer, or null if it is not over the rows. */
export function spotAt(event) {
  const box = $("timeline").querySelector(".vis-panel.vis-center").getBoundingClientRect();
  const { clientX: x, clientY: y } = event;
  if (x < box.left || x > box.right || y < box.top || y > box.bottom) return null;
  const { group, time } = timeline.getEventProperties(event);
  return fleet()[group] ? { row: group, minute: toMinute(time) } : { row: null, minute: toMinute(time) };
}

let overlay = [];

/** While something is dragged: where it would land, and when its site is closed. */
export function showClosed(site) {
  items.remove(overlay);
  overlay = site ? items.add(closedSpans(site).map((span) => shade(span, "closed"))) : [];
}

export function showLanding(landing) {
  if (landing) items.update({ id: "landing", ...shade(landing.span, "landing", landing.row) });
  else items.remove("landing");
}

function setWindow(start, width) {
  timeline.setWindow(new Date(start), new Date(start + width), { animation: false });
}

$("rows").addEventListener("change", ({ target }) => update({ rows: target.value }));
$("zoom").addEventListener("click", ({ target }) => {
  const { days, move } = target.dataset;
  const { start, end } = timeline.getWindow();
  const milliseconds = DAY * 60_000;
  if (move) setWindow(start.valueOf() + move * milliseconds, end - start);
  else if (days === "Infinity") setWindow(toDate(0).valueOf(), state.scene.end * 60_000);
  else if (days) setWindow(start.valueOf(), days * milliseconds);
});
