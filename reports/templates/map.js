// The route map. The chosen shift lies on top, with its stops numbered, and fills the view.

const STOP_SIZE = 22, LANDMARK_SIZE = 14;
const axes = (positions) => ({ x: positions.map((position) => position?.[0] ?? null), y: positions.map((position) => position?.[1] ?? null) });
const place = (points) => axes(points.map((point) => INSTANCE.positions[point]));
const legsOf = (route) => route.slice(1).map((point, leg) => [route[leg], point]);
const courseOf = ([from, to]) => DATA.courses[`${from} ${to}`] ?? [INSTANCE.positions[from], INSTANCE.positions[to]];

/** Each site of a shift once, with the numbers of its stops there. */
function numberedStops(stops) {
  const numbers = new Map();
  stops.forEach(({ point }, position) => numbers.set(point, [...(numbers.get(point) ?? []), position + 1]));
  return [...numbers].filter(([point]) => point >= 0).map(([point, own]) => ({ point, position: INSTANCE.positions[point], numbers: own }));
}

function chosenRoute(route, stops) {
  const points = stops.map(({ point }) => point);
  return [
    { ...axes(legsOf(route).flatMap(courseOf)), mode: "lines", line: { color: COLOURS.amber, width: 3.5 }, hoverinfo: "skip" },
    { ...place(points), mode: "markers+text", text: stops.map(({ numbers }) => numbers.join(",")), customdata: points,
      hovertext: points.map((point) => plain(pointName(point))), hoverinfo: "text", textfont: { ...LABEL_FONT, weight: 700 },
      marker: { size: STOP_SIZE, color: COLOURS.amber, line: { color: "#fff", width: 1.5 } } },
  ];
}

function viewOf({ x, y }) {
  const ranges = [x, y].map((values) => [Math.min(...values), Math.max(...values)]);
  const room = 0.12 * Math.max(1, ...ranges.map(([least, most]) => most - least));
  return ranges.map(([least, most]) => ({ range: [least - room, most + room] }));
}

/** Labels are placed in pixels, so they are placed anew whenever the view changes. */
function labelMap(chart) {
  const { marks, stops } = chart.labelled, screen = screenOf(chart);
  const view = JSON.stringify([[0, 0], [1, 1]].map(screen.pixel));
  if (view === chart.labelled.view) return;
  chart.labelled.view = view;
  const numbers = joinedNumbers(screen, stops);
  const sizes = new Map(stops.map(({ point }, stop) => [point, Math.max(STOP_SIZE, textWidth(numbers[stop], 700))]));
  const annotations = labelsFor(screen, marks.map((mark) => ({ ...mark, size: sizes.get(mark.point) ?? mark.size })));
  Plotly.update(chart, stops.length ? { text: [numbers] } : {}, { annotations }, [chart.data.length - 1]);
}

async function drawMap(program, shift) {
  const chart = $("map-chart"), depots = [...Array(INSTANCE.firstCustomer).keys()], customers = program.customers;
  const most = Math.max(GRAIN, ...customers.map((row) => row.delivered)), sizeOf = (row) => 6 + 12 * Math.sqrt(Math.max(0, row.delivered) / most);
  const landmark = (points, symbol, color) => ({ ...place(points), mode: "markers", text: points.map((point) => plain(pointName(point))), hoverinfo: "text",
    marker: { symbol, size: LANDMARK_SIZE, color, line: { color: "#fff", width: 1 } } });
  const stops = shift ? numberedStops(program.stopsOf.get(shift.shift)) : [];
  const chosen = shift ? chosenRoute(program.routes[shift.shift], stops) : [], [across, up] = shift ? viewOf(chosen[0]) : [{}, {}];
  const legs = new Map(Object.values(program.routes).flatMap(legsOf).map((leg) => [String(leg), leg]));
  const isStop = (row) => stops.some(({ point }) => point === row.point);
  const byNote = [...customers].sort((a, b) => isStop(b) - isStop(a) || b.violations - a.violations || b.delivered - a.delivered);
  const marks = [...depots.map((point) => ({ point, size: LANDMARK_SIZE, name: pointName(point) })),
    ...byNote.map((row) => ({ point: row.point, size: sizeOf(row), name: nameOf("point", row.point) }))];
  chart.labelled = { stops, marks: marks.map((mark) => ({ ...mark, position: INSTANCE.positions[mark.point], name: shortened(mark.name ?? "", 22) })) };
  showKeys($("map-keys"), [["base", "#1c2733"], ["source", COLOURS.teal], ["customer, by quantity delivered", COLOURS.blue],
    ["customer with a violation", COLOURS.red], ...(shift ? [[`shift ${shift.shift}, in order of its stops`, COLOURS.amber]] : [])]);
  const isNew = !chart.data;
  await showChart(chart, [
    { ...axes([...legs.values()].flatMap((leg) => [...courseOf(leg), null])), mode: "lines", line: { color: shift ? "#6b778533" : "#6b778577", width: 1 }, hoverinfo: "skip" },
    { ...place(customers.map((row) => row.point)), mode: "markers", hoverinfo: "text", customdata: customers.map((row) => row.point),
      hovertext: customers.map((row) => `${plain(pointName(row.point))}<br>${plural(row.visits, "visit")}, ${quantity(row.delivered)}`),
      marker: { size: customers.map(sizeOf), opacity: shift ? 0.4 : 0.85, color: customers.map((row) => (row.violations ? COLOURS.red : COLOURS.blue)) } },
    landmark(depots.slice(1), "diamond", COLOURS.teal), landmark([0], "square", "#1c2733"), ...chosen,
  ], { height: narrow() ? 300 : 560, xaxis: { visible: false, ...across }, yaxis: { visible: false, scaleanchor: "x", ...up } });
  if (isNew) chart.on("plotly_afterplot", () => labelMap(chart));
  labelMap(chart);
}
