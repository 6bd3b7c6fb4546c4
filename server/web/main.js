// The viewer. Imports point one way: panel/ and stage/ (what is seen), to service/ (calls to the
// daemon), to model/ (the state and its geometry).

import {keepAddress, readAddress} from "./model/address.js";
import {startImporter} from "./panel/importer.js";
import {startLayerFields} from "./panel/layer.js";
import {startPlayer} from "./panel/player.js";
import {startRequestFields} from "./panel/request.js";
import {startResult} from "./panel/result.js";
import {startTokenDialog} from "./panel/token.js";
import {openEnvironment} from "./service/environments.js";
import {startLayers} from "./service/layers.js";
import {startPlanner} from "./service/planner.js";
import {startBackdrop} from "./stage/backdrop.js";
import {startForeground} from "./stage/foreground.js";
import {startGestures} from "./stage/gestures.js";
import {startHandles} from "./stage/handles.js";
import {startProblems} from "./stage/problems.js";
import {startView} from "./stage/view.js";

startView();
startBackdrop();
startForeground();
startGestures();
startHandles();
startProblems();

startRequestFields();
startLayerFields();
startResult();
startPlayer();
startImporter();
startTokenDialog();

startPlanner();
startLayers();
keepAddress();

addEventListener("hashchange", () => openEnvironment(readAddress()));
openEnvironment(readAddress());
