// What all pages share: formats, sortable tables and chart defaults. Data only ever enters the page as text.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const DAY = 1440;
const COLOURS = { blue: "#2f6fb3", green: "#2e9d68", amber: "#e6a23c", violet: "#8b6bb8", teal: "#55b9c9", red: "#d32f2f", grey: "#6b7785", pale: "#e9edf1", closed: "#dfe3e8", down: "#8d6e63" };
const SERIES = [COLOURS.blue, COLOURS.amber, COLOURS.green, COLOURS.violet, COLOURS.teal, COLOURS.grey];
const $ = (id) => document.getElementById(id);
const narrow = () => window.innerWidth < 600;

const fixed = (digits) => {
  const format = new Intl.NumberFormat("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return (value) => format.format(value).replace(/^-(?=[0.]*$)/, "");
};
const whole = fixed(0), tenths = fixed(1), money = fixed(2), ratio = fixed(6);
const UNIT = DATA.quantity?.symbol ?? "kg", DECIMALS = DATA.quantity?.decimals ?? 0, GRAIN = 10 ** -DECIMALS;
const amount = fixed(DECIMALS), quantity = (value) => `${amount(value)} ${UNIT}`;
const HOVERED_QUANTITY = `%{y:,.${DECIMALS}f} ${UNIT}`;
const percent = (share) => `${tenths(100 * share)}%`;
const signed = (text) => (text.startsWith("-") ? text : `+${text}`);
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const hours = (minutes) => tenths(minutes / 60);
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

// The wall clock counts minutes from the first midnight. It parts from elapsed time when the clocks change.
const OFFSETS = DATA.calendar?.offsets ?? [[0, 0]];
const wallClock = (minute) => minute + (OFFSETS.findLast(([since]) => since <= minute) ?? OFFSETS[0])[1];
const elapsed = (clock) => clock - (OFFSETS.findLast(([since, offset]) => since + offset <= clock) ?? OFFSETS[0])[1];

function dayOf(minute, brief = false) {
  const day = Math.floor(wallClock(minute) / DAY);
  if (!DATA.calendar) return `day ${day + 1}`;
  const date = new Date((DATA.calendar.firstDay + day) * DAY * 60000), [weekday, number, month] = date.toUTCString().replace(",", "").split(" ");
  return brief ? `${weekday} ${Number(number)} ${month}` : `${weekday} ${date.toISOString().slice(0, 10)}`;
}

const nameOf = (kind, number) => DATA.names[kind][number];
const customerName = (point) => nameOf("point", point) ?? `customer ${point}`;
/** A table's column of things that go by their names, or else by their numbers. */
const namedColumn = (kind, heading) => [kind, heading, (number) => nameOf(kind, number) ?? String(number), Object.keys(DATA.names[kind]).length ? "text" : ""];

function clockOf(minute) {
  const rest = ((Math.round(wallClock(minute)) % DAY) + DAY) % DAY, two = (number) => String(number).padStart(2, "0");
  return `${two(Math.floor(rest / 60))}:${two(rest % 60)}`;
}

const moment = (minute) => `${dayOf(minute)} ${clockOf(minute)}`;

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const badge = (word) => element("span", { className: `badge ${word.toLowerCase()}` }, word);

/** Rows from a table that is stored by column. */
function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, row) => Object.fromEntries(names.map((name) => [name, columns[name][row]])));
}

function fillOptions(select, options) {
  select.replaceChildren(...options.map(([value, text]) => element("option", { value }, text)));
}

/** A legend of [label, colour] pairs. Unlike Plotly's, it wraps on a phone. */
function showKeys(target, keys) {
  target.replaceChildren(...keys.map(([label, colour]) => element("span", {}, element("i", { style: `background:${colour}` }), label)));
}

function onActivate(node, action) {
  node.tabIndex = 0;
  node.onclick = action;
  node.onkeydown = (event) => event.key === "Enter" && action();
}

/** A table that sorts by any column. A column is [field, heading, format, class]; `follow` makes rows lead on. */
function showTable(target, columns, rows, follow) {
  const PAGE = 200;
  let shown = target.classList.contains("whole") ? rows.length : 12, sortedBy = null, direction = 1;

  function sortBy(field) {
    direction = field === sortedBy ? -direction : 1;
    sortedBy = field;
    rows = [...rows].sort(({ [field]: a }, { [field]: b }) => (a === null) - (b === null) || direction * ((a > b) - (a < b)));
    draw();
  }

  function heading([field, text, , className = ""]) {
    const cell = element("th", { className }, text);
    if (field === sortedBy) cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    onActivate(cell, () => sortBy(field));
    return cell;
  }

  function line(row) {
    const cells = columns.map(([field, , format, className = ""]) =>
      element("td", { className }, row[field] === null ? "" : (format || String)(row[field], row)));
    const tr = element("tr", { className: `${follow ? "leads" : ""} ${row.faulty ? "faulty" : ""}` }, ...cells);
    if (follow) onActivate(tr, () => follow(row));
    return tr;
  }

  function draw() {
    const head = element("thead", {}, element("tr", {}, ...columns.map(heading)));
    target.replaceChildren(element("table", {}, head, element("tbody", {}, ...rows.slice(0, shown).map(line))));
    if (rows.length > shown) {
      target.append(element("button", { onclick: () => { shown += PAGE; draw(); } }, `Show more: ${whole(shown)} of ${plural(rows.length, "row")} are shown`));
    }
  }
  draw();
}

// Time axes count minutes, and carry our own labels, which are made anew at each zoom.
const TICK_STEPS = [5, 15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 7 * DAY, 14 * DAY];

function timeTicks([first, last], most) {
  const least = (last - first) / most, step = TICK_STEPS.find((minutes) => minutes >= least) ?? 30 * DAY * Math.ceil(least / 30 / DAY);
  const tickvals = [];
  for (let clock = Math.ceil(wallClock(first) / step) * step; clock <= wallClock(last); clock += step) tickvals.push(elapsed(clock));
  const label = (minute) => (step < DAY ? `${dayOf(minute, true)}<br>${clockOf(minute)}` : dayOf(minute, true));
  return { tickvals, ticktext: tickvals.map(label) };
}

function timeAxis(first, last, most = narrow() ? 3 : 11) {
  return { type: "linear", range: [first, last], tickangle: 0, mostTicks: most, ...timeTicks([first, last], most) };
}

function relabel(target) {
  const { range, tickvals } = target.layout.xaxis, ticks = timeTicks(range, target.mostTicks);
  if (String(ticks.tickvals) !== String(tickvals)) Plotly.relayout(target, { "xaxis.tickvals": ticks.tickvals, "xaxis.ticktext": ticks.ticktext });
}

/** A line over time, whose points tell their moment. */
const overTime = (x, y, value, style) => ({ x, y, mode: "lines", text: x.map(moment), hovertemplate: `%{text}: ${value}<extra></extra>`, ...style });

/** Plotly reads a subset of HTML in its labels. */
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

function showChart(target, traces, { xaxis: { mostTicks, ...xaxis } = {}, yaxis, ...layout }) {
  const axis = { gridcolor: COLOURS.pale, zeroline: false, automargin: true, ticks: "outside", ticklen: 4, tickcolor: "#fff" };
  if (mostTicks && Number.isInteger(DATA.now) && xaxis.range[0] <= DATA.now && DATA.now <= xaxis.range[1]) {
    layout.shapes = [...(layout.shapes ?? []), { type: "line", yref: "paper", y0: 0, y1: 1, x0: DATA.now, x1: DATA.now, line: { color: "#1c2733", width: 2 } }];
    layout.annotations = [{ x: DATA.now, y: 1, yref: "paper", yanchor: "bottom", text: "now", showarrow: false }];
  }
  const shown = Plotly.react(target, traces, {
    height: 320, margin: { l: 10, r: 14, t: 24, b: 10 }, showlegend: false, hovermode: "closest", dragmode: narrow() ? false : "zoom",
    font: { family: "system-ui, sans-serif", size: 12, color: "#1c2733" }, plot_bgcolor: "#fff",
    xaxis: { ...axis, ...xaxis }, yaxis: { ...axis, ...yaxis }, ...layout,
  }, { responsive: true, displaylogo: false, displayModeBar: narrow() ? false : "hover", modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] });
  if (mostTicks && !target.mostTicks) target.on("plotly_relayout", () => relabel(target));
  target.mostTicks = mostTicks;
  return shown;
}

const levelLine = (y, colour, dash = "dash") => ({ type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y, line: { color: colour, width: 1.5, dash } });
const title = (text) => ({ title: { text, standoff: 6 } });

/** The best ratio so far as a staircase, held to the end of the search. */
function staircase(seconds, ratios, end, style) {
  return { x: [...seconds, Math.max(end, seconds.at(-1))], y: [...ratios, ratios.at(-1)], mode: "lines", line: { shape: "hv", ...style },
    hovertemplate: "%{y:.6f} after %{x:.1f} s<extra></extra>" };
}
