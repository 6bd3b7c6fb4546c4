// The switches and the slider that choose a layer to show.

import {element, input, say} from "../dom.js";
import {toDegrees, toRadians, wrap} from "../model/geometry.js";
import {state, update, watch} from "../model/state.js";
import {waypointPose} from "../model/waypoints.js";

function describeLayer() {
  const {layer, layerProblem} = state;
  if (!layer) return layerProblem ? layerProblem.detail : "Waiting for the layer…";
  const degrees = Number(toDegrees(wrap(layer.theta)).toFixed(1));
  const contents = layer.truncated ? "Zoom in to see the graph." :
    `${layer.vertices.length} vertices and ${layer.edges.length} edges in view.`;
  return `Layer ${layer.layer + 1} of ${layer.layers}, at ${degrees}°. ${contents}`;
}

export function startLayerFields() {
  const shown = input("show-layer"), heading = input("layer-heading");
  shown.addEventListener("change", () =>
    update({layerTheta: shown.checked ? waypointPose(0).theta : null}));
  const edges = input("layer-edges");
  edges.addEventListener("change", () => update({layerEdges: edges.checked}));
  heading.addEventListener("input", () => update({layerTheta: toRadians(heading.valueAsNumber)}));

  watch(["layerTheta"], () => {
    const theta = state.layerTheta;
    shown.checked = theta !== null;
    element("layer-fields").hidden = theta === null;
    if (theta !== null) heading.valueAsNumber = toDegrees(theta === -Math.PI ? theta : wrap(theta));
  });
  watch(["layer", "layerProblem"], () => say(element("layer-text"), describeLayer()));
}
