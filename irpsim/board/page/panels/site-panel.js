// One site: its level over the horizon, its orders and visits, and a way to add one.

import { button, drawing, element } from "../dom.js";
import { chooseShift } from "../plan/choosing.js";
import { edit } from "../server.js";
import { levelOf, state, watch } from "../store.js";
import { amount, DAY, day, driverName, moment, quantity } from "../words.js";
import { destinationForm } from "./fields.js";

const CHART = { width: 380, height: 130, top: 6, bottom: 112 };
const cursor = drawing("line", { class: "cursor", y1: 0, y2: CHART.bottom });
const across = (minute) => (CHART.width * minute) / state.scene.end;

watch(["minute", "scene"], () => cursor.setAttribute("transform", `translate(${across(state.minute)})`));

export function sitePanel(point) {
  const site = state.scene.points[point];
  if (!site) return [];
  const facts = [site.address, site.hours && `Open ${site.hours}`, site.notes];
  if (site.kind === "tank") {
    facts.unshift(
      `Capacity ${quantity(site.capacity)}, safety level ${amount(site.safety)}, uses ${amount(site.dailyUse)} a day`,
    );
  }
  for (const [earliest, latest, ordered] of site.orders ?? []) {
    facts.push(`Orders ${quantity(ordered)} from ${moment(earliest)} to ${moment(latest)}`);
  }
  return [
    element("h2", {}, site.name),
    facts.filter(Boolean).map((fact) => element("p", { class: "soft" }, fact)),
    site.kind === "tank" && state.levels && levelChart(point, site),
    point > 0 && destinationForm("Add", "add-to", null, (slot) => edit("add-stop", { point, ...slot })),
    visits(point),
  ];
}

function visits(point) {
  const lines = state.plan.shifts.flatMap((shift) =>
    shift.stops
      .filter((stop) => stop.point === point)
      .map((stop) => {
        const parts = [
          moment(stop.arrival),
          `shift ${shift.number}, ${driverName(shift.driver)}`,
          quantity(Math.abs(stop.quantity)),
        ];
        return button(
          parts.map((part) => element("span", {}, part)),
          () => chooseShift(shift.number),
          { class: "visit" },
        );
      }),
  );
  return lines.length ? lines : element("p", { class: "soft" }, "No visit is planned.");
}

function levelChart(point, { capacity, safety, name }) {
  const { step, end } = state.scene;
  const levels = Array.from({ length: end / step + 1 }, (_, number) => levelOf(point, number * step));
  const [least, most] = [Math.min(0, ...levels), Math.max(capacity, ...levels, 1)];
  const up = (level) => CHART.bottom - ((CHART.bottom - CHART.top) * (level - least)) / (most - least);
  const curve = levels
    .map((level, number) => `${across(number * step).toFixed(1)},${up(level).toFixed(1)}`)
    .join(" ");
  const limit = (kind, level) =>
    drawing("line", { class: kind, x2: CHART.width, y1: up(level), y2: up(level) });
  const every = DAY * Math.ceil(end / DAY / 5);
  const dates = Array.from({ length: Math.max(1, Math.round(end / every)) }, (_, number) => number * every);
  return drawing(
    "svg",
    {
      class: "levels",
      viewBox: `0 0 ${CHART.width} ${CHART.height}`,
      role: "img",
      "aria-label": `The level of ${name}`,
    },
    drawing("polygon", { points: `0,${up(0)} ${curve} ${CHART.width},${up(0)}` }),
    drawing("polyline", { points: curve }),
    limit("capacity", capacity),
    limit("safety", safety),
    dates.map((minute) => drawing("text", { x: across(minute), y: CHART.height - 4 }, `|${day(minute)}`)),
    cursor,
  );
}
