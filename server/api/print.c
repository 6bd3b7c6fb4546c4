#include "server/api/print.h"

void print_pose(buffer *out, const char *key, rvg_pose pose) {
    write_object(out, key);
    write_number(out, "x", pose.x);
    write_number(out, "y", pose.y);
    write_number(out, "theta", pose.theta);
    write_object_end(out);
}

void print_travel(buffer *out, rvg_travel travel) {
    write_number(out, "length", travel.length);
    write_number(out, "rotation", travel.rotation);
}
