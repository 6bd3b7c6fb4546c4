// Chooses a drawing's floor and layers, by a click on the picture or in the list of layers.

import {create, element, find, input, keepChildren, offer, say, select} from "../dom.js";
import {canBeFloor, featureAt, layerFilter, layerKeys, layerOf, layersOf, numberFilter}
  from "./features.js";
import {highlight, startPicture} from "./picture.js";

/** @type {Feature[]} */
let features = [];

/** @type {Map<string, Feature[]>} by the value of the chosen property */
let layers = new Map();

/** @type {Set<string>} the layers that the user left out */
const leftOut = new Set();

/** @type {() => void} */
let changed = () => {};

const layerKey = () => select("import-layer-key").value;
const choosesFloor = () => input("import-click-floor").checked;

/** @returns {number[]} the features that clicks have made the floor */
const clickedFloor = () => input("import-boundary").value.split(",").map(Number).filter(Boolean);

/** The `exclude` parts. A floor that was clicked stays, though its layer is left out. */
export const layerExclusions = () => [...leftOut].flatMap((layer) => {
  const members = layers.get(layer) || [], floor = clickedFloor();
  const others = members.filter(({index}) => !floor.includes(index));
  if (!others.length) return [];
  return others.length === members.length ? layerFilter(layerKey(), layer, members) :
    numberFilter(others);
});

/** @param {string} layer */
function toggleLayer(layer) {
  if (!leftOut.delete(layer)) leftOut.add(layer);
  showLayers();
  changed();
}

/** @param {number} index */
function makeLayerRow(index) {
  const layer = () => [...layers.keys()][index];
  const tick = create("input", {type: "checkbox", onchange: (event) => {
    event.stopPropagation();
    toggleLayer(layer());
  }});
  return create("label", {
    className: "check",
    onpointerenter: () => highlight(layers.get(layer()) || []),
    onpointerleave: () => highlight([]),
  }, tick, create("span", {}), create("span", {className: "note"}));
}

function showLayers() {
  layers = layersOf(features, layerKey());
  const rows = keepChildren(element("import-layers"), layers.size, makeLayerRow);
  [...layers].forEach(([layer, members], index) => {
    Object.assign(find("input", HTMLInputElement, rows[index]),
      {value: layer, checked: !leftOut.has(layer)});
    find("span", HTMLElement, rows[index]).textContent = layer || "(none)";
    const floor = members.some(({role}) => role === "boundary") ? ", floor" : "";
    find(".note", HTMLElement, rows[index]).textContent = `${members.length}${floor}`;
  });
}

/** @param {Feature[]} previewed */
export function showChoices(previewed) {
  features = previewed;
  const menu = select("import-layer-key"), chosen = menu.value, keys = layerKeys(features);
  offer(menu, keys.map((key) => [key, key]));
  if (keys.includes(chosen)) menu.value = chosen;
  element("import-choices").hidden = element("import-clicks").hidden = features.length === 0;
  showLayers();
}

export function clearChoices() {
  leftOut.clear();
  input("import-boundary").value = "";
  showChoices([]);
}

/** @param {Point} point @param {number} reach */
const targetAt = (point, reach) =>
  featureAt(choosesFloor() ? features.filter(canBeFloor) : features, point, reach);

/** @param {Point} point @param {number} reach */
function pointAt(point, reach) {
  const feature = targetAt(point, reach), layer = feature ? layerOf(feature, layerKey()) : "";
  highlight(!feature ? [] : choosesFloor() ? [feature] : layers.get(layer) || []);
  say(element("import-pointed"),
    feature ? [`Feature ${feature.index}`, layer].filter(Boolean).join(" · ") : "");
}

/** @param {Point} point @param {number} reach @param {boolean} adds another part to the floor */
function clickAt(point, reach, adds) {
  const feature = targetAt(point, reach);
  if (!feature) return;
  if (!choosesFloor()) {
    toggleLayer(layerOf(feature, layerKey()));
    return;
  }
  const present = clickedFloor().length ? clickedFloor() :
    features.filter(({role}) => role === "boundary").map(({index}) => index);
  const floor = new Set(adds ? present : []);
  if (!floor.delete(feature.index)) floor.add(feature.index);
  input("import-boundary").value = [...floor].join();
  changed();
}

/** @param {() => void} onChange */
export function startChoices(onChange) {
  changed = onChange;
  startPicture(pointAt, clickAt);
  select("import-layer-key").addEventListener("change", () => {
    leftOut.clear();
    showLayers();
  });
  element("import-clicks").addEventListener("change", (event) => event.stopPropagation());
}
