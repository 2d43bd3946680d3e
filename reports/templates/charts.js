// The charts of one program over time: the schedule, a tank and a trailer's load.

const INSTANCE = DATA.instance;
const ACTIVITIES = { driving: "#9dbfe3", waiting: COLOURS.amber, loading: "#173f6b", unloading: COLOURS.green, layover: COLOURS.violet };
const RARER_ACTIVITIES = { break: "#e0609a", "off the network": COLOURS.grey }; // in the key only where they occur
const pointName = (point) => nameOf("point", point) ?? (point < 0 ? "a site that is gone" : point === 0 ? "base" : `${point < INSTANCE.firstCustomer ? "source" : "customer"} ${point}`);
const crewName = (kind, number) => nameOf(kind, number) ?? `${kind} ${number}`;
const isGone = (trailer) => trailer >= INSTANCE.trailerCapacities.length;
const wrapped = (text) => plain(text).replace(/(.{35,60}) /g, "$1<br>");
const VIOLATION_KEY = ["✕ violation", COLOURS.red], DOWN_KEY = ["downtime", COLOURS.down];

/** The chart on which a finding shows, beside the schedule. */
function subjectOf({ rule }) {
  if (["SHI06", "FULL"].includes(rule)) return "trailer";
  return ["DYN01", "QS01", "QS02", "QS03", "SHI04", "SHI11", "SHI16", "OVERLAP"].includes(rule) ? "customer" : "shift";
}

function crosses(faults, height) {
  return { x: faults.map((row) => row.time), y: faults.map(height), text: faults.map((row) => wrapped(`${row.rule} ${row.message}`)),
    customdata: faults.map((row) => row.shift), mode: "markers", hoverinfo: "text", cliponaxis: false,
    marker: { symbol: "x", size: 12, color: COLOURS.red, line: { color: "#fff", width: 1 } } };
}

/** The spans of the horizon that none of the windows holds. */
function gaps(windows) {
  const found = [];
  let reached = 0;
  for (const [opens, closes] of [...[...windows].sort((a, b) => a[0] - b[0]), [INSTANCE.end, INSTANCE.end]]) {
    if (opens > reached + 1) found.push({ time: reached, until: opens });
    reached = Math.max(reached, closes);
  }
  return found;
}

function spans(rows, lane, colour, width, text) {
  return { type: "bar", orientation: "h", width, marker: { color: colour }, textposition: "none",
    y: rows.map(lane), base: rows.map((row) => row.time), x: rows.map((row) => row.until - row.time),
    customdata: rows.map((row) => row.shift), ...(text ? { text: rows.map(text), hoverinfo: "text" } : { hoverinfo: "skip" }) };
}

const ganttLayout = (by, lanes, [first, last]) => ({
  height: 80 + Math.max(24, Math.min(40, 400 / lanes.length)) * lanes.length, barmode: "overlay", xaxis: timeAxis(first, last),
  yaxis: { range: [lanes.length - 0.5, -0.5], tickvals: lanes, ticktext: lanes.map((number) => plain(shortened(crewName(by, number), 14))), showgrid: false, fixedrange: true },
});

const daysInView = () => (narrow() ? 2 : 7);

/** Pieces of the horizon that are short enough to read, as options to choose from. */
function readableSpans() {
  const days = Math.ceil(INSTANCE.end / DAY), piece = daysInView(), pieces = [];
  for (let day = 0; day < days && days > piece; day += piece) {
    const last = Math.min(days, day + piece);
    pieces.push([`${day * DAY} ${last * DAY}`, DATA.calendar ? `${dayOf(day * DAY + 60, true)} to ${dayOf(last * DAY - 61, true)}` : `${day + 1} to ${last}`]);
  }
  return pieces;
}

const breakText = (row) => `${row.at_gate ? "while waiting at" : "on the way to"} ${pointName(row.point)}, due by ${moment(row.due)}`;
const downSpans = (program, field) => program.downtime.filter((row) => row[field] !== null).map((row) => ({ ...row, time: row.start, until: row.end }));

function drawGantt(program, by, span, shift) {
  const lanes = [...program[`${by}s`].keys()], lane = (row) => row[by];
  const offDuty = by === "driver" ? INSTANCE.driverWindows.flatMap((own, driver) => gaps(own).map((gap) => ({ driver, ...gap }))) : [];
  const whereabouts = (row) => {
    if (row.activity === "break") return breakText(program.breaks.find(({ shift, start }) => shift === row.shift && start === row.time));
    return `${["driving", "layover"].includes(row.activity) ? "on the way to" : "at"} ${pointName(row.point)}`;
  };
  const describe = (row) => plain(`shift ${row.shift}, ${crewName("driver", row.driver)}, ${crewName("trailer", row.trailer)}`) +
    `<br>${row.activity} ${plain(whereabouts(row))}<br>${moment(row.time)} to ${moment(row.until)}`;
  const down = downSpans(program, by), occurs = ([name]) => program.activities.some((row) => row.activity === name);
  const shown = [...Object.entries(ACTIVITIES), ...Object.entries(RARER_ACTIVITIES).filter(occurs)];
  const faults = program.faults.filter((row) => lanes.includes(row[by]));
  showKeys($("gantt-keys"), [...shown, ...(offDuty.length ? [["off duty", COLOURS.closed]] : []), ...(down.length ? [DOWN_KEY] : []),
    ...(faults.length ? [VIOLATION_KEY] : [])]);
  return showChart($("gantt"), [
    spans(offDuty, lane, COLOURS.closed, 0.86),
    spans(down, lane, COLOURS.down, 0.86, (row) => `${plain(crewName(by, row[by]))} is down<br>${moment(row.time)} to ${moment(row.until)}`),
    ...shown.map(([name, colour]) => spans(program.activities.filter((row) => row.activity === name), lane, colour, 0.6, describe)),
    crosses(faults, lane),
  ], {
    ...ganttLayout(by, lanes, span),
    shapes: shift ? [{ type: "rect", x0: shift.start, x1: shift.end, y0: shift[by] - 0.45, y1: shift[by] + 0.45, line: { color: "#1c2733", width: 2 } }] : [],
  });
}

const bands = (rows, fillcolor) => rows.map(({ time, until }) =>
  ({ type: "rect", yref: "paper", y0: 0, y1: 1, x0: time, x1: until, fillcolor, line: { width: 0 }, layer: "below" }));

function drawCustomer(program, customer) {
  const drops = program.stops.filter((stop) => stop.point === customer.point && (DATA.now === null || stop.arrival >= 0));
  const faults = program.faults.filter((row) => row.point === customer.point && subjectOf(row) === "customer");
  const down = downSpans(program, "point").filter(({ point }) => point === customer.point);
  const shapes = [...bands(gaps(INSTANCE.windows[customer.point] ?? [[0, INSTANCE.end]]), COLOURS.closed), ...bands(down, `${COLOURS.down}88`)];
  const traces = [], keys = [["delivery", COLOURS.green], ["closed", COLOURS.closed], ...(down.length ? [DOWN_KEY] : []), ...(faults.length ? [VIOLATION_KEY] : [])];
  let heightAt = (minute) => drops.find((drop) => drop.arrival === minute)?.quantity ?? 0;
  if (customer.kind === "tank") {
    let level = 0;
    const levels = program.levelChanges[customer.point].map((change) => (level += change) / 10 ** DECIMALS);
    const times = levels.map((_, step) => step * INSTANCE.unit);
    heightAt = (minute) => levels[Math.floor(minute / INSTANCE.unit) + 1];
    traces.push(overTime(times, levels, HOVERED_QUANTITY, { line: { color: COLOURS.blue } }));
    traces.push({ x: times, y: levels.map((held) => (held < customer.safety_level - GRAIN / 2 || held > customer.capacity + GRAIN / 2 ? held : null)),
      mode: "lines+markers", line: { color: COLOURS.red, width: 3 }, marker: { size: 4 }, hoverinfo: "skip" });
    const readings = program.readings.filter(([, point]) => point === customer.point);
    if (readings.length) keys.push(["gauge reading", COLOURS.violet]);
    traces.push(overTime(readings.map(([minute]) => minute), readings.map(([, , held]) => held), `read as ${HOVERED_QUANTITY}`, { mode: "markers", marker: { color: COLOURS.violet, size: 10 } }));
    shapes.push(levelLine(customer.safety_level, COLOURS.amber), levelLine(customer.capacity, COLOURS.grey));
    keys.unshift(["level", COLOURS.blue], [`safety level, ${quantity(customer.safety_level)}`, COLOURS.amber], [`capacity, ${quantity(customer.capacity)}`, COLOURS.grey]);
  } else {
    for (const order of program.orders.filter(({ point }) => point === customer.point)) {
      const colour = order.due && order.met === false ? COLOURS.red : COLOURS.blue;
      shapes.push({ type: "rect", x0: order.earliest, x1: order.latest, y0: order.least, y1: order.quantity,
        fillcolor: `${colour}33`, line: { color: colour, width: 2 }, layer: "below" });
    }
    keys.unshift(["order: its window and quantities", COLOURS.blue], ["order not met", COLOURS.red]);
  }
  traces.push({ x: drops.map((drop) => drop.arrival), y: drops.map((drop) => heightAt(drop.arrival)), mode: "markers", hoverinfo: "text",
    customdata: drops.map((drop) => drop.shift), text: drops.map((drop) => `${quantity(drop.quantity)} by shift ${drop.shift}<br>${moment(drop.arrival)}`),
    cliponaxis: false, marker: { color: COLOURS.green, size: 11, symbol: "triangle-down" } }, crosses(faults, (row) => heightAt(row.time)));
  showKeys($("tank-keys"), keys);
  return showChart($("tank"), traces, { shapes, xaxis: timeAxis(0, INSTANCE.end), yaxis: { rangemode: "tozero", tickformat: ",", ...title(UNIT) } });
}

function drawLoad(program, trailer) {
  const changes = program.loads[trailer].filter(([minute]) => minute >= 0);
  const loads = changes.map(([, held]) => held), capacity = INSTANCE.trailerCapacities[trailer];
  const faults = program.faults.filter((row) => row.trailer === trailer && subjectOf(row) === "trailer");
  const down = downSpans(program, "trailer").filter((row) => row.trailer === trailer);
  showKeys($("load-keys"), [["on board", COLOURS.teal], [`capacity, ${quantity(capacity)}`, COLOURS.grey], ...(down.length ? [DOWN_KEY] : []),
    ...(faults.length ? [VIOLATION_KEY] : [])]);
  return showChart($("load"), [
    overTime([...changes.map(([minute]) => minute), INSTANCE.end], [...loads, loads.at(-1)], HOVERED_QUANTITY, { fill: "tozeroy", line: { shape: "hv", color: COLOURS.teal } }),
    crosses(faults, (row) => row.actual),
  ], { height: 240, shapes: [levelLine(capacity, COLOURS.grey), ...bands(down, `${COLOURS.down}88`)], xaxis: timeAxis(0, INSTANCE.end), yaxis: { tickformat: ",", ...title(UNIT) } });
}
