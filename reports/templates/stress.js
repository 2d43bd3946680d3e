// The stress test's page.

const CUSTOMERS = rowsOf(DATA.customers);
const BANDS = [["nine runs in ten", "#2f6fb333"], ["half of the runs", "#2f6fb366"]];

function drawFan(target, { safety, planned, percentiles: [p05, p25, median, p75, p95] }) {
  const x = planned.map((_, step) => step * DATA.unit);
  const band = (low, high, fillcolor) => [low, high].map((y, edge) => ({ x, y, mode: "lines", line: { width: 0 }, hoverinfo: "skip", fill: edge ? "tonexty" : "none", fillcolor }));
  const line = (y, name, style) => overTime(x, y, `${HOVERED_QUANTITY}, ${name}`, { line: style });
  showChart(target, [...band(p05, p95, BANDS[0][1]), ...band(p25, p75, BANDS[1][1]), line(median, "median", { color: COLOURS.blue, width: 1.5 }),
    line(planned, "planned", { color: "#1c2733", width: 1, dash: "dot" })],
  { height: 240, shapes: [levelLine(safety, COLOURS.amber)], xaxis: timeAxis(0, x.at(-1), 5), yaxis: { rangemode: "tozero", tickformat: ",", ...title(UNIT) } });
}

showChart($("ratios"), [{ type: "histogram", x: DATA.ratios, marker: { color: COLOURS.blue } }], {
  xaxis: title("logistic ratio"), yaxis: title("runs"),
  shapes: [{ type: "line", yref: "paper", y0: 0, y1: 1, x0: DATA.plannedRatio, x1: DATA.plannedRatio, line: { color: "#1c2733", dash: "dash" } }],
});

showKeys($("fan-keys"), [...BANDS, ["median", COLOURS.blue], ["plan", "#1c2733"], ["safety level", COLOURS.amber]]);
const charts = DATA.fans.map((fan, rank) => {
  const chart = element("div"), { runout_probability: short, dry_probability: dry } = CUSTOMERS[rank];
  $("fans").append(element("div", {}, element("h3", {}, `${customerName(fan.point)}: below safety in ${percent(short)} of runs, dry in ${percent(dry)}`), chart));
  return chart;
});
DATA.fans.forEach((fan, rank) => drawFan(charts[rank], fan));

const withInterval = (field, heading, format) => [field, heading, (value, row) => `${format(value)} (${format(row[`${field}_low`])} to ${format(row[`${field}_high`])})`];
showTable($("customers"), [namedColumn("point", "Customer"), withInterval("runout_probability", "Chance below safety", percent), withInterval("hours_below_safety", "Hours below safety", tenths),
  withInterval("dry_probability", "Chance dry", percent), withInterval("hours_dry", "Hours dry", tenths)], CUSTOMERS);

const AT_RISK = {
  shifts: [["shift", "Shift"], namedColumn("driver", "Driver"), ["start", "Start", moment], ["overrun_probability", "Overrun", percent], ["late_start_probability", "Late start", percent]],
  stops: [namedColumn("point", "Customer"), ["arrival", "Arrival", moment], ["shift", "Shift"], ["skip_probability", "Skipped", percent], ["short_drop_probability", "Short drop", percent]],
  orders: [namedColumn("point", "Customer"), ["earliest", "From", moment], ["latest", "To", moment], ["miss_probability", "Missed", percent]],
};
for (const [name, columns] of Object.entries(AT_RISK)) {
  const rows = rowsOf(DATA[name]);
  $(name).parentElement.hidden = !rows.length;
  showTable($(name), columns, rows);
}
