// Tanks by their days of stock at the replay's moment, and then the other sites. Each can be dragged.

import { $, element } from "../dom.js";
import { levelOf, state, update, watch } from "../store.js";
import { count } from "../words.js";
import { daysOfStock, daysText, fillGauge, gauge } from "./gauge.js";

const SORT_MILLISECONDS = 120; // of rest, after which the list is put in order
let rows = [];
let shown = null; // the step and the levels that the rows show
let sorting = 0;

watch(["scene"], () => {
  rows = state.scene.points.slice(1).map((site, index) => {
    const point = index + 1;
    const bar = site.kind === "tank" ? gauge(site) : element("span", { class: "soft" }, site.kind);
    const note = element("span", { class: "days" }, site.orders && count(site.orders.length, "order"));
    const node = element(
      "button",
      {
        type: "button",
        class: "site",
        tabindex: -1,
        title: site.name,
        "data-drag": "site",
        "data-point": point,
      },
      element("span", { class: "name" }, site.name),
      bar,
      note,
    );
    return { point, site, node, bar, note, days: Infinity };
  });
  shown = null;
  $("site-list").replaceChildren(...rows.map((row) => row.node));
  filter();
});

watch(["levels", "minute", "playing"], (changed) => {
  const { levels, minute, playing, scene } = state;
  const step = Math.floor(minute / scene.step);
  if (!levels || (playing && shown?.step === step && shown.levels === levels)) return;
  shown = { step, levels };
  for (const row of rows.filter(({ site }) => site.kind === "tank")) {
    const level = levelOf(row.point, minute);
    const days = daysOfStock(row.site, level);
    if (days === row.days && row.note.textContent) continue;
    row.days = days;
    row.note.textContent = daysText(days);
    fillGauge(row.bar, row.site, level, days);
  }
  clearTimeout(sorting);
  if (changed.includes("levels")) sort();
  else if (!playing) sorting = setTimeout(sort, SORT_MILLISECONDS);
});

watch(["point"], () => {
  for (const { node, point } of rows) node.classList.toggle("chosen", point === state.point);
});

function sort() {
  const rank = ({ days, site }) => (site.kind === "tank" ? Math.max(-1e9, Math.min(days, 1e9)) : 2e9);
  const sorted = rows.toSorted((one, other) => rank(one) - rank(other));
  if (sorted.every((row, position) => row === rows[position])) return;
  rows = sorted;
  $("site-list").replaceChildren(...rows.map((row) => row.node));
  filter();
}

const visible = () => rows.map((row) => row.node).filter((node) => !node.hidden);

/** The list is one stop for Tab. The arrow keys move within it. */
function filter() {
  const wanted = $("site-filter").value.trim().toLowerCase();
  for (const { node, site } of rows) {
    node.hidden = !site.name.toLowerCase().includes(wanted);
    node.tabIndex = -1;
  }
  visible()[0]?.setAttribute("tabindex", 0);
}

function open(node) {
  update({ point: Number(node.dataset.point) });
  $("details").querySelector("select")?.focus();
}

$("site-filter").addEventListener("input", filter);
$("sites").addEventListener("keydown", (event) => {
  const nodes = visible();
  const position = nodes.indexOf(event.target);
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (by) nodes[position + by]?.focus();
  else if ((event.key === "Enter" || (event.key === " " && position >= 0)) && nodes.length)
    open(nodes[Math.max(0, position)]);
  else return;
  event.preventDefault();
  event.stopPropagation();
});
