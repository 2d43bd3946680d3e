// The simulator's findings: all of them in a list, and on the map those of the replay's moment.

import { $, button, element, redraw } from "../dom.js";
import { chooseFinding } from "../plan/choosing.js";
import { state, violations, watch } from "../store.js";
import { count } from "../words.js";

const PAGE = 100; // findings, before more are asked for
const LINGER = 90; // minutes for which the replay shows a finding that has no end of its own
let most = PAGE;

export function findingLine(finding, number) {
  const badge = element("span", { class: ["badge", finding.kind], title: finding.name }, finding.rule);
  return button([badge, " ", finding.message], () => chooseFinding(finding), {
    class: "finding",
    "data-key": `finding-${number}`,
  });
}

watch(["plan"], () => {
  most = PAGE;
  drawList();
});

function drawList() {
  const { findings, hints, step } = state.plan;
  const kinds = Map.groupBy(findings, (finding) => finding.kind);
  const tally = ["violation", "warning"].filter((kind) => kinds.has(kind));
  $("findings-title").textContent =
    tally.map((kind) => count(kinds.get(kind).length, kind)).join(", ") || "No findings";
  // What the last edit broke comes first, or it would be lost among older findings.
  const isOfEdit = (finding) => finding.kind === "violation" && finding.shift === step.focus;
  const ordered = [...findings.filter(isOfEdit), ...findings.filter((finding) => !isOfEdit(finding))];
  const more = () => {
    most += 10 * PAGE;
    drawList();
  };
  redraw(
    $("findings"),
    !findings.length && element("p", { class: "soft" }, "The simulator finds every rule kept."),
    ordered.slice(0, most).map(findingLine),
    findings.length > most && button(`Show more of the other ${findings.length - most}`, more),
    step.notices.map((notice) => element("p", { class: "soft" }, `Note: ${notice}`)),
    hints.map((hint) => element("p", { class: "soft" }, `Hint: ${hint}`)),
  );
}

watch(["plan", "minute"], () => {
  const { minute } = state;
  const current = violations().filter(
    ({ time, until }) => time <= minute && minute < (until ?? time + LINGER),
  );
  const latest = current.at(-1);
  const others = current.length > 1 ? ` (and ${current.length - 1} more)` : "";
  $("happening").textContent = latest ? `${latest.rule} ${latest.message}${others}` : "";
});
