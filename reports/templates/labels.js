// Names on a map that cover neither each other nor a marker. One that finds no room waits for a closer zoom.

const LABEL_FONT = { family: "system-ui, sans-serif", size: 11 }, LABEL_HEIGHT = 16, MOST_LABELS = 80;
const DIRECTIONS = [[0, -1], [1, 0], [-1, 0], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]], LEADS = [0, 14, 30, 50];
const pen = document.createElement("canvas").getContext("2d");

function textWidth(text, weight = 400) {
  pen.font = `${weight} ${LABEL_FONT.size}px ${LABEL_FONT.family}`;
  return pen.measureText(text).width + 4;
}

/** A box is its middle and its size, in pixels. */
const collide = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;

/** Where the chart's data lie on the screen, as it is zoomed now. */
function screenOf(chart) {
  const { xaxis, yaxis } = chart._fullLayout, width = xaxis._length, height = yaxis._length;
  return {
    pixel: ([x, y]) => ({ x: xaxis.l2p(x), y: yaxis.l2p(y) }),
    holds: (box) => Math.abs(box.x - width / 2) <= (width - box.width) / 2 && Math.abs(box.y - height / 2) <= (height - box.height) / 2,
  };
}

/** Plotly's annotations for marks of { position, size, name }. The first get the best places. */
function labelsFor(screen, marks) {
  const taken = marks.map(({ position, size }) => ({ ...screen.pixel(position), width: size, height: size })), labels = [];
  marks.forEach(({ position, size, name }, number) => {
    const mark = taken[number];
    if (!name || labels.length >= MOST_LABELS || !screen.holds({ ...mark, width: 0, height: 0 })) return;
    const width = textWidth(name);
    const box = LEADS.flatMap((lead) => DIRECTIONS.map(([right, down]) => ({ needsLine: lead > 0 || right * down !== 0, width, height: LABEL_HEIGHT,
      x: mark.x + right * ((size + width) / 2 + lead + 1), y: mark.y + down * ((size + LABEL_HEIGHT) / 2 + lead + 1) })))
      .find((candidate) => screen.holds(candidate) && !taken.some((other) => collide(candidate, other)));
    if (!box) return;
    taken.push(box);
    const across = box.x - mark.x, down = box.y - mark.y;
    labels.push({ x: position[0], y: position[1], text: plain(name), font: LABEL_FONT, borderpad: 0, bgcolor: "#ffffffb0", xanchor: "center", yanchor: "middle",
      ...(box.needsLine ? { ax: across, ay: down, arrowhead: 0, arrowwidth: 0.8, arrowcolor: COLOURS.grey, standoff: size / 2 } : { showarrow: false, xshift: across, yshift: -down }) });
  });
  return labels;
}

/** The texts of marks of { position, numbers }. Those that would touch are listed on the first of them. */
function joinedNumbers(screen, marks) {
  const lists = marks.map(({ numbers }) => [...numbers]), text = (list) => [...list].sort((a, b) => a - b).join(",");
  const box = (index) => ({ ...screen.pixel(marks[index].position), width: textWidth(text(lists[index]), 700), height: LABEL_HEIGHT });
  for (let first = 0; first < lists.length; first++) {
    const touching = lists.findIndex((list, other) => other !== first && list.length && lists[first].length && collide(box(first), box(other)));
    if (touching < 0) continue;
    lists[first].push(...lists[touching].splice(0));
    first = -1; // the longer text may touch others
  }
  return lists.map(text);
}
