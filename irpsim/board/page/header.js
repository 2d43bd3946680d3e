// The verdict, the totals, and the tools that are always at hand.

import { $, element, redraw } from "./dom.js";
import { act } from "./server.js";
import { state, update, violations, watch } from "./store.js";
import { count, number, signed } from "./words.js";

const tabs = $("tabs").querySelectorAll("button");
for (const tab of tabs) tab.addEventListener("click", () => update({ view: tab.dataset.view }));
$("undo").addEventListener("click", () => act("undo"));
$("redo").addEventListener("click", () => act("redo"));
$("improve").addEventListener("click", improve);

export function improve() {
  act("improve", { seconds: Number($("seconds").value) });
}

watch(["view", "scene"], () => {
  $("tabs").hidden = !state.plan.morning;
  for (const tab of tabs) {
    tab.setAttribute("aria-pressed", tab.dataset.view === state.view);
    $(tab.dataset.view).hidden = tab.dataset.view !== state.view;
  }
});

watch(["plan"], () => {
  const { plan, scene } = state;
  document.title = `${scene.name} · irpsim board`;
  $("title").textContent = $("title").title = scene.name;
  $("verdict").textContent = plan.valid ? "VALID" : `INVALID · ${count(violations().length, "violation")}`;
  $("verdict").className = `badge ${plan.valid ? "valid" : "violation"}`;
  redraw(
    $("totals"),
    total("cost", "Cost", 2, -1),
    total("delivered", `Delivered, ${scene.unit.symbol}`, scene.unit.decimals, 0),
    total("ratio", `Cost per ${scene.unit.symbol}`, 6, -1),
  );
});

watch(["plan", "search"], () => {
  const { plan, search } = state;
  for (const [action, verb] of Object.entries({ undo: "Undo", redo: "Redo" })) {
    $(action).disabled = !plan[action] || Boolean(search);
    $(action).title = plan[action] ? `${verb}: ${plan[action]}` : "";
  }
  $("improve").disabled = Boolean(search);
  $("improve").textContent = plan.morning ? "Re-plan" : "Improve";
});

/** With its change since the plan was opened. `better` is the sign of a change that is good news. */
function total(field, label, decimals, better) {
  const { totals, opened } = state.plan;
  const change = totals[field] - opened[field];
  const isShown = opened.delivered > 0 && Math.abs(change) >= 10 ** -decimals / 2;
  const mood = better !== 0 && (change * better > 0 ? "better" : "worse");
  return element(
    "div",
    {},
    element("dt", {}, label),
    element(
      "dd",
      {},
      element("span", { id: `total-${field}` }, number(totals[field], decimals)),
      isShown &&
        element("small", { class: mood, title: "Since the plan was opened" }, signed(change, decimals)),
    ),
  );
}
