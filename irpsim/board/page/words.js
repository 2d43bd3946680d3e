// Times, amounts and names, worded as the simulator's messages word them.

import { state } from "./store.js";

export const DAY = 1440;
const MILLISECONDS = 60_000;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** A date whose UTC fields are the wall clock, so that the browser's own time zone plays no part. */
export function toDate(minute) {
  const clock = state.scene.clock ?? [[0, 0]];
  const [, offset] = clock.findLast(([from]) => from <= minute) ?? clock[0];
  return new Date((minute + offset) * MILLISECONDS);
}

export function toMinute(date) {
  const clock = state.scene.clock ?? [[0, 0]];
  const wall = date.valueOf() / MILLISECONDS;
  const [, offset] = clock.findLast(([from, offset]) => from + offset <= wall) ?? clock[0];
  return Math.round(wall - offset);
}

export function dayOf(date) {
  if (!state.scene.clock) return `day ${Math.floor(date / MILLISECONDS / DAY) + 1}`;
  return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
}

export const timeOf = (date) => date.toISOString().slice(11, 16);
export const day = (minute) => dayOf(toDate(minute));
export const time = (minute) => timeOf(toDate(minute));
export const moment = (minute) => `${day(minute)} ${time(minute)}`;

/** The day as the server reads it. */
export const typedDay = (minute) =>
  state.scene.clock ? toDate(minute).toISOString().slice(0, 10) : day(minute);
export const typedMoment = (minute) => `${typedDay(minute)} ${time(minute)}`;

/** A time of day alone is on the same day as `minute`. */
export function completed(text, minute) {
  const clock = text.trim().match(/^(\d{1,2})(?:[:.h]?(\d\d))?$/);
  return clock ? `${typedDay(minute)} ${clock[1]}:${clock[2] ?? "00"}` : text;
}

const formats = new Map(); // making one takes far longer than using it

export function number(value, decimals = 0) {
  if (!formats.has(decimals)) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en", { ...digits, signDisplay: "negative" }));
  }
  return formats.get(decimals).format(value);
}

export const signed = (value, decimals) => (value < 0 ? "−" : "+") + number(Math.abs(value), decimals);
export const amount = (value) => (Number.isFinite(value) ? number(value, state.scene.unit.decimals) : "");
export const quantity = (value) => `${amount(value)} ${state.scene.unit.symbol}`;
export const count = (many, noun) => `${number(many)} ${noun}${many === 1 ? "" : "s"}`;
export const duration = (minutes) => `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")}`;

export const siteName = (point) => state.scene.points[point]?.name ?? "Unknown site";
export const shortName = (point) => siteName(point).replace(/^Customer (\d+)$/, "$1");
export const driverName = (driver) => state.scene.drivers[driver]?.name ?? "Unknown driver";
export const trailerName = (trailer) => state.scene.trailers[trailer]?.name ?? "Unknown trailer";
export const shiftName = (shift) =>
  `Shift ${shift.number}: ${driverName(shift.driver)}, ${moment(shift.start)}`;
