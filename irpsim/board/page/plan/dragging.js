// Whatever has `data-drag` can be dragged onto the timeline, or clicked to choose it.

import { $ } from "../dom.js";
import { edit } from "../server.js";
import { state, update } from "../store.js";
import { moment, siteName } from "../words.js";
import { landingOf } from "./landing.js";
import { focusShift, showClosed, showLanding, spotAt } from "./timeline.js";

const SLACK = 5; // pixels that a click may slip
let drag = null;

// In the capturing phase, so that the timeline and the map do not take it for the start of a pan.
addEventListener("pointerdown", grab, true);
addEventListener("mousedown", (event) => drag && event.stopPropagation(), true);
addEventListener("pointermove", move);
addEventListener("pointerup", letGo);
addEventListener("pointercancel", end);
addEventListener("keydown", ({ key }) => key === "Escape" && end());

function grab(event) {
  const source = event.target.closest?.("[data-drag]");
  if (!source || event.button !== 0) return;
  event.stopPropagation();
  const shift = state.plan.shifts[source.closest("[data-shift]")?.dataset.shift];
  const [stop, point] = [Number(source.dataset.stop), Number(source.dataset.point)];
  const load = { kind: source.dataset.drag, shift, stop, point };
  // What is grabbed on the timeline keeps its distance from the pointer.
  const anchor = load.kind === "shift" ? shift.start : shift?.stops[stop].arrival;
  const spot = source.closest("#timeline") && spotAt(event);
  drag = { source, load, plan: state.plan, from: event, offset: spot ? anchor - spot.minute : 0 };
}

function move(event) {
  if (!drag) return;
  const { load, from } = drag;
  if (!drag.isMoving) {
    if (Math.hypot(event.clientX - from.clientX, event.clientY - from.clientY) < SLACK) return;
    drag.isMoving = true;
    drag.source.classList.add("lifted");
    $("drag-cover").hidden = false;
    if (load.kind !== "shift") showClosed(state.scene.points[load.point]);
  }
  const spot = spotAt(event);
  const refusal = refusalAt(spot);
  drag.landing = refusal ? null : landingOf(load, spot.row, spot.minute + drag.offset);
  showLanding(drag.landing);

  const hint = $("drag-hint");
  hint.textContent = refusal ?? drag.landing?.hint ?? "As it was";
  hint.style.left = `${Math.min(event.clientX + 14, innerWidth - hint.offsetWidth - 8)}px`;
  hint.style.top = `${event.clientY + 22}px`;
}

function refusalAt(spot) {
  const { load, plan, offset } = drag;
  const { now } = state.scene;
  if (plan !== state.plan) return "The plan has changed meanwhile";
  if (load.shift?.begun) return `Shift ${load.shift.number} has begun, so it stays as it is`;
  if (spot === null || spot.row === null) {
    return `Drag ${load.kind === "shift" ? "the shift" : siteName(load.point)} onto a row of the schedule`;
  }
  return now !== null && spot.minute + offset < now ? `That is before ${moment(now)}, and so past` : null;
}

function letGo() {
  if (!drag) return;
  const { load, landing, isMoving, plan, source } = drag;
  end();
  if (plan !== state.plan) return;
  if (landing) edit(landing.kind, landing.fields).then(() => focusShift(state.shift));
  if (isMoving) return;
  if (load.kind === "site" || !source.closest("#timeline")) return update({ point: load.point });
  update({ shift: load.shift.number, point: null });
  source.closest(".shift").focus({ preventScroll: true });
}

function clearShading() {
  if (drag?.isMoving) return;
  showClosed(null);
  showLanding(null);
}

function end() {
  if (drag?.isMoving) {
    drag.source.classList.remove("lifted");
    $("drag-cover").hidden = true;
    setTimeout(clearShading); // once the edit is on its way
  }
  drag = null;
}
