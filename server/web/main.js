// The viewer. Imports point one way: import/, panel/ and stage/ (what is seen), to service/ (calls
// to the daemon), to model/ (the state and its geometry).

import {startImporter} from "./import/dialog.js";
import {keepAddress, readAddress} from "./model/address.js";
import {startChanges} from "./panel/changes.js";
import {startEnvironmentFields} from "./panel/environment.js";
import {startInspector} from "./panel/inspector.js";
import {startItemLists} from "./panel/item_list.js";
import {startLayerFields} from "./panel/layer.js";
import {startOptionFields} from "./panel/options.js";
import {startPlayer} from "./panel/player.js";
import {startResult} from "./panel/result.js";
import {startRobotForm} from "./panel/robot_form.js";
import {startTokenDialog} from "./panel/token.js";
import {startWaypointFields} from "./panel/waypoints.js";
import {openEnvironment} from "./service/environments.js";
import {startLayers} from "./service/layers.js";
import {startPlanner} from "./service/planner.js";
import {startBackdrop} from "./stage/backdrop.js";
import {startGestures} from "./stage/gestures.js";
import {startItemHandles} from "./stage/item_handles.js";
import {startLabels} from "./stage/labels.js";
import {startPlanPainting} from "./stage/plan.js";
import {startProblems} from "./stage/problems.js";
import {startSelectionPainting} from "./stage/selection.js";
import {startTools} from "./stage/tools.js";
import {startView} from "./stage/view.js";
import {startWaypointHandles} from "./stage/waypoint_handles.js";

startView();
startBackdrop();
startPlanPainting();
startSelectionPainting();
startLabels();
startGestures();
startTools();
startWaypointHandles();
startItemHandles();
startProblems();

startEnvironmentFields();
startWaypointFields();
startOptionFields();
startLayerFields();
startResult();
startPlayer();
startInspector();
startRobotForm();
startItemLists();
startChanges();
startImporter();
startTokenDialog();

startPlanner();
startLayers();
keepAddress();

// The event's address, since the viewer may have written its own over that by now.
addEventListener("hashchange", (event) => openEnvironment(readAddress(event.newURL)));
openEnvironment(readAddress(location.href));
