#include "server/api/print.h"

void print_pose(buffer *out, rvg_pose pose) {
    write_number(out, "x", pose.x);
    write_number(out, "y", pose.y);
    write_number(out, "theta", pose.theta);
}

void print_totals(buffer *out, const rvg_rules *rules, const rvg_totals *totals) {
    write_number(out, "length", totals->length);
    write_number(out, "rotation", totals->rotation);
    if (rules->drive.type != RVG_HOLONOMIC) {
        write_number(out, "reverse_length", totals->reverse_length);
        write_number(out, "cusps", (double)totals->cusps);
    }
    if (rules->limits.speed > 0) write_number(out, "duration", totals->duration);
}

void print_warnings(buffer *out, const warning_list *warnings) {
    if (warnings->count == 0) return;
    write_array(out, "warnings");
    for (size_t i = 0; i < warnings->count; i++) write_text(out, NULL, warnings->items[i]);
    write_array_end(out);
}
