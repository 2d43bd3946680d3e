// Sites, routes and trucks on a Leaflet map. There are no tiles, since nothing is loaded from the internet.

import { $, element } from "../dom.js";
import { chosenShift, levelOf, state, update, violations, watch } from "../store.js";
import "../vendor/leaflet/leaflet.min.js";
import { driverName, shortName } from "../words.js";
import { courseOf, legsOf, positionOf, whereIs } from "./courses.js";
import { boxAround, placeLabels } from "./labels.js";

const { L } = window;
const MANY = 80; // sites, beyond which their marks are small
const LONGEST_LABEL = 26;
const REST_MILLISECONDS = 100; // after which labels make way for trucks that have come to rest

const map = L.map("map", {
  crs: L.CRS.Simple,
  minZoom: -24,
  maxZoom: 0,
  zoomSnap: 0,
  zoomAnimation: false,
  preferCanvas: true,
}).setView([0, 0], -10);
const line = (style) => L.polyline([], { interactive: false, ...style }).addTo(map);
const allRoutes = line({ color: "#8795a3", weight: 1, opacity: 0.35 });
const drivenLegs = line({ color: "#1f62a8", weight: 2, opacity: 0.75 });
const chosenRoute = line({ color: "#d98200", weight: 3.5 });
const sites = L.layerGroup().addTo(map);
const scale = L.control.scale({ imperial: false });
const labelPane = map.createPane("labels");
map.createPane("trucks");
const trucks = new Map(); // by shift
let marks = [];
let labelling = 0;
let isMovedByHand = false;

map.attributionControl.setPrefix(false);
map.on("moveend", () => isMovedByHand && drawLabels());
map.on("dragstart", leaveView);
for (const kind of ["wheel", "dblclick", "keydown", "touchstart"])
  $("map").addEventListener(kind, leaveView, true);
map.zoomControl.getContainer().addEventListener("click", leaveView, true);
new ResizeObserver(() => state.plan && fit()).observe($("map"));

const pointsOf = () => [...state.scene.points.keys()];
const markSize = () => (state.scene.points.length > MANY ? [7, 10] : [11, 16]);
const underWay = () =>
  state.plan.shifts.filter(({ start, end }) => start <= state.minute && state.minute < end);
const courses = (legs) => legs.map(([from, to]) => courseOf(from, to));

/** Once the user has moved the map, it stays where they put it. */
function leaveView() {
  isMovedByHand = true;
}

function fit() {
  if (!$("map").clientHeight) return;
  map.invalidateSize({ animate: false });
  // Among many sites, a route can only be made out from close by.
  const route = state.scene.points.length > MANY && chosenShift();
  const points = route ? legsOf(route).flat() : pointsOf();
  if (!isMovedByHand) map.fitBounds(points.map(positionOf), { padding: [36, 24], animate: false });
  drawLabels();
}

let credit = null;

function creditOf({ credit, isToScale }) {
  if (credit) return element("a", { href: credit.address, target: "_blank", rel: "noreferrer" }, credit.text);
  return isToScale ? "Routes are drawn as straight lines" : "Laid out from the distances";
}

watch(["scene"], () => {
  const { points, isToScale } = state.scene;
  sites.clearLayers();
  marks = points.map(({ kind, name }, point) => {
    const mark = element("i", {
      class: ["mark", kind],
      title: name,
      "data-drag": point > 0 && "site",
      "data-point": point,
    });
    const isLandmark = kind === "base" || kind === "source";
    const icon = L.divIcon({ html: mark, className: "", iconSize: isLandmark ? [14, 14] : markSize() });
    L.marker(positionOf(point), { icon, keyboard: false, zIndexOffset: isLandmark ? 1000 : 0 }).addTo(sites);
    return mark;
  });
  // Leaflet takes a credit as markup, and an instance's is text.
  map.attributionControl.removeAttribution(credit);
  credit = element("span", {}, creditOf(state.scene)).innerHTML;
  map.attributionControl.addAttribution(credit);
  if (isToScale) scale.addTo(map);
});

watch(["plan", "courses"], () => {
  const legs = new Map(state.plan.shifts.flatMap(legsOf).map((leg) => [leg.join(), leg]));
  allRoutes.setStyle({ opacity: legs.size > 200 ? 0.13 : 0.35 });
  allRoutes.setLatLngs(courses([...legs.values()]));
});

watch(["plan", "courses", "shift", "point"], () => {
  const shift = chosenShift();
  const broken = new Set(violations().map((finding) => finding.point));
  chosenRoute.setLatLngs(shift ? courses(legsOf(shift)) : []);
  for (const [point, mark] of marks.entries()) {
    mark.classList.toggle("chosen", point === state.point);
    mark.classList.toggle("broken", point > 0 && broken.has(point));
  }
  fit();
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

watch(["plan", "courses", "minute"], (changed) => {
  const shifts = underWay();
  const isSame = shifts.length === trucks.size && shifts.every(({ number }) => trucks.has(number));
  if (!isSame || changed.some((field) => field !== "minute")) {
    for (const truck of trucks.values()) truck.remove();
    trucks.clear();
    for (const shift of shifts) trucks.set(shift.number, newTruck(shift));
  }
  const places = shifts.map((shift) => whereIs(shift, state.minute));
  for (const [index, { position, doing }] of places.entries()) {
    trucks.get(shifts[index].number).setLatLng(position).getElement().dataset.doing = doing;
  }
  drivenLegs.setLatLngs(places.map(({ course }) => course).filter((course) => course.length));
  clearTimeout(labelling);
  labelling = setTimeout(drawLabels, REST_MILLISECONDS);
});

function newTruck({ number, driver }) {
  const html = element("span", { title: `Shift ${number}: ${driverName(driver)}` }, number);
  const icon = L.divIcon({ html, className: "truck", iconSize: [26, 16] });
  const truck = L.marker([0, 0], { icon, keyboard: false, pane: "trucks" }).addTo(map);
  return truck.on("click", () => update({ shift: number, point: null }));
}

function drawLabels() {
  if (!state.plan || !$("map").clientHeight) return;
  const route = chosenShift()?.points ?? [];
  const [width, height] = markSize();
  const isLandmark = (point) => ["base", "source"].includes(state.scene.points[point].kind);
  const boxes = pointsOf().map((point) => {
    const centre = map.latLngToContainerPoint(positionOf(point));
    return isLandmark(point) ? boxAround(centre, 8, 8) : boxAround(centre, width / 2, height / 2);
  });
  const urgent = new Set(
    [state.point, ...route, ...pointsOf().filter(isLandmark)].filter((point) => boxes[point]),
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
  return [...$("map").querySelectorAll(".leaflet-control, .truck span")].map((control) => {
    const { left, right, top, bottom } = control.getBoundingClientRect();
    return { left: left - x, right: right - x, top: top - y, bottom: bottom - y };
  });
}
