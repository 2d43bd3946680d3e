// The page of simulated operation.

const RUNS = rowsOf(DATA.runs), BAD_ANSWERS = rowsOf(DATA.badAnswers);
const WAYS = DATA.ways.map((way, number) => ({ ...way, colour: SERIES[number % SERIES.length] }));
const WAY_KEYS = WAYS.map(({ name, colour }) => [name, colour]);
const average = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function drawWays() {
  const traces = WAYS.flatMap(({ name, colour }) => {
    const runs = RUNS.filter(({ way }) => way === name), x = runs.map((run) => run.hours_dry), y = runs.map((run) => run.logistic_ratio);
    const marks = { mode: "markers", cliponaxis: false, hovertemplate: "%{text}: %{y:.6f}, %{x:.1f} h dry<extra></extra>" };
    return [{ ...marks, x, y, text: runs.map(({ run }) => `${plain(name)}, run ${run}`), marker: { color: colour, size: 6, opacity: 0.5 } },
      { ...marks, x: [average(x)], y: [average(y)], text: [plain(name)], marker: { color: colour, size: 15, symbol: "diamond" } }];
  });
  showKeys($("way-keys"), WAY_KEYS);
  showChart($("ways"), traces, { shapes: [levelLine(DATA.plannedRatio, COLOURS.grey)], xaxis: title("tank-hours dry"), yaxis: title("realised logistic ratio") });
}

function drawTank(column) {
  const { safety, capacity } = DATA.tanks[column];
  showKeys($("tank-keys"), [...WAY_KEYS, ["safety level", "#1c2733"], ["capacity", COLOURS.grey]]);
  const traces = WAYS.map(({ name, colour, levels: { [column]: levels } }) =>
    overTime(levels.map((_, step) => step * INSTANCE.unit), levels, `${HOVERED_QUANTITY}, %{meta}`, { meta: plain(name), line: { color: colour, width: 1.5 } }));
  showChart($("tank"), traces, { shapes: [levelLine(safety, "#1c2733"), levelLine(capacity, COLOURS.grey)],
    xaxis: timeAxis(0, INSTANCE.end), yaxis: { rangemode: "tozero", tickformat: ",", ...title(UNIT) } });
}

function drawSchedule() {
  const rows = WAYS[$("way-choice").value].activities.map(([driver, time, until, activity, point]) => ({ driver, time, until, activity, point }));
  const describe = (row) => `${row.activity}, ${plain(pointName(row.point))}<br>${moment(row.time)} to ${moment(row.until)}`;
  const drivers = [...Array(INSTANCE.drivers).keys()];
  const rarer = Object.entries(RARER_ACTIVITIES).filter(([name]) => rows.some((row) => row.activity === name));
  const activities = [...Object.entries(ACTIVITIES), ...rarer];
  showKeys($("schedule-keys"), activities);
  showChart($("schedule"), activities.map(([name, colour]) => spans(rows.filter((row) => row.activity === name), (row) => row.driver, colour, 0.6, describe)),
    ganttLayout("driver", drivers, $("span-choice").value.split(" ").map(Number)));
}

drawWays();

$("bad-answers").hidden = !BAD_ANSWERS.length;
showTable($("bad-answers-table"), [["way", "Planner", null, "text"], ["run", "Run"], ["time", "When", moment], ["fault", "What", null, "prose"]], BAD_ANSWERS);

// The tank that fares worst under any way comes first.
const stepsShort = (column) => Math.max(...WAYS.map(({ levels }) => levels[column].filter((level) => level < DATA.tanks[column].safety).length));
const TANKS = DATA.tanks.map(({ point }, column) => [column, customerName(point), stepsShort(column)]).sort((a, b) => b[2] - a[2]);
fillOptions($("tank-choice"), TANKS);
$("tank-choice").onchange = (event) => drawTank(event.target.value);
$("tank").parentElement.hidden = !TANKS.length;
if (TANKS.length) drawTank(TANKS[0][0]);

fillOptions($("way-choice"), WAYS.map(({ name }, number) => [number, name]));
fillOptions($("span-choice"), [...readableSpans(), [`0 ${INSTANCE.end}`, "all"]]);
$("way-choice").onchange = $("span-choice").onchange = drawSchedule;
drawSchedule();
