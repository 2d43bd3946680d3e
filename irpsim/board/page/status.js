// The line under the header: a search's progress, or what the last step did and what can be done about it.

import { $, button, element, redraw } from "./dom.js";
import { summary } from "./morning/changes.js";
import { printButtons } from "./morning/sheets.js";
import { act, stopSearch } from "./server.js";
import { state, watch } from "./store.js";
import { count, number, signed } from "./words.js";

const STAGES = {
  starting: "Starting the search",
  compiling: "Compiling the search, which is needed only once",
  searching: "Searching",
};

// These stay in place while the progress changes, so that a click on Stop is never lost.
const progress = element("progress", { max: 1, "aria-label": "Progress of the search" });
const stage = element("span", { class: "text" });
const stop = button("Stop", stopSearch, { title: "End the search with its best plan so far" });
const kept = new Set(); // the revisions whose proposals the user has chosen to keep

watch(["plan", "search"], (changed) => {
  if (state.search) drawSearch(state.search);
  else if (changed.includes("plan")) drawStep();
});

function drawSearch({ share, ratio, stage: name }) {
  progress.value = share;
  const best = ratio ? `: the best plan so far costs ${number(ratio, 6)} per ${state.scene.unit.symbol}` : "";
  stage.textContent = STAGES[name] + best;
  $("status").className = "open";
  if (!progress.isConnected) redraw($("status"), progress, stage, stop);
}

function drawStep() {
  const { step, morning, revision } = state.plan;
  const isProposal = step.isProposal && !kept.has(revision);
  $("status").className = isProposal || morning?.isPending ? "open" : "";
  redraw(
    $("status"),
    element("span", { class: "text", role: "status" }, describe(step)),
    buttons(isProposal),
  );
}

function describe(step) {
  const { redo } = state.plan;
  if (!redo) return describeStep(step);
  return step.label ? `Now at: ${describeStep(step)}. Redo would bring back: ${redo}` : `Undone: ${redo}`;
}

function describeStep({ label, before, isProposal }) {
  const { totals, morning } = state.plan;
  const { unit } = state.scene;
  if (!label)
    return morning ? "The desk as it stands." : "Drag a stop, a shift or a tank to change the plan.";
  const step = isProposal ? `The search proposes ${summary()}` : label;
  if (!before?.delivered) return step;
  const [cost, delivered] = ["cost", "delivered"].map((field) => totals[field] - before[field]);
  return `${step} · cost ${signed(cost, 2)}, delivered ${signed(delivered, unit.decimals)} ${unit.symbol}`;
}

function buttons(isProposal) {
  const { morning, revision, shifts, valid } = state.plan;
  const accept = button(valid ? "Accept" : "Accept with violations", once("accept"), {
    class: "primary",
  });
  if (morning?.isPending) {
    return [
      element("span", { class: "soft" }, "Not at the desk yet"),
      button("Discard", once("discard")),
      accept,
    ];
  }
  if (morning) {
    const isDue = ({ start }) => morning.handedOutUntil <= start && start < morning.sheetsUntil;
    const due = shifts.filter(isDue).length;
    const note = element(
      "span",
      { class: "soft" },
      `${count(due, "shift")} of the next 24 hours on no sheet yet`,
    );
    return [printButtons(), due > 0 && [note, accept]];
  }
  const keep = () => {
    kept.add(revision);
    drawStep();
  };
  return isProposal && [button("Discard", once("undo")), button("Keep", keep, { class: "primary" })];
}

/** A double click counts as one. */
const once = (action) => (event) => event.detail < 2 && act(action);
