#include "server/input/drive.h"

const char *const drive_names[] = {[RVG_HOLONOMIC] = "holonomic",
                                   [RVG_DIFFERENTIAL] = "differential",
                                   [RVG_STEERED] = "steered",
                                   NULL};

bool read_drive(const field *at, rvg_drive *drive) {
    static const char *const known[] = {"type", "turning_radius", "reverse", NULL};
    if (!at->value) return true;
    field type = field_member(at, "type"), radius = field_member(at, "turning_radius");
    field reverse = field_member(at, "reverse");
    int chosen = RVG_HOLONOMIC;
    bool reverses = true;
    if (!field_expect(at, json_is_object(at->value),
                      "an object, such as {\"type\": \"differential\"}") ||
        !read_object(at, known, NULL) ||
        (type.value && !read_choice(&type, drive_names, &chosen)) ||
        (reverse.value && !read_bool(&reverse, &reverses)))
        return false;
    drive->type = (rvg_drive_type)chosen;
    drive->forward_only = !reverses;

    if (drive->type == RVG_STEERED)
        return read_magnitude(&radius, RVG_MAX_COORDINATE, &drive->turning_radius);
    if (radius.value)
        return field_refuse(&radius, "is only for a steered drive; a %s one turns on the spot",
                            drive_names[chosen]);
    return reverses || drive->type != RVG_HOLONOMIC ||
           field_refuse(&reverse,
                        "cannot be false for a holonomic drive, which moves in every direction");
}

bool read_limits(const field *at, rvg_limits *most) {
    static const char *const known[] = {"speed", "turn_rate", "reverse_speed", "acceleration",
                                        NULL};
    if (!at->value) return true;
    field speed = field_member(at, "speed"), turn_rate = field_member(at, "turn_rate");
    field reverse = field_member(at, "reverse_speed"),
          acceleration = field_member(at, "acceleration");
    return read_object(at, known, NULL) &&
           read_magnitude(&speed, RVG_MAX_COORDINATE, &most->speed) &&
           read_magnitude(&turn_rate, RVG_MAX_COORDINATE, &most->turn_rate) &&
           (!reverse.value || read_magnitude(&reverse, RVG_MAX_COORDINATE, &most->reverse_speed)) &&
           (!acceleration.value ||
            read_magnitude(&acceleration, RVG_MAX_COORDINATE, &most->acceleration));
}
