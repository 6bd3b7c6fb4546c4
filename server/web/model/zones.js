// Which zones hold for a robot, and which of them a problem blames.

import {state} from "./state.js";

/** @param {ZoneRules} rules @param {string} robot empty for any */
export const zoneApplies = ({robots}, robot) => !robot || !robots || robots.includes(robot);

/**
 * The daemon calls an unnamed zone by its index. Zones may share a name, and then any of those that
 * can stop this robot may be meant.
 * @param {Problem | null} problem
 */
export function zonesAtFault(problem) {
  if (!problem || !state.environment) return [];
  return state.environment.zones.filter(({name, body}, index) =>
    (name || `zones[${index}]`) === problem.zone && zoneApplies(body, state.robot) &&
    (body.blocked || body.direction !== undefined));
}
