// Routes and trucks on the map, and what part of it is in view.

import { $, element } from "../dom.js";
import { chosenShift, state, update, watch, watchLater } from "../store.js";
import { driverName } from "../words.js";
import { courseOf, legsOf, positionOf, whereIs } from "./courses.js";
import { L, map } from "./leaflet.js";
import { drawSites, isCrowded } from "./marks.js";

const REST_MILLISECONDS = 100; // after which labels make way for trucks that have come to rest

const line = (style) => L.polyline([], { interactive: false, ...style }).addTo(map);
const allRoutes = line({ color: "#8795a3", weight: 1, opacity: 0.35 });
const drivenLegs = line({ color: "#1f62a8", weight: 2, opacity: 0.75 });
const chosenRoute = line({ color: "#d98200", weight: 3.5 });
const scale = L.control.scale({ imperial: false });
map.createPane("trucks");
const trucks = new Map(); // by shift
let labelling = 0;
let isMovedByHand = false;

map.attributionControl.setPrefix(false);
map.on("moveend", () => isMovedByHand && drawSites());
map.on("dragstart", leaveView);
for (const kind of ["wheel", "dblclick", "keydown", "touchstart"])
  $("map").addEventListener(kind, leaveView, true);
map.zoomControl.getContainer().addEventListener("click", leaveView, true);
$("fit").addEventListener("click", () => {
  isMovedByHand = false;
  $("fit").hidden = true;
  fit();
});
new ResizeObserver(() => state.plan && fit()).observe($("map"));

const underWay = () =>
  state.plan.shifts.filter(({ start, end }) => start <= state.minute && state.minute < end);
const courses = (legs) => legs.map(([from, to]) => courseOf(from, to));

/** Once the user has moved the map, it stays where they put it. */
function leaveView() {
  isMovedByHand = true;
  $("fit").hidden = false;
}

function fit() {
  if (!$("map").clientHeight) return;
  map.invalidateSize({ animate: false });
  // Among many sites, a route can only be made out from close by.
  const route = isCrowded() && chosenShift();
  const points = route ? legsOf(route).flat() : [...state.scene.points.keys()];
  const padding = { paddingTopLeft: [60, route ? 52 : 22], paddingBottomRight: [44, 26] };
  if (!isMovedByHand) map.fitBounds(points.map(positionOf), { ...padding, animate: false });
  drawSites();
}

let credit = null;

function creditOf({ credit, isToScale }) {
  if (credit) return element("a", { href: credit.address, target: "_blank", rel: "noreferrer" }, credit.text);
  return isToScale ? "Routes are drawn as straight lines" : "Laid out from the distances";
}

watch(["scene"], () => {
  const { isToScale } = state.scene;
  // Leaflet takes a credit as markup, and an instance's is text.
  map.attributionControl.removeAttribution(credit);
  credit = element("span", {}, creditOf(state.scene)).innerHTML;
  map.attributionControl.addAttribution(credit);
  if (isToScale) scale.addTo(map);
});

watchLater(["plan", "courses"], () => {
  const legs = new Map(state.plan.shifts.flatMap(legsOf).map((leg) => [leg.join(), leg]));
  allRoutes.setStyle({ opacity: legs.size > 200 ? 0.13 : 0.35 });
  allRoutes.setLatLngs(courses([...legs.values()]));
});

watchLater(["plan", "courses", "shift", "point"], () => {
  const shift = chosenShift();
  chosenRoute.setLatLngs(shift ? courses(legsOf(shift)) : []);
  fit();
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
  labelling = setTimeout(drawSites, REST_MILLISECONDS);
});

function newTruck({ number, driver }) {
  const html = element("span", { title: `Shift ${number}: ${driverName(driver)}` }, number);
  const icon = L.divIcon({ html, className: "truck", iconSize: [26, 16] });
  const truck = L.marker([0, 0], { icon, keyboard: false, pane: "trucks" }).addTo(map);
  return truck.on("click", () => update({ shift: number, point: null }));
}
