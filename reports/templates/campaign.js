// The campaign's page.

const SUMMARY = rowsOf(DATA.summary), CURVES = rowsOf(DATA.curves), FAILURES = rowsOf(DATA.failures);
const METHODS = [...new Set(SUMMARY.map(({ method }) => method))];

function showCurves(instance) {
  $("instance-choice").value = instance;
  const curves = CURVES.filter((curve) => curve.instance === instance), best = SUMMARY.find((row) => row.instance === instance).best_published;
  const end = Math.max(0, ...curves.map(({ seconds }) => seconds.at(-1))), colour = (method) => SERIES[METHODS.indexOf(method)];
  showKeys($("keys"), [...METHODS.map((method) => [`${method}, one line per seed`, colour(method)]), ...(best ? [["best published", COLOURS.grey]] : [])]);
  showChart($("convergence"), curves.map((curve) => staircase(curve.seconds, curve.logistic_ratio, end, { color: colour(curve.method), width: 1.2 })),
    { height: 400, shapes: best ? [levelLine(best, COLOURS.grey)] : [], xaxis: { rangemode: "tozero", ...title("seconds") }, yaxis: title("best logistic ratio") });
}

const published = [["gap_percent", "Gap", (gap) => `${signed(money(gap))}%`], ...Object.entries(DATA.publications).map(([field, label]) => [field, label, ratio])];
showTable($("summary"), [["instance", "Instance", null, "text"], ["method", "Method", null, "text"], ["valid", "Valid", (valid, row) => `${valid} of ${row.runs}`],
  ["best", "Best", ratio], ["mean", "Mean", ratio], ["std", "Std. dev.", ratio], ...published.filter(([field]) => SUMMARY.some((row) => row[field] !== null))],
SUMMARY, ({ instance }) => { showCurves(instance); $("curves").scrollIntoView(); });

fillOptions($("instance-choice"), [...new Set(SUMMARY.map(({ instance }) => instance))].map((name) => [name, name]));
$("instance-choice").onchange = (event) => showCurves(event.target.value);
if (SUMMARY.length) showCurves(SUMMARY[0].instance);

$("failures").hidden = !FAILURES.length;
showTable($("failures-table"), [["instance", "Instance", null, "text"], ["method", "Method", null, "text"], ["seed", "Seed"], ["error", "Error", null, "prose"]], FAILURES);
