// The shapes that the viewer's JSDoc names. openapi.yaml describes those that the daemon sends.

type Point = number[];
type Ring = Point[];

/** On the map, or in pixels, where `bottom` is still the lesser y. */
interface Box { left: number; bottom: number; right: number; top: number }
interface Pose { x: number; y: number; theta: number }

/** A pose that may leave the heading open. */
interface Target { x: number; y: number; theta?: number }

/** The map's point at the middle of the stage, pixels per unit, and the stage's size in pixels. */
interface Camera { x: number; y: number; scale: number; width: number; height: number }

// ---- Environments ----

type Options = Record<string, number | boolean | string>;

interface Drive { type?: string; turning_radius?: number; reverse?: boolean }
interface Robot {
  footprint: Ring;
  drive?: Drive;
  limits?: Record<string, number>;
  defaults?: Options;
}

interface ZoneRules {
  blocked?: boolean;
  speed?: number;
  cost_factor?: number;
  direction?: number;
  robots?: string[];
}

/** The members of an environment that hold items, which are also their edit routes. */
type Kind = "places" | "zones" | "obstacles" | "robots";

/** A place, a zone, an obstacle or a robot. It is a value: an edit makes a new one. */
interface Item {
  kind: Kind;
  /** Empty if it has none. */
  name: string;
  /** Whether the name tells it from the others of its kind. Obstacles may share or lack one. */
  unique: boolean;
  /** As in the file, but without the name. */
  body: any;
  /** Equal for items of equal kind, name and body. */
  key: string;
  /** An area's outline and holes. */
  rings: Ring[];
  box: Box;
}

interface Listing { name: string; revision?: string; error?: string }

interface Environment {
  name: string;
  revision: string;
  /** The file's members that hold no items. */
  rest: { boundary: Ring; unit?: string; projection?: object };
  boundary: Ring;
  box: Box;
  /** Of lengths; empty if the file does not say. */
  unit: string;
  /** In the file's order. */
  items: Item[];
  places: Item[];
  zones: Item[];
  obstacles: Item[];
  robots: Item[];
}

/** Adds an item, replaces one or deletes one. */
interface Change { before: Item | null; after: Item | null }

/** A change to an item that someone else has changed too, or deleted if `theirs` is null. */
interface Conflict { change: Change; theirs: Item | null }

// ---- Plans ----

type Role = "start" | "via" | "goal";

/** `place` names the place at which it stands. */
interface Waypoint extends Target { role: Role; place?: string }

interface PathPose extends Pose {
  motion?: "forward" | "reverse" | "turn";
  time?: number;
  speed?: number;
}

interface Leg {
  pose: number;
  length: number;
  cost: number;
  duration?: number;
  via_moved?: number;
  via_turned?: number;
}

interface Plan {
  path: PathPose[];
  length: number;
  rotation: number;
  cost: number;
  duration?: number;
  reverse_length?: number;
  cusps?: number;
  legs: Leg[];
  goal_index?: number;
  start_moved?: number;
  start_turned?: number;
  goal_moved?: number;
  goal_turned?: number;
  warnings?: string[];
  resolution: number;
  revision: string;
  graph: "memory" | "store" | "built";
  timing: { queue_ms: number; graph_ms: number; search_ms: number; refine_ms: number };
}

interface GraphEntry {
  robot: string;
  resolution: number;
  clearance: number;
  state: "building" | "ready" | "failed";
  progress: number;
}

interface Layer {
  layer: number;
  layers: number;
  theta: number;
  grown: Ring[];
  vertices: Point[];
  edges: number[][];
  truncated: boolean;
}

interface Problem {
  code: string;
  detail: string;
  pointer?: string;
  leg?: number;
  limit?: string;
  zone?: string;
}

/** What the page's address holds. A waypoint may be a place's name. */
interface Address {
  environment: string;
  robot: string;
  start: Target | string | null;
  vias: (Target | string)[];
  goals: (Target | string)[];
  options: Options;
  obstacles: Ring[];
  layerTheta: number | null;
}

// ---- Imports ----

interface Feature {
  /** Its number in the file, from 1. */
  index: number;
  properties: Record<string, unknown>;
  role: "boundary" | "obstacle" | "ignored";
  polygons: Ring[][];
  lines: Point[][];
}

/** It has either the environment that the import would store, or the reason why there is none. */
interface Preview {
  features: Feature[];
  omitted_features: number;
  warnings: string[];
  environment?: object;
  error?: Problem;
}

// ---- The viewer ----

/** What the pointer draws on the map: an item of the map, or an obstacle of the request. */
type Tool = "places" | "zones" | "obstacles" | "request-obstacle";

interface State {
  listings: Listing[] | null;
  /** As it is saved. */
  environment: Environment | null;
  /** The daemon's warnings about the last import or save. */
  mapWarnings: string[];
  mode: "plan" | "edit";
  camera: Camera;
  dark: boolean;
  /** The pixels of the places' names, which can be clicked too. */
  placeLabels: { place: Item; box: Box }[];
  tool: Tool | null;
  /** The outline that is being drawn. */
  sketch: Ring | null;

  robot: string;
  /** The start, the vias in order, and then the goals, of which the cheapest is taken. */
  waypoints: Waypoint[];
  /** Those that the user set; the others are the robot's defaults. */
  options: Options;
  /** The request's own. */
  obstacles: Ring[];
  planning: boolean;
  plan: Plan | null;
  problem: Problem | null;
  /** The build that a request is waiting for. */
  build: GraphEntry | null;
  /** Of the robot along the path, from 0 to 1. */
  position: number;
  playing: boolean;
  /** The heading of the layer to show, if any. */
  layerTheta: number | null;
  layerEdges: boolean;
  layer: Layer | null;
  layerProblem: Problem | null;

  /** Not saved yet. */
  changes: Change[];
  /** The environment with the changes made. */
  draft: Environment | null;
  conflicts: Conflict[];
  /** What each of the user's actions changed, with the next to undo or redo last. */
  undoable: Change[][];
  redoable: Change[][];
  selection: Item[];
  /** The selection as a drag has it so far. */
  dragged: Item[] | null;
  saving: boolean;
  /** Why the last edit or save was refused. */
  editProblem: string;
}
