// The options of a plan that the viewer has fields for. The panel and the address follow them.

import {driveOf} from "./items.js";

/**
 * @typedef {object} Option
 * @property {string} name in the API
 * @property {string} group
 * @property {string} label
 * @property {string} help
 * @property {number | boolean | string} [standard] the daemon's default, where it has a fixed one
 * @property {string} [placeholder] says what an empty field means
 * @property {string[][]} [choices] a value and a label each
 * @property {boolean} [isLength]
 * @property {(robot: Robot) => boolean} [needs] the robots that it means something for
 */

/** @param {Robot} robot */
const hasLimits = ({limits}) => Boolean(limits);

/** @param {Robot} robot */
const reverses = (robot) => driveOf(robot).type !== "holonomic" && driveOf(robot).reverse;

/** @type {Option[]} */
export const OPTIONS = [
  {name: "preferred_clearance", group: "Clearance", label: "Preferred", isLength: true,
    placeholder: "none", help: "Kept where there is room; it never closes a way"},
  {name: "clearance", group: "Clearance", label: "Required", isLength: true, standard: 0,
    help: "Kept from every obstacle, always"},

  {name: "minimize", group: "Cost", label: "Choose the route by", standard: "cost",
    choices: [["cost", "Least cost"], ["time", "Least travel time"]], needs: hasLimits,
    help: "Travel time follows the robot’s limits and the zones’ speeds"},
  {name: "alpha", group: "Cost", label: "Per length", standard: 1,
    help: "The cost of a unit of length"},
  {name: "beta", group: "Cost", label: "Per radian turned", standard: 0,
    help: "The cost of turning by a radian"},
  {name: "reverse_factor", group: "Cost", label: "Reversing counts ×", standard: 2, needs: reverses,
    help: "A length driven backward counts this many times"},
  {name: "cusp_length", group: "Cost", label: "A gear change", isLength: true, needs: reverses,
    placeholder: "robot’s radius",
    help: "Each change between forward and reverse counts as this length"},

  {name: "start_tolerance", group: "Tolerance", label: "Start", isLength: true, standard: 0,
    help: "How far a start in collision may move to a free pose"},
  {name: "via_tolerance", group: "Tolerance", label: "Vias", isLength: true, standard: 0,
    help: "How far a via in collision may move to a free pose"},
  {name: "goal_tolerance", group: "Tolerance", label: "Goal", isLength: true, standard: 0,
    help: "How far a goal in collision may move to a free pose"},

  {name: "resolution", group: "Search", label: "Headings", standard: 36,
    help: "How many headings the graph has a layer for"},
  {name: "max_resolution", group: "Search", label: "Retry up to", placeholder: "no retry",
    help: "With no path, double the headings up to this many"},
  {name: "timeout_ms", group: "Search", label: "Timeout (ms)", standard: 30000,
    help: "For queueing, building and searching"},
  {name: "refine", group: "Search", label: "Refine", standard: true,
    help: "Improve the graph’s path in continuous space"},
  {name: "anytime", group: "Search", label: "Retry for a cheaper path", standard: false,
    help: "Go on doubling the headings after a path is found"},
];

/** @type {Options} */
export const STANDARD_OPTIONS = Object.fromEntries(
  OPTIONS.flatMap(({name, standard}) => standard === undefined ? [] : [[name, standard]]));

/** @param {Option} option @param {Robot | null} robot */
export const appliesTo = ({needs}, robot) => !needs || Boolean(robot && needs(robot));

/** @param {Problem | null} problem */
export const optionAtFault = (problem) =>
  problem && OPTIONS.find(({name}) => problem.pointer === `/${name}`) || null;
