// A plain plane in metres. It has no tiles, since nothing is loaded from the internet.

import "../vendor/leaflet/leaflet.min.js";

export const { L } = window;
export const map = L.map("map", {
  crs: L.CRS.Simple,
  minZoom: -24,
  maxZoom: 0,
  zoomSnap: 0,
  zoomAnimation: false,
  preferCanvas: true,
}).setView([0, 0], -10);
