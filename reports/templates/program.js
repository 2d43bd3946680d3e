// The constraint report: its tables, and how a choice in one place leads to another.

const PROGRAMS = DATA.programs.map(({ tables, ...totals }) => {
  const program = { ...totals, ...Object.fromEntries(Object.entries(tables).map(([name, columns]) => [name, rowsOf(columns)])) };
  program.stopsOf = new Map(program.shifts.map(({ shift }) => [shift, []]));
  for (const stop of program.stops) program.stopsOf.get(stop.shift).push(stop);
  program.faults = program.findings.filter((finding) => finding.severity === "violation");
  const atCustomers = program.faults.filter((finding) => subjectOf(finding) === "customer");
  for (const customer of program.customers) customer.violations = atCustomers.filter(({ point }) => point === customer.point).length;
  return program;
});
let program, ganttSpan;

const chosenShift = () => program.shifts.find(({ shift }) => String(shift) === $("shift-choice").value);
const TOTALS = [["drops", "Drops"], ["delivered", `Delivered, ${UNIT}`, amount], ["driving_minutes", "Driving, h", hours], ["waiting_minutes", "Waiting, h", hours],
  ...(PROGRAMS.some(({ breaks }) => breaks.length) ? [["break_minutes", "Breaks, h", hours]] : []), ["layovers", "Layovers"], ...COSTS.map(([field, label]) => [field, `Cost of ${label}`, money]), ["logistic_ratio", "Ratio", ratio], ["utilisation", "Utilisation", percent]];

function showVerdict() {
  const breaches = program.valid ? "keeps every rule" : `has ${plural(program.violations, "violation")} of ${program.brokenRules}`;
  const warnings = program.warnings ? `, with ${plural(program.warnings, "warning")}` : "";
  $("verdict-line").replaceChildren(badge(program.valid ? "VALID" : "INVALID"), " ", element("b", {}, program.name), ` ${breaches}${DATA.now === null ? "" : ` from ${moment(DATA.now)} on`}${warnings}.`);

  const gap = (published) => `${signed(money(100 * (Number(program.logistic_ratio.toFixed(6)) / published - 1)))}%`;
  const cards = [["Logistic ratio", ratio(program.logistic_ratio), `cost per ${UNIT}`], ["Total cost", money(program.total_cost), plural(program.shifts.length, "shift")],
    ["Delivered", amount(program.delivered), `${UNIT} in ${plural(program.stops.filter(({ kind }) => kind === "customer").length, "drop")}`]];
  if (INSTANCE.published) {
    const best = Math.min(...Object.values(INSTANCE.published));
    cards.push(["Gap to best published", program.valid ? gap(best) : "none", program.valid ? ratio(best) : `invalid programs are not ranked (best ${ratio(best)})`]);
    $("published-details").hidden = false;
    showTable($("published"), [["source", "Source", null, "text"], ["value", "Ratio", ratio], ...(program.valid ? [["value", "This program", gap]] : [])],
      Object.entries(INSTANCE.published).map(([source, value]) => ({ source, value })));
  }
  $("cards").replaceChildren(...cards.map(([label, value, note]) =>
    element("div", { className: "card" }, element("span", {}, label), element("b", {}, value), element("span", {}, note))));

  const share = (field) => (program.total_cost > 0 ? program[field] / program.total_cost : 0);
  $("cost-split").replaceChildren(...COSTS.map(([field, , colour]) => element("div", { style: `background:${colour};width:${100 * share(field)}%` })));
  showKeys($("cost-keys"), COSTS.map(([field, label, colour]) => [`${label} ${money(program[field])} (${percent(share(field))})`, colour]));
}

function showFindings() {
  const rule = $("findings-rule").value, text = $("findings-text").value.trim().toLowerCase();
  const rows = program.findings.filter((row) => (!rule || row.rule === rule) && `${row.rule} ${row.message}`.toLowerCase().includes(text));
  const any = program.findings.length > 0;
  $("findings-note").textContent = any ? `${whole(rows.length)} of ${plural(program.findings.length, "finding")}. A row leads to its place on a chart.` : "None.";
  $("hints").replaceChildren(...program.hints.map((hint) => element("p", { className: "soft" }, `Hint: ${hint}`)));
  $("findings-controls").style.display = $("findings-table").style.display = any ? "" : "none";
  const code = (value, row) => element("span", { className: `badge ${row.severity}` }, value);
  showTable($("findings-table"), [["rule", "Rule", code, "text"], ["message", "What", null, "prose"], ["time", "When", moment, "wide-only"],
    ["shift", "Shift", null, "wide-only"], ["point", "Where", pointName, "text wide-only"], ["severity", "Kind", null, "text wide-only"]], rows, follow);
}

function showRules() {
  const slack = (value, { unit }) => {
    const [format, grain] = unit === UNIT ? [amount, GRAIN] : [whole, 1];
    return `${value < -1e-6 && value > -grain / 2 ? value.toPrecision(2) : format(value)} ${unit}`;
  };
  const where = (time, row) => [row.shift === null ? "" : `shift ${row.shift}`, row.point ? pointName(row.point) : "", moment(time)].filter(Boolean).join(", ");
  const named = (code, { name }) => element("span", {}, code, element("small", { className: "narrow-only" }, name.replaceAll("-", " ")));
  const order = ["broken", "warning", "passed"];
  showTable($("rules-table"), [["rule", "Rule", named, "text"], ["status", "Status", badge, "text"], ["statement", "What must hold", null, "prose wide-only"],
    ["checked", "Checked", whole, "wide-only"], ["broken", "Broken", whole], ["least_slack", "Least slack", slack], ["time", "Where", where, "text wide-only"]],
  [...program.rules].sort((a, b) => order.indexOf(a.status) - order.indexOf(b.status)), follow);
}

/** Go to the trailer at fault, or else to the shift of a finding or row, or else to its customer. */
function follow({ shift = null, point = null, rule = null }) {
  const isCustomer = program.customers.some((customer) => customer.point === point);
  if (isCustomer) chooseCustomer(point);
  if (program.stopsOf.has(shift)) {
    chooseShift(shift);
    $(subjectOf({ rule }) === "trailer" ? "loads" : "schedule").scrollIntoView();
  } else if (isCustomer) {
    $("tanks").scrollIntoView();
  }
}

function chooseCustomer(point) {
  $("customer-choice").value = point;
  drawCustomer(program, program.customers.find((customer) => customer.point === Number(point)));
}

function chooseShift(number) {
  $("shift-choice").value = number;
  const shift = chosenShift();
  $("shift-detail").hidden = !shift;
  if (shift) {
    const margin = Math.max(180, (shift.end - shift.start) / 3);
    ganttSpan = [Math.min(shift.start, shift.end) - margin, Math.max(shift.start, shift.end) + margin];
    $("gantt-span").value = "";
    $("shift-title").textContent = `Shift ${shift.shift}: ${crewName("driver", shift.driver)}, ${crewName("trailer", shift.trailer)}, ${moment(shift.start)} to ${moment(shift.end)}, cost ${money(shift.total_cost)}`;
    const stops = program.stopsOf.get(shift.shift).map((stop) => {
      const own = program.faults.filter((row) => row.shift === stop.shift && row.point === stop.point && row.time === stop.arrival);
      return { ...stop, faulty: own.map(({ rule }) => rule).join(", ") };
    });
    showTable($("shift-stops"), [["point", "Stop", (point, row) => (row.gone_site ? `${row.gone_site} (gone)` : pointName(point)), "text"], ["arrival", "Arrival", moment], ["departure", "Departure", moment, "wide-only"],
      ["quantity", `Unloaded, ${UNIT}`, amount], ["load", `On board, ${UNIT}`, amount], ...(stops.some((stop) => stop.faulty) ? [["faulty", "Violates", null, "text"]] : [])],
    stops, ({ point }) => follow({ point }));
    $("shift-breaks").replaceChildren(...program.breaks.filter((row) => row.shift === shift.shift).map((row) =>
      element("p", {}, `Break from ${clockOf(row.start)} to ${clockOf(row.end)} ${breakText(row)}.`)));
    if (!isGone(shift.trailer)) {
      $("trailer-choice").value = shift.trailer;
      drawLoad(program, shift.trailer);
    }
  }
  redrawGantt();
  drawMap(program, shift);
}

const redrawGantt = () => drawGantt(program, $("gantt-by").value, ganttSpan, chosenShift());

function offerSpans() {
  const days = Math.ceil(INSTANCE.end / DAY), piece = daysInView(), pieces = readableSpans();
  fillOptions($("gantt-span"), [[`0 ${INSTANCE.end}`, "all"], ...pieces]);
  $("gantt-span").append(element("option", { value: "", hidden: true }, "of the shift"));
  if (days > 1.5 * piece) {
    // Open on the first violation by a shift, or else on the first shift.
    const first = program.findings.find((row) => row.severity === "violation" && row.shift !== null)?.time ?? DATA.now ?? Math.min(...program.shifts.map(({ start }) => start));
    $("gantt-span").selectedIndex = Math.min(pieces.length, 1 + Math.floor(Math.max(0, first) / DAY / piece));
  }
  ganttSpan = $("gantt-span").value.split(" ").map(Number);
}

function showCustomers() {
  const margin = (row) => row.lowest_margin_hours ?? Infinity;
  const customers = [...program.customers].sort((a, b) =>
    (b.violations > 0) - (a.violations > 0) || b.hours_short - a.hours_short || Math.round(100 * (margin(a) - margin(b))) || b.consumption - a.consumption);
  const standing = (row) => (row.hours_short ? `${whole(Math.ceil(row.hours_short))} h short` : row.violations ? plural(row.violations, "violation")
    : row.kind !== "tank" ? "call-in" : row.lowest_margin_hours === null ? "no consumption" : `${tenths(row.lowest_margin_hours)} h of margin`);
  fillOptions($("customer-choice"), customers.map((row) => [row.point, `${pointName(row.point)}: ${standing(row)}`]));
  showTable($("customers-table"), [namedColumn("point", "Customer"), ["kind", "Kind", null, "text"], ["visits", "Visits"], ["delivered", `Delivered, ${UNIT}`, amount],
    ["lowest_margin", `Lowest margin, ${UNIT}`, amount], ["lowest_margin_hours", "Lowest margin, h", tenths], ["hours_short", "Hours short", tenths]], customers, follow);
  $("orders-details").hidden = !program.orders.length;
  showTable($("orders-table"), [namedColumn("point", "Customer"), ["earliest", "From", moment], ["latest", "To", moment], ["least", `Least, ${UNIT}`, amount], ["quantity", `Most, ${UNIT}`, amount],
    ["delivered", `Delivered, ${UNIT}`, amount], ["met", "Status", (met, row) => (row.due ? badge(met ? "passed" : "broken") : "not yet due"), "text"]], program.orders, follow);
  if (customers.length) chooseCustomer(customers[0].point);
}

function showAbsences() {
  $("breaks-details").hidden = !program.breaks.length;
  showTable($("breaks-table"), [["shift", "Shift"], namedColumn("driver", "Driver"), ["start", "From", moment], ["end", "To", clockOf], ["due", "Due by", moment],
    ["point", "Where", (point, row) => `${row.at_gate ? "at" : "on the way to"} ${pointName(point)}`, "text"]], program.breaks, ({ shift }) => follow({ shift }));
  const who = (row) => (row.point !== null ? pointName(row.point) : row.driver !== null ? crewName("driver", row.driver) : crewName("trailer", row.trailer));
  $("downtime-details").hidden = !program.downtime.length;
  showTable($("downtime-table"), [["who", "Who or what", null, "text"], ["start", "From", moment], ["end", "To", moment]], program.downtime.map((row) => ({ ...row, who: who(row) })));
}

function showProgram(number) {
  program = PROGRAMS[number];
  DATA.names = program.names; // with those of its history
  showVerdict();
  fillOptions($("findings-rule"), [["", "all"], ...[...new Set(program.findings.map(({ rule }) => rule))].sort().map((rule) => [rule, rule])]);
  showFindings();
  showRules();
  fillOptions($("shift-choice"), [["", "none"], ...program.shifts.map(({ shift, start }) => [shift, `${shift}, ${moment(start)}`])]);
  offerSpans();
  chooseShift("");
  showTable($("shifts-table"), [["shift", "Shift"], namedColumn("driver", "Driver"), namedColumn("trailer", "Trailer"), ["start", "Start", moment], ...TOTALS], program.shifts, follow);
  showTable($("drivers-table"), [namedColumn("driver", "Driver"), ["shifts", "Shifts"], ...TOTALS], program.drivers);
  showTable($("trailers-table"), [namedColumn("trailer", "Trailer"), ["shifts", "Shifts"], ...TOTALS], program.trailers);
  showAbsences();
  showCustomers();
  const atFault = ({ trailer }) => program.faults.some((row) => row.trailer === trailer && subjectOf(row) === "trailer");
  const trailers = program.trailers.filter(({ trailer }) => !isGone(trailer)).sort((a, b) => atFault(b) - atFault(a) || b.delivered - a.delivered);
  fillOptions($("trailer-choice"), trailers.map(({ trailer, shifts }) => [trailer, `${crewName("trailer", trailer)}: ${quantity(INSTANCE.trailerCapacities[trailer])}, ${plural(shifts, "shift")}`]));
  if (trailers.length) drawLoad(program, trailers[0].trailer);
}

function showSearch({ history, seconds, audits }) {
  const audited = audits.filter((audit) => audit.delivered > 0), best = INSTANCE.published && Math.min(...Object.values(INSTANCE.published));
  showKeys($("search-keys"), [["best valid ratio", COLOURS.blue], ["audit", COLOURS.green], ...(best ? [["best published", COLOURS.grey]] : [])]);
  showChart($("convergence"), [
    ...(history.length ? [staircase(history.map(([time]) => time), history.map(([, value]) => value), seconds, { color: COLOURS.blue })] : []),
    { x: audited.map((audit) => audit.at_seconds), y: audited.map((audit) => audit.total_cost / audit.delivered), mode: "markers",
      marker: { color: COLOURS.green, size: 7 }, hovertemplate: "audit at %{x:.1f} s: %{y:.6f}<extra></extra>" },
  ], { shapes: best ? [levelLine(best, COLOURS.grey)] : [], xaxis: { rangemode: "tozero", ...title("seconds") }, yaxis: title("logistic ratio") });
  showTable($("audits-table"), [["at_seconds", "At, s", tenths], ["subject", "Of", null, "text"], ["total_cost", "Cost", money], ["delivered", `Delivered, ${UNIT}`, amount],
    ["short_customers", "Short customers"], ["agrees", "Simulator", (agrees) => badge(agrees ? "agrees" : "differs"), "text"]], audits);
}

fillOptions($("program-choice"), PROGRAMS.map(({ name }, number) => [number, name]));
if (PROGRAMS.length > 1) showComparison(PROGRAMS);
showProgram(0);
if (DATA.search) showSearch(DATA.search);

$("program-choice").onchange = (event) => showProgram(event.target.value);
$("findings-rule").onchange = $("findings-text").oninput = showFindings;
$("gantt-by").onchange = redrawGantt;
$("gantt-span").onchange = (event) => { ganttSpan = event.target.value.split(" ").map(Number); redrawGantt(); };
$("shift-choice").onchange = (event) => chooseShift(event.target.value);
$("customer-choice").onchange = (event) => chooseCustomer(event.target.value);
$("trailer-choice").onchange = (event) => drawLoad(program, Number(event.target.value));
for (const [chart, field] of [["gantt", "shift"], ["tank", "shift"], ["load", "shift"], ["map-chart", "point"]]) {
  $(chart).on?.("plotly_click", ({ points: [{ customdata }] }) => follow({ [field]: customdata }));
}
