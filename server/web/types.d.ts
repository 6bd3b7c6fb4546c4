// The shapes that the viewer's JSDoc names. openapi.yaml describes those that the daemon sends.

type Point = number[];
type Ring = Point[];

interface Box { left: number; bottom: number; right: number; top: number }
interface Pose { x: number; y: number; theta: number }

/** A goal or a place, which may leave the heading open. */
interface Target { x: number; y: number; theta?: number }
type End = "start" | "goal";

interface Options {
  resolution: number;
  alpha: number;
  beta: number;
  clearance: number;
  refine: boolean;
}

interface Robot { footprint: Ring; defaults?: Partial<Options> }
interface Listing { name: string; revision?: string; error?: string }

interface EnvironmentFile {
  boundary: Ring;
  obstacles?: (Ring | { name?: string; polygon: Ring; holes?: Ring[] })[];
  robots?: Record<string, Robot>;
  places?: Record<string, Target>;
}

interface Obstacle { name: string; rings: Ring[]; box: Box }

interface Environment {
  name: string;
  revision?: string;
  boundary: Ring;
  box: Box;
  obstacles: Obstacle[];
  robots: Map<string, Robot>;
  places: Map<string, Target>;
}

interface Plan {
  path: Pose[];
  length: number;
  rotation: number;
  cost: number;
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

interface Problem { code: string; detail: string; pointer?: string }

/** The map's point at the middle of the stage, pixels per unit, and the stage's size in pixels. */
interface Camera { x: number; y: number; scale: number; width: number; height: number }

/** What the address holds. A start or goal may be a place's name. */
interface Address {
  environment: string;
  robot: string;
  start: Target | string | null;
  goal: Target | string | null;
  options: Partial<Options>;
  obstacles: Ring[];
  layerTheta: number | null;
}

interface State {
  listings: Listing[] | null;
  environment: Environment | null;
  robot: string;
  start: Target | null;
  goal: Target | null;
  /** Those that the user set; the others are the robot's defaults. */
  options: Partial<Options>;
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
  layer: Layer | null;
  layerProblem: Problem | null;
  camera: Camera;
  /** A drag on the map draws an obstacle, which is the sketch until it ends. */
  drawing: boolean;
  sketch: Ring | null;
  dark: boolean;
}
