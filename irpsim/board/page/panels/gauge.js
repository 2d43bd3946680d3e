// A tank's level as a bar with a mark at its safety level, and the days until it gets there.

import { element } from "../dom.js";
import { number } from "../words.js";

const percent = (amount, capacity) => `${Math.round(Math.max(0, Math.min(100, (100 * amount) / capacity)))}%`;

export const gauge = (tank) =>
  element("span", { class: "gauge", style: `--safety:${percent(tank.safety, tank.capacity)}` });

export function fillGauge(bar, tank, level, days) {
  bar.style.setProperty("--fill", percent(level, tank.capacity));
  bar.dataset.urgency = urgency(days);
  return bar;
}

/** At its mean use, if nothing is brought. */
export function daysOfStock({ safety, dailyUse }, level) {
  const spare = level - safety * (1 - 1e-6); // levels come in single precision
  if (dailyUse > 0) return spare / dailyUse;
  return spare < 0 ? -Infinity : Infinity;
}

export function urgency(days) {
  if (days < 0) return "short";
  return days < 1.5 ? "soon" : "fine";
}

export function daysText(days) {
  if (days < 0) return "short";
  return days > 99 ? "99+ d" : `${number(days, days < 10 ? 1 : 0)} d`;
}
