// One shift, with a field or a button for every edit that dragging can make.

import { $, button, choice, element, redraw } from "../dom.js";
import { complain } from "../messages.js";
import { isAtStop } from "../plan/shift-bar.js";
import { act, edit } from "../server.js";
import { state, violations } from "../store.js";
import { amount, completed, day, duration, moment, number, siteName, time, typedMoment } from "../words.js";
import { destinationForm, labelled, named, textField } from "./fields.js";

export function shiftPanel(shift) {
  const findings = violations().filter((finding) => finding.shift === shift.number);
  const facts = [
    `Back ${moment(shift.end)}`,
    duration(Math.max(0, shift.end - shift.start)),
    `distance ${number(shift.distance ?? 0)}`,
    `cost ${number(shift.cost, 2)}`,
  ];
  return element(
    "fieldset",
    { disabled: shift.begun, "data-shift": shift.number },
    crewFields(shift),
    element("p", { class: "soft" }, facts.join(" · "), shift.begun && " · has begun, so it stays as it is"),
    stopsTable(shift, findings),
    element("div", { id: "stop-mover" }),
    addingForm(shift),
    element(
      "div",
      { class: "fields" },
      button(shift.pinned ? "Unpin" : "Pin", () => act("pin", { shift: shift.number }), {
        title: "The search keeps the crew, route and times of a pinned shift",
        "data-key": "pin",
      }),
      button("Remove shift", () => edit("remove-shift", { shift: shift.number })),
    ),
  );
}

function crewFields(shift) {
  const move = (fields) => edit("move-shift", { shift: shift.number, ...fields });
  const crew = (field, label) => {
    const options = named(state.scene[`${field}s`]);
    if (!options[shift[field]]) options.unshift([shift[field], "Unknown"]);
    const onchange = ({ target }) => move({ [field]: Number(target.value) });
    return labelled(label, choice(options, shift[field], { onchange, "data-key": field }));
  };
  const start = textField(typedMoment(shift.start), (text) => move({ start: completed(text, shift.start) }), {
    "data-key": "start",
  });
  return element(
    "div",
    { class: "crew" },
    crew("driver", "Driver"),
    crew("trailer", "Trailer"),
    labelled("Start", start),
  );
}

function stopsTable(shift, findings) {
  const { symbol } = state.scene.unit;
  const headings = ["Arrival", "Site", symbol, "On board", ""];
  const rests = shift.spans.filter(([kind]) => kind !== "drive");
  const nextStop = (minute) => shift.stops.findIndex((stop) => stop.arrival > minute); // -1 on the way home
  const restRows = (position) =>
    rests
      .filter(([, start]) => nextStop(start) === position)
      .map(([kind, start, end]) =>
        element(
          "tr",
          { class: "rest" },
          element("td", {}, time(start)),
          element("td", { colspan: 4 }, `${kind} of ${duration(end - start)}`),
        ),
      );
  const rows = shift.stops.map((stop, position) => [
    restRows(position),
    stopRow(
      shift,
      position,
      findings.some((finding) => isAtStop(finding, stop)),
    ),
  ]);
  return element(
    "table",
    { class: "stops" },
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        headings.map((heading) => element("th", {}, heading)),
      ),
    ),
    element("tbody", {}, rows, restRows(-1)),
  );
}

function stopRow(shift, position, isBroken) {
  const stop = shift.stops[position];
  const [name, which] = [siteName(stop.point), { shift: shift.number, stop: position }];
  const isLoad = state.scene.points[stop.point]?.kind === "source";
  const move = (slot) => edit("move-stop", { ...which, ...slot });
  const about = (key, label) => ({ "aria-label": label, title: label, "data-key": `${key}-${position}` });
  const reorder = (text, key, by) => {
    const onclick = async () => {
      await move({ to: shift.number, position: position + by });
      $("details")
        .querySelector(`[data-key="${key}-${position + by}"]`)
        ?.focus();
    };
    return button(text, onclick, {
      ...about(key, `Visit ${name} ${key}`),
      disabled: !shift.stops[position + by],
    });
  };
  const moveAway = () => {
    redraw(
      $("stop-mover"),
      element("h3", {}, `Move ${name} to`),
      destinationForm("Move", "move", shift.number, move),
    );
    $("stop-mover").querySelector("select").focus();
  };
  const cells = [
    textField(
      time(stop.arrival),
      (text) => move({ to: shift.number, arrival: completed(text, stop.arrival) }),
      {
        ...about("arrival", `Arrival at ${name}`),
        title: day(stop.arrival),
      },
    ),
    element(
      "span",
      {
        class: ["name", isLoad && "load"],
        title: name,
        "data-drag": "stop",
        "data-stop": position,
        "data-point": stop.point,
      },
      name,
    ),
    textField(
      amount(isLoad ? -stop.quantity : stop.quantity),
      (text) => setQuantity(which, text),
      about("quantity", `${isLoad ? "Load" : "Drop"} at ${name}`),
    ),
    amount(stop.load),
    [
      reorder("↑", "earlier", -1),
      reorder("↓", "later", 1),
      button("→", moveAway, about("away", `Move ${name} to another shift`)),
      button("×", () => edit("remove-stop", which), about("remove", `Remove ${name}`)),
    ],
  ];
  return element(
    "tr",
    { class: isBroken && "broken" },
    cells.map((cell) => element("td", {}, cell)),
  );
}

/** Amounts are read as the page writes them. `1,5`, or `5.500` of a whole unit, could be meant in two ways. */
function setQuantity(which, text) {
  const mayBeThousands = state.scene.unit.decimals === 0 && /^[1-9]\d{0,2}\.\d{3}$/.test(text.trim());
  if (!mayBeThousands && /^(\d+|\d{1,3}([, ]\d{3})+)(\.\d+)?$/.test(text.trim())) {
    return edit("set-quantity", { ...which, quantity: Number(text.replace(/[, ]/g, "")) });
  }
  complain(`${JSON.stringify(text)} is not an amount; write one like 4,500 or 4500.5`);
  return false;
}

function addingForm(shift) {
  const sites = named(state.scene.points).slice(1);
  if (state.scene.clock) sites.sort((one, other) => one[1].localeCompare(other[1]));
  const site = choice(sites, null, { "aria-label": "Site to add", "data-key": "site" });
  const onsubmit = (event) => {
    event.preventDefault();
    edit("add-stop", { point: Number(site.value), to: shift.number });
  };
  return element(
    "form",
    { class: "fields", onsubmit },
    site,
    element("button", { type: "submit", "data-key": "add" }, "Add stop"),
  );
}
