// Several programs side by side.

const COSTS = [["distance_cost", "distance", COLOURS.blue], ["time_cost", "time", COLOURS.amber], ["layover_cost", "layovers", COLOURS.violet]];

function showComparison(programs) {
  const total = (field) => (program) => program.shifts.reduce((sum, shift) => sum + shift[field], 0);
  const measures = [
    ["Logistic ratio", (program) => program.logistic_ratio, ratio],
    ["Total cost", (program) => program.total_cost, money],
    ...COSTS.map(([field, label]) => [`Cost of ${label}`, (program) => program[field], money]),
    [`Delivered, ${UNIT}`, (program) => program.delivered, amount],
    ["Shifts", (program) => program.shifts.length, whole],
    ["Drops", total("drops"), whole],
    ["Distance", total("distance"), whole],
    ["Driving, hours", total("driving_minutes"), hours],
    ["Waiting, hours", total("waiting_minutes"), hours],
    ...(programs.some((program) => program.breaks.length) ? [["Breaks, hours", total("break_minutes"), hours]] : []),
  ];
  const cells = (cell) => Object.fromEntries(programs.map((program, number) => [number, cell(program, number)]));
  const difference = (value, first, format) => {
    if (format(value) === format(first)) return "";
    return ` (${signed(format(value - first))}${first ? `, ${signed(percent(value / first - 1))}` : ""})`;
  };
  const rows = measures.map(([label, measure, format]) => ({ label, ...cells((program) =>
    format(measure(program)) + difference(measure(program), measure(programs[0]), format)) }));
  rows.unshift({ label: "Verdict", ...cells((program) => badge(program.valid ? "valid" : "invalid")) });
  showTable($("comparison-table"), [["label", "", null, "text"], ...programs.map((program, number) => [number, program.name, (cell) => cell])], rows);

  $("comparison-per").textContent = UNIT === "kg" || UNIT === "t" ? "tonne" : DECIMALS ? UNIT : `1,000 ${UNIT}`;
  showKeys($("comparison-cost-keys"), COSTS.map(([, label, colour]) => [label, colour]));
  showChart($("comparison-cost"), COSTS.map(([field, label, color]) => ({
    type: "bar", orientation: "h", y: [...programs.keys()], marker: { color }, hovertemplate: `${label}: %{x:.2f}<extra></extra>`, texttemplate: "%{x:.2f}",
    x: programs.map((program) => (program.delivered > 0 ? (1000 * GRAIN * program[field]) / program.delivered : 0)), textposition: "inside", textangle: 0,
  })), { barmode: "stack", height: Math.max(260, 40 * programs.length), uniformtext: { mode: "hide", minsize: 11 },
    yaxis: { autorange: "reversed", tickvals: [...programs.keys()], ticktext: programs.map(({ name }) => plain(name.length > 20 ? `…${name.slice(-18)}` : name)) } });

  const colour = (number) => SERIES[number % SERIES.length];
  showKeys($("comparison-time-keys"), programs.map((program, number) => [program.name, colour(number)]));
  showChart($("comparison-time"), programs.map((program, number) => {
    const shifts = [...program.shifts].sort((a, b) => a.start - b.start);
    let cost = 0;
    return overTime(shifts.map((shift) => shift.start), shifts.map((shift) => (cost += shift.total_cost)), "%{y:,.0f}", { line: { shape: "hv", color: colour(number) } });
  }), { height: 260, xaxis: timeAxis(0, INSTANCE.end, 5), yaxis: { tickformat: "," } });

  const customers = programs[0].customers.map(({ point }, row) => {
    const served = programs.map((program) => program.customers[row]), delivered = served.map((own) => own.delivered);
    return { point, spread: Math.max(...delivered) - Math.min(...delivered), served, ...delivered };
  });
  const differing = customers.filter(({ spread }) => spread >= GRAIN / 2);
  $("comparison-service").hidden = !differing.length;
  showTable($("comparison-customers"), [["point", "Customer", pointName, "text"], ["spread", `Difference, ${UNIT}`, amount, "wide-only"],
    ...programs.map((program, number) => [number, program.name, (delivered, row) => `${quantity(delivered)} in ${plural(row.served[number].visits, "visit")}`])],
  differing.sort((a, b) => b.spread - a.spread));
}
