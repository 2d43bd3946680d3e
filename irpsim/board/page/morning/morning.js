// The morning at the desk: what has come in, what needs a person, and how the tanks stand.

import { $, button, element, redraw } from "../dom.js";
import { daysOfStock, daysText, fillGauge, gauge } from "../panels/gauge.js";
import { chooseSite } from "../plan/choosing.js";
import { act } from "../server.js";
import { state, watch } from "../store.js";
import { amount, count, DAY, moment, quantity, typedDay, typedMoment } from "../words.js";

const form = $("off-form");

$("reread").addEventListener("click", () => act("reread"));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  act("off", Object.fromEntries(new FormData(form)));
});

watch(["plan"], (changed) => {
  const { morning } = state.plan;
  if (!morning) return;
  redraw(
    $("inputs"),
    morning.inputs.map((text) => element("li", {}, text)),
  );
  $("as-of").textContent = `As of ${moment(state.scene.now)}`;
  drawAttention(morning);
  drawStocks(morning);
  if (changed.includes("scene")) resetForm();
});

function resetForm() {
  const { drivers, trailers, now } = state.scene;
  const group = (label, crew) =>
    element(
      "optgroup",
      { label },
      crew.map(({ name }) => new Option(name, name)),
    );
  redraw(form.elements.name, group("Drivers", drivers), group("Trailers", trailers));
  form.elements.start.value = typedMoment(now);
  form.elements.end.value = `${typedDay(now + DAY)} 00:00`;
}

function drawAttention({ attention, unconfirmed }) {
  const lists = Object.entries(attention).map(([heading, lines]) => [
    element("h3", {}, heading),
    folded(lines.map((text) => element("li", {}, text))),
  ]);
  const line = (stop) =>
    element(
      "li",
      { class: "unconfirmed" },
      element(
        "span",
        {},
        element("b", {}, stop.site),
        ` ${moment(stop.minute)}, ${quantity(stop.quantity)}, ${stop.driver}`,
        stop.note && element("span", { class: "soft" }, ` · ${stop.note}`),
      ),
      button("Not delivered", () => act("undelivered", { site: stop.site, minute: stop.minute }), {
        "aria-label": `Not delivered: ${stop.site}`,
      }),
    );
  const [seen, unseen] = [true, false].map((isSeen) => unconfirmed.filter((stop) => stop.isSeen === isSeen));
  if (unconfirmed.length) {
    lists.push([
      element("h3", {}, "Stops without a ticket, taken as delivered"),
      folded(unseen.map(line), 12),
      seen.length > 0 &&
        element(
          "details",
          {},
          element("summary", {}, `${count(seen.length, "drop")} that the gauges show`),
          element("ul", {}, seen.map(line)),
        ),
    ]);
  }
  redraw($("attention"), lists.length ? lists : element("p", { class: "soft" }, "Nothing."));
}

/** One long list must not push the others out of sight. */
function folded(items, most = 4) {
  if (items.length <= most + 1) return element("ul", {}, items);
  const rest = [element("summary", {}, `${items.length - most} more`), element("ul", {}, items.slice(most))];
  return [element("ul", {}, items.slice(0, most)), element("details", {}, rest)];
}

function drawStocks({ tanks }) {
  const { points, now, unit } = state.scene;
  const nextDrops = new Map();
  for (const { point, arrival } of state.plan.shifts.flatMap((shift) => shift.stops)) {
    if (arrival >= now && arrival < (nextDrops.get(point) ?? Infinity)) nextDrops.set(point, arrival);
  }
  const rows = tanks.map((tank) => {
    const site = { ...points[tank.point], dailyUse: tank.dailyUse };
    const days = daysOfStock(site, tank.level);
    const read = tank.readAt === null ? "never" : moment(tank.readAt);
    const cells = [
      button(site.name, () => chooseSite(tank.point), { class: "link" }),
      fillGauge(gauge(site), site, tank.level, days),
      daysText(days),
      amount(tank.level),
      amount(tank.dailyUse),
      tank.gauge === "ok"
        ? read
        : element("span", { class: "badge warning", title: `Last read: ${read}` }, tank.gauge),
      nextDrops.has(tank.point) ? moment(nextDrops.get(tank.point)) : "none",
    ];
    return {
      days: Math.max(-1e9, Math.min(days, 1e9)),
      node: element(
        "tr",
        {},
        cells.map((cell) => element("td", {}, cell)),
      ),
    };
  });
  const headings = ["Tank", "", "Stock", `Level, ${unit.symbol}`, "Use a day", "Read", "Next drop"];
  redraw(
    $("stocks"),
    element(
      "table",
      {},
      element(
        "thead",
        {},
        element(
          "tr",
          {},
          headings.map((heading) => element("th", {}, heading)),
        ),
      ),
      element(
        "tbody",
        {},
        rows.sort((one, other) => one.days - other.days).map((row) => row.node),
      ),
    ),
  );
}
