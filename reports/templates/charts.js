// The charts of one program: the schedule, a tank, a trailer's load and the map.

const INSTANCE = DATA.instance;
const ACTIVITIES = { driving: "#9dbfe3", waiting: COLOURS.amber, loading: "#173f6b", unloading: COLOURS.green, layover: COLOURS.violet };
const pointName = (point) => (point === 0 ? "base" : `${point < INSTANCE.firstCustomer ? "source" : "customer"} ${point}`);
const wrapped = (text) => plain(text).replace(/(.{35,60}) /g, "$1<br>");
const crosses = (x, y, text) => ({ x, y, text, mode: "markers", hoverinfo: "text", cliponaxis: false,
  marker: { symbol: "x", size: 12, color: COLOURS.red, line: { color: "#fff", width: 1 } } });

function spans(rows, lane, colour, width, text) {
  return { type: "bar", orientation: "h", width, marker: { color: colour }, textposition: "none",
    y: rows.map(lane), base: rows.map((row) => at(row.time)), x: rows.map((row) => (row.until - row.time) * 60000),
    customdata: rows.map((row) => row.shift), ...(text ? { text: rows.map(text), hoverinfo: "text" } : { hoverinfo: "skip" }) };
}

function drawGantt(program, by, [first, last], shift) {
  const lanes = program[`${by}s`].length, lane = (row) => row[by];
  const windows = by === "driver" ? INSTANCE.driverWindows : INSTANCE.trailerCapacities.map(() => [[0, INSTANCE.end]]);
  const available = windows.flatMap((own, number) => own.map(([time, until]) => ({ [by]: number, time, until })));
  const describe = (row) => `shift ${row.shift}, driver ${row.driver}, trailer ${row.trailer}<br>${row.activity} ` +
    `${["driving", "layover"].includes(row.activity) ? "on the way to" : "at"} ${pointName(row.point)}<br>${moment(row.time)} to ${moment(row.until)}`;
  const faults = program.findings.filter((row) => row.severity === "violation" && row[by] !== null && row[by] >= 0 && row[by] < lanes);
  const marks = crosses(faults.map((row) => at(row.time)), faults.map(lane), faults.map((row) => wrapped(`${row.rule} ${row.message}`)));
  showKeys($("gantt-keys"), [...Object.entries(ACTIVITIES), ["available", COLOURS.pale], ...(faults.length ? [["✕ violation", COLOURS.red]] : [])]);
  return showChart($("gantt"), [
    spans(available, lane, COLOURS.pale, 0.86),
    ...Object.entries(ACTIVITIES).map(([name, colour]) => spans(program.activities.filter((row) => row.activity === name), lane, colour, 0.6, describe)),
    { ...marks, customdata: faults.map((row) => row.shift) },
  ], {
    height: 80 + Math.max(24, Math.min(40, 400 / lanes)) * lanes, barmode: "overlay", xaxis: timeAxis(first, last),
    yaxis: { range: [lanes - 0.5, -0.5], tickvals: [...Array(lanes).keys()], showgrid: false, fixedrange: true, ...title(by) },
    shapes: shift ? [{ type: "rect", x0: at(shift.start), x1: at(shift.end), y0: shift[by] - 0.45, y1: shift[by] + 0.45, line: { color: "#1c2733", width: 2 } }] : [],
  });
}

function closedHours(point) {
  const shapes = [];
  let reached = 0;
  const windows = INSTANCE.windows[point] ?? [[0, INSTANCE.end]];
  for (const [opens, closes] of [...[...windows].sort((a, b) => a[0] - b[0]), [INSTANCE.end, INSTANCE.end]]) {
    if (opens > reached + 1) {
      shapes.push({ type: "rect", yref: "paper", y0: 0, y1: 1, x0: at(reached), x1: at(opens), fillcolor: COLOURS.pale, line: { width: 0 }, layer: "below" });
    }
    reached = Math.max(reached, closes);
  }
  return shapes;
}

function drawCustomer(program, customer) {
  const drops = program.stops.filter((stop) => stop.point === customer.point);
  const traces = [], shapes = closedHours(customer.point), keys = [["delivery", COLOURS.green], ["closed", COLOURS.pale]];
  let heights = drops.map((drop) => drop.quantity);
  if (customer.kind === "tank") {
    let level = 0;
    const levels = program.levelChanges[customer.point].map((change) => (level += change));
    const times = levels.map((_, step) => at(step * INSTANCE.unit));
    heights = drops.map((drop) => levels[Math.floor(drop.arrival / INSTANCE.unit) + 1]);
    traces.push({ x: times, y: levels, mode: "lines", line: { color: COLOURS.blue }, hovertemplate: "%{x}: %{y:,} kg<extra></extra>" });
    traces.push({ x: times, y: levels.map((kg) => (kg < customer.safety_level - 0.5 || kg > customer.capacity + 0.5 ? kg : null)),
      mode: "lines+markers", line: { color: COLOURS.red, width: 3 }, marker: { size: 4 }, hoverinfo: "skip" });
    shapes.push(levelLine(customer.safety_level, COLOURS.red), levelLine(customer.capacity, COLOURS.grey));
    keys.unshift(["level", COLOURS.blue], [`safety level, ${whole(customer.safety_level)} kg`, COLOURS.red], [`capacity, ${whole(customer.capacity)} kg`, COLOURS.grey]);
  } else {
    for (const order of program.orders.filter(({ point }) => point === customer.point)) {
      const colour = order.due && !order.met ? COLOURS.red : COLOURS.blue;
      shapes.push({ type: "rect", x0: at(order.earliest), x1: at(order.latest), y0: order.least, y1: order.quantity,
        fillcolor: `${colour}33`, line: { color: colour, width: 2 }, layer: "below" });
    }
    keys.unshift(["order: its window and quantities", COLOURS.blue], ["order not met", COLOURS.red]);
  }
  traces.push({ x: drops.map((drop) => at(drop.arrival)), y: heights, mode: "markers", hoverinfo: "text", customdata: drops.map((drop) => drop.shift),
    text: drops.map((drop) => `${whole(drop.quantity)} kg by shift ${drop.shift}<br>${moment(drop.arrival)}`),
    cliponaxis: false, marker: { color: COLOURS.green, size: 11, symbol: "triangle-down" } });
  showKeys($("tank-keys"), keys);
  return showChart($("tank"), traces, { shapes, xaxis: timeAxis(0, INSTANCE.end), yaxis: { rangemode: "tozero", tickformat: ",", ...title("kg") } });
}

function drawLoad(program, trailer) {
  const stops = program.stops.filter((stop) => stop.trailer === trailer).sort((a, b) => a.arrival - b.arrival);
  const loads = [program.initialLoads[trailer], ...stops.map((stop) => stop.load)], capacity = INSTANCE.trailerCapacities[trailer];
  return showChart($("load"), [{
    x: [0, ...stops.map((stop) => stop.arrival), INSTANCE.end].map(at), y: [...loads, loads.at(-1)], mode: "lines", fill: "tozeroy",
    line: { shape: "hv", color: COLOURS.teal }, hovertemplate: "%{x}: %{y:,.0f} kg<extra></extra>",
  }], { height: 240, shapes: [levelLine(capacity, COLOURS.grey)], xaxis: timeAxis(0, INSTANCE.end), yaxis: { tickformat: ",", ...title("kg") } });
}

function drawMap(program, shift) {
  const place = (points) => Object.fromEntries(["x", "y"].map((axis, i) => [axis, points.map((point) => INSTANCE.positions[point]?.[i] ?? null)]));
  const route = ({ shift: number }) => [0, ...(program.stopsOf.get(number) ?? []).map((stop) => stop.point), 0, null];
  const sources = [...Array(INSTANCE.firstCustomer).keys()].slice(1), most = Math.max(1, ...program.customers.map((row) => row.delivered));
  const landmark = (points, symbol, color) => ({ ...place(points), mode: "markers", text: points.map(pointName), hoverinfo: "text",
    marker: { symbol, size: 14, color, line: { color: "#fff", width: 1 } } });
  showKeys($("map-keys"), [["base", "#1c2733"], ["source", COLOURS.teal], ["customer, by quantity delivered", COLOURS.blue],
    ["customer with a violation", COLOURS.red], ...(shift ? [[`shift ${shift.shift}`, COLOURS.amber]] : [])]);
  return showChart($("map-chart"), [
    { ...place(program.shifts.flatMap(route)), mode: "lines", line: { color: "#6b778555", width: 1 }, hoverinfo: "skip" },
    { ...place(shift ? route(shift) : []), mode: "lines", line: { color: COLOURS.amber, width: 3.5 }, hoverinfo: "skip" },
    { ...place(program.customers.map((row) => row.point)), mode: "markers", hoverinfo: "text", customdata: program.customers.map((row) => row.point),
      text: program.customers.map((row) => `customer ${row.point}<br>${plural(row.visits, "visit")}, ${whole(row.delivered)} kg`),
      marker: { size: program.customers.map((row) => 6 + 12 * Math.sqrt(Math.max(0, row.delivered) / most)), opacity: 0.85,
        color: program.customers.map((row) => (row.violations ? COLOURS.red : COLOURS.blue)) } },
    landmark(sources, "diamond", COLOURS.teal), landmark([0], "square", "#1c2733"),
  ], { height: narrow() ? 300 : 560, xaxis: { visible: false }, yaxis: { visible: false, scaleanchor: "x" } });
}
