// Playing and scrubbing through time.

import { $, element, redraw } from "../dom.js";
import { state, update, violations, watch } from "../store.js";
import { moment } from "../words.js";
import { reveal } from "./timeline.js";

const TICKS = 400; // findings closer together than one of these share a mark
let frame = 0;

$("play").addEventListener("click", () => update({ playing: !state.playing }));
$("scrub").addEventListener("input", ({ target }) => goTo(Number(target.value)));
$("scrub").addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -15, ArrowRight: 15 }[event.key];
  if (!by) return;
  event.preventDefault();
  goTo(Math.max(0, Math.min(state.minute + by, state.scene.end)));
});

function goTo(minute) {
  update({ minute });
  reveal(minute);
}

watch(["minute", "scene"], () => {
  $("scrub").max = state.scene.end;
  $("scrub").value = state.minute;
  $("clock").textContent = moment(state.minute);
  $("scrub").setAttribute("aria-valuetext", moment(state.minute));
});

watch(["plan"], () => {
  const timed = violations().filter(({ time }) => time >= 0 && time <= state.scene.end);
  const ticks = new Set(timed.map(({ time }) => Math.round((TICKS * time) / state.scene.end)));
  redraw(
    $("ticks"),
    [...ticks].map((tick) => element("i", { style: `left:${(100 * tick) / TICKS}%` })),
  );
});

watch(["playing"], () => {
  $("play").textContent = state.playing ? "Pause" : "Play";
  cancelAnimationFrame(frame);
  if (!state.playing) return;
  if (state.minute >= state.scene.end) goTo(0);
  let [last, fraction] = [performance.now(), 0];
  frame = requestAnimationFrame(function advance(now) {
    const seconds = Math.max(0, Math.min(now - last, 250)) / 1000; // a hidden tab pauses
    const minutes = fraction + seconds * $("speed").value;
    [last, fraction] = [now, minutes % 1];
    goTo(Math.min(state.minute + Math.floor(minutes), state.scene.end));
    if (state.minute < state.scene.end) frame = requestAnimationFrame(advance);
    else update({ playing: false });
  });
});
