// The lower bound's page: estimates on a map and in a table.

const ESTIMATES = rowsOf(DATA.estimates), DEPOT_SIZE = 14;
const MEASURES = [["estimate_total", "Estimate in all", money], ["estimate_per_visit", "Estimate per visit", money],
  ["estimate_per_unit", `Estimate per ${UNIT}`, ratio]];
const place = (points) => ({ x: points.map((point) => DATA.positions[point][0]), y: points.map((point) => DATA.positions[point][1]) });
const MOST = Math.max(GRAIN, ...ESTIMATES.map((row) => row.quantity)), sizeOf = (row) => 7 + 13 * Math.sqrt(Math.max(0, row.quantity) / MOST);
const MARKS = [...DATA.depots.map((name, point) => ({ point, name, size: DEPOT_SIZE })),
  ...ESTIMATES.map((row) => ({ point: row.point, name: nameOf("point", row.point), size: sizeOf(row) }))]
  .map((mark) => ({ ...mark, position: DATA.positions[mark.point], name: shortened(mark.name ?? "", 22) }));

/** Labels are placed in pixels, so they are placed anew whenever the view changes. */
function labelMap(chart) {
  const screen = screenOf(chart), view = JSON.stringify([[0, 0], [1, 1]].map(screen.pixel));
  if (view === chart.labelledView) return;
  chart.labelledView = view;
  Plotly.relayout(chart, { annotations: labelsFor(screen, MARKS) });
}

async function drawMap() {
  const chart = $("map-chart"), isNew = !chart.data, [field, heading] = MEASURES[$("measure").selectedIndex];
  const depots = [...DATA.depots.keys()];
  const story = (row) => [plain(customerName(row.point)), ...MEASURES.map(([name, text, format]) => `${text}: ${format(row[name])}`)].join("<br>");
  await showChart(chart, [
    { ...place(ESTIMATES.map((row) => row.point)), mode: "markers", hoverinfo: "text", hovertext: ESTIMATES.map(story),
      marker: { size: ESTIMATES.map(sizeOf), opacity: 0.9, color: ESTIMATES.map((row) => row[field]), colorscale: [[0, COLOURS.pale], [0.4, COLOURS.amber], [1, COLOURS.red]],
        line: { color: COLOURS.grey, width: 1 }, colorbar: { title: { text: heading, side: "right" }, thickness: 12, outlinewidth: 0 } } },
    { ...place(depots), mode: "markers", hoverinfo: "text", hovertext: DATA.depots.map(plain),
      marker: { size: DEPOT_SIZE, symbol: depots.map((point) => (point ? "diamond" : "square")), color: depots.map((point) => (point ? COLOURS.teal : "#1c2733")) } },
  ], { height: narrow() ? 300 : 560, xaxis: { visible: false }, yaxis: { visible: false, scaleanchor: "x" } });
  if (isNew) chart.on("plotly_afterplot", () => labelMap(chart));
  chart.labelledView = null;
  labelMap(chart);
}

fillOptions($("measure"), MEASURES);
$("measure").onchange = drawMap;
if (ESTIMATES.length) drawMap();
showTable($("estimates"), [namedColumn("point", "Customer"), ["least_visits", "Least visits", whole], ["quantity", `Quantity (${UNIT})`, amount],
  ...MEASURES.slice(1), MEASURES[0]], ESTIMATES);
