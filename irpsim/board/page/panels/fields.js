// The inputs that the panels share.

import { choice, element } from "../dom.js";
import { firstMinute, state } from "../store.js";
import { completed, driverName, shiftName, typedMoment } from "../words.js";

export const labelled = (text, input) => element("label", {}, text, input);
export const named = (things) => things.map(({ name }, number) => [number, name]);

/** Sends its text on Enter or on leaving it, if that was changed. What is refused goes back to what it was. */
export function textField(value, send, attributes) {
  const onchange = async ({ target }) => {
    if (!(await send(target.value))) target.value = value;
  };
  return element("input", { value, onchange, autocomplete: "off", ...attributes });
}

/** A form for where a stop is to go: on a shift, at its cheapest place, or on a new one at a time. */
export function destinationForm(verb, key, except, send) {
  const from = Math.max(firstMinute(), state.plan.shifts[except]?.start ?? state.minute);
  const shifts = state.plan.shifts.filter((shift) => !shift.begun && shift.number !== except);
  const options = [
    ...shifts.map((shift) => [`to ${shift.number}`, shiftName(shift)]),
    ...state.scene.drivers.map((_, driver) => [`driver ${driver}`, `A new shift for ${driverName(driver)}`]),
  ];
  const next = shifts.find((shift) => shift.start >= from);
  const where = choice(options, next && `to ${next.number}`, { "aria-label": `${verb} to`, "data-key": key });
  const when = element("input", { value: typedMoment(from), autocomplete: "off" });
  const arrival = labelled("Arriving", when);
  const showArrival = () => {
    arrival.hidden = !where.value.startsWith("driver");
  };
  where.addEventListener("change", showArrival);
  showArrival();
  const onsubmit = (event) => {
    event.preventDefault();
    const [field, number] = where.value.split(" ");
    send({ [field]: Number(number), arrival: field === "driver" ? completed(when.value, from) : null });
  };
  return element(
    "form",
    { class: "fields", onsubmit },
    where,
    arrival,
    element("button", { type: "submit" }, verb),
  );
}
