// The route map. The chosen shift lies on top, with its stops numbered, and fills the view.

const place = (points) => Object.fromEntries(["x", "y"].map((axis, i) => [axis, points.map((point) => INSTANCE.positions[point]?.[i] ?? null)]));

function chosenRoute(stops) {
  const numbers = new Map();
  stops.forEach(({ point }, position) => numbers.set(point, [...(numbers.get(point) ?? []), position + 1]));
  const points = [...numbers.keys()];
  return [
    { ...place([0, ...stops.map((stop) => stop.point), 0]), mode: "lines", line: { color: COLOURS.amber, width: 3.5 }, hoverinfo: "skip" },
    { ...place(points), mode: "markers+text", text: points.map((point) => numbers.get(point).join(",")), customdata: points,
      hovertext: points.map((point) => plain(pointName(point))), hoverinfo: "text", textfont: { size: 11, weight: 700 },
      marker: { size: 22, color: COLOURS.amber, line: { color: "#fff", width: 1.5 } } },
  ];
}

function viewOf({ x, y }) {
  const reach = Math.max(1, ...[x, y].map((values) => Math.max(...values) - Math.min(...values)));
  return [x, y].map((values) => ({ range: [Math.min(...values) - 0.12 * reach, Math.max(...values) + 0.12 * reach] }));
}

function drawMap(program, shift) {
  const route = ({ shift: number }) => [0, ...program.stopsOf.get(number).map((stop) => stop.point), 0, null];
  const sources = [...Array(INSTANCE.firstCustomer).keys()].slice(1), most = Math.max(1, ...program.customers.map((row) => row.delivered));
  const landmark = (points, symbol, color) => ({ ...place(points), mode: "markers+text", text: points.map((point) => plain(pointName(point))), hoverinfo: "text",
    textposition: "middle left", textfont: { size: 11 },
    marker: { symbol, size: 14, color, line: { color: "#fff", width: 1 } } });
  const labelled = program.customers.length <= 40 && !narrow() && nameOf("point", INSTANCE.firstCustomer);
  const chosen = shift ? chosenRoute(program.stopsOf.get(shift.shift)) : [], [across, up] = shift ? viewOf(chosen[0]) : [{}, {}];
  showKeys($("map-keys"), [["base", "#1c2733"], ["source", COLOURS.teal], ["customer, by quantity delivered", COLOURS.blue],
    ["customer with a violation", COLOURS.red], ...(shift ? [[`shift ${shift.shift}, in order of its stops`, COLOURS.amber]] : [])]);
  return showChart($("map-chart"), [
    { ...place(program.shifts.flatMap(route)), mode: "lines", line: { color: shift ? "#6b778522" : "#6b778555", width: 1 }, hoverinfo: "skip" },
    { ...place(program.customers.map((row) => row.point)), mode: labelled ? "markers+text" : "markers", textposition: "top center", textfont: { size: 11 },
      text: program.customers.map((row) => plain(shortened(pointName(row.point), 22))), cliponaxis: !!shift, hoverinfo: "text", customdata: program.customers.map((row) => row.point),
      hovertext: program.customers.map((row) => `${plain(pointName(row.point))}<br>${plural(row.visits, "visit")}, ${whole(row.delivered)} kg`),
      marker: { size: program.customers.map((row) => 6 + 12 * Math.sqrt(Math.max(0, row.delivered) / most)), opacity: shift ? 0.4 : 0.85,
        color: program.customers.map((row) => (row.violations ? COLOURS.red : COLOURS.blue)) } },
    landmark(sources, "diamond", COLOURS.teal), landmark([0], "square", "#1c2733"), ...chosen,
  ], { height: narrow() ? 300 : 560, xaxis: { visible: false, ...across }, yaxis: { visible: false, scaleanchor: "x", ...up } });
}
