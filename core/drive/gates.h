/* Gaps so narrow that a search's own moves would hardly ever line the robot up with them.
 *
 * A gate is the middle of the gap between a corner and the wall that faces it. Gates are noted as
 * the trees run into them, and from then on nearby poses try a curve onto the gate's centre line.
 */
#ifndef CORE_DRIVE_GATES_H
#define CORE_DRIVE_GATES_H

#include "core/drive/contact.h"
#include "core/drive/tree.h"

typedef struct {
    vec at, ahead;   /* the tree passes along ahead */
    double distance; /* the guide's, from the gate */
    double cost;     /* of the cheapest pose that has passed it */
    int failures;
} gate;

/* Those of one tree. Starts zeroed. */
typedef struct {
    ARRAY(gate) gates;
    cell_table examined; /* corners */
    route way;
} gate_list;

void gates_clear(gate_list *known);

/* Notes the gates at the corners round a node, and tries each from the node's ancestors. */
rvg_status gates_discover(gate_list *known, tree *t, uint32_t id, const surroundings *near);

/* Tries the most promising gate near a node. */
rvg_status gates_try(gate_list *known, tree *t, uint32_t id);

size_t gates_bytes(const gate_list *known);
void gates_free(gate_list *known);

#endif
