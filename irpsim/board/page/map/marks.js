// The sites on the map, each tank filled to its level, and their labels.

import { $, element } from "../dom.js";
import { chosenShift, levelOf, state, violations, watch } from "../store.js";
import { shortName } from "../words.js";
import { positionOf } from "./courses.js";
import { boxAround, placeLabels } from "./labels.js";
import { map } from "./leaflet.js";

const MANY = 80; // sites
const LONGEST_LABEL = 26;
const sitePane = map.createPane("sites"); // as markers, hundreds of sites would each be a layer to paint
const labelPane = map.createPane("labels");
let marks = [];

export const isCrowded = () => state.scene.points.length > MANY;
const pointsOf = () => [...state.scene.points.keys()];
const isLandmark = (point) => ["base", "source"].includes(state.scene.points[point].kind);
const tankSize = () => (isCrowded() ? [7, 10] : [11, 16]);
const markSize = (point) => (isLandmark(point) ? [14, 14] : tankSize());

watch(["scene"], () => {
  marks = state.scene.points.map(({ kind, name }, point) =>
    element("i", {
      class: ["mark", kind],
      title: name,
      "data-drag": point > 0 && "site",
      "data-point": point,
    }),
  );
  sitePane.replaceChildren(...marks.toReversed()); // the base and the sources on top
});

watch(["plan", "point"], () => {
  const broken = new Set(violations().map((finding) => finding.point));
  for (const [point, mark] of marks.entries()) {
    mark.classList.toggle("chosen", point === state.point);
    mark.classList.toggle("broken", point > 0 && broken.has(point));
  }
});

watch(["levels", "minute"], () => {
  for (const [point, { kind, capacity, safety }] of state.scene.points.entries()) {
    if (kind !== "tank" || !state.levels) continue;
    const level = levelOf(point, state.minute);
    const fill = `${5 * Math.round((20 * level) / capacity)}%`;
    const { style, classList } = marks[point];
    if (style.getPropertyValue("--fill") !== fill) style.setProperty("--fill", fill);
    classList.toggle("low", level < safety * (1 - 1e-6));
  }
});

export function drawSites() {
  if (!state.plan || !$("map").clientHeight) return;
  placeMarks();
  drawLabels();
}

function placeMarks() {
  for (const [point, { style }] of marks.entries()) {
    const { left, top, right, bottom } = boxAround(
      map.latLngToLayerPoint(positionOf(point)),
      ...markSize(point),
    );
    Object.assign(style, {
      left: `${left}px`,
      top: `${top}px`,
      width: `${right - left}px`,
      height: `${bottom - top}px`,
    });
  }
}

function drawLabels() {
  const route = chosenShift()?.points ?? [];
  const boxes = pointsOf().map((point) => {
    const centre = map.latLngToContainerPoint(positionOf(point));
    return boxAround(centre, ...markSize(point));
  });
  const urgent = new Set(
    [state.point, 0, ...route, ...pointsOf().filter(isLandmark)].filter((point) => boxes[point]),
  );
  const family = getComputedStyle($("map")).fontFamily;
  const labels = [...new Set([...urgent, ...pointsOf()])].map((point) => {
    const turns = [...route.keys()]
      .filter((position) => route[position] === point)
      .map((position) => position + 1);
    const name = shortened(shortName(point));
    const font = `${urgent.has(point) ? 700 : 400} 11px ${family}`;
    return {
      texts: [name, ...firstWords(name)].map((text) =>
        turns.length ? `${turns.join(", ")}: ${text}` : text,
      ),
      font,
      mark: boxes[point],
      urgent: urgent.has(point),
    };
  });
  labelPane.replaceChildren(...placeLabels(labels, boxes, takenBoxes(), map.getSize()).map(labelElement));
}

const firstWords = (name) => (/\s\D/.test(name) ? [`${name.match(/^.{3,}?(?=\s|$)/)}…`] : []);
const shortened = (name) => (name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name);

function labelElement({ text, font, box, urgent }) {
  const { x, y } = map.containerPointToLayerPoint([box.left, box.top]);
  return element(
    "span",
    { class: ["label", urgent && "urgent"], style: `left:${x}px;top:${y}px;font:${font}` },
    text,
  );
}

function takenBoxes() {
  const { x, y } = $("map").getBoundingClientRect();
  return [...$("map-panel").querySelectorAll(".leaflet-control, .truck span, #fit, #happening")].map(
    (control) => {
      const { left, right, top, bottom } = control.getBoundingClientRect();
      return { left: left - x, right: right - x, top: top - y, bottom: bottom - y };
    },
  );
}
