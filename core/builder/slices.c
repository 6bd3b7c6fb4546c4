#include "core/builder/slices.h"

#include "core/base/status.h"

rvg_status slice_set_make(slice_set *set, const layer_stack *s, rvg_cancel cancel) {
    *set = (slice_set){.stack = s};
    TRY_MEMORY(set->slices = allocate(s->layers, sizeof(slice)));
    for (int i = 0; i < s->layers; i++) {
        TRY(cancel_status(cancel));
        slice *made = &set->slices[i];
        TRY(solid_make(&made->touching, &s->robot->shape, s->touching, i * s->step, s->step));
        TRY(solid_make(&made->blocking, &s->robot->shape, s->blocking, i * s->step, s->step));
        made->inner = rotate(s->robot->inner, rotation(i * s->step));
        for (size_t k = 0; k < made->touching.pieces.count; k++)
            set->spin_radius = greater(set->spin_radius, made->touching.pieces.at[k].radius);
    }
    return RVG_OK;
}

void slice_set_free(slice_set *set) {
    for (int i = 0; set->slices && i < set->stack->layers; i++) {
        solid_free(&set->slices[i].touching);
        solid_free(&set->slices[i].blocking);
    }
    free(set->slices);
}

bool slice_is_clear(const slice_set *set, int index, vec from, vec to) {
    return !solid_is_blocked(&set->slices[index].blocking, &set->stack->index, from, to);
}

bool has_room_to_spin(const slice_set *set, vec at) {
    return disc_is_clear(&set->stack->index, at, set->spin_radius);
}
