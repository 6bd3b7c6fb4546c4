/* POST /validate */
#include "server/api/handlers.h"
#include "server/api/print.h"
#include "server/api/scene.h"
#include "server/api/trip.h"

static void print_fault(buffer *out, const api_call *call, const rvg_verdict *verdict) {
    static const char *const reasons[] = {[RVG_REASON_COLLISION] = "collision",
                                          [RVG_REASON_SIDEWAYS] = "sideways",
                                          [RVG_REASON_TURNING_RADIUS] = "turning_radius",
                                          [RVG_REASON_REVERSE] = "reverse",
                                          [RVG_REASON_ZONE] = "zone"};
    write_text(out, "reason", reasons[verdict->reason]);
    write_number(out, "step", (double)verdict->contact.step);
    write_object(out, "pose");
    print_pose(out, verdict->contact.pose);
    write_object_end(out);
    if (verdict->zone >= 0)
        write_text(out, "zone", trip_zone_name(call, (size_t)verdict->zone).text);
}

call_outcome handle_validate(api_call *call) {
    if (!scene_read(call, REQUEST_VALIDATE)) return CALL_REFUSED;
    const request *asked = &call->asked;
    rvg_trip trip = trip_describe(call);
    rvg_verdict verdict;
    rvg_status status =
        rvg_validate(&trip, asked->path, asked->path_count, asked->tolerance, &verdict);
    if (status != RVG_OK) return call_fail(call, status);

    buffer *out = call_begin_json(call, 200);
    write_bool(out, "valid", verdict.reason == RVG_VALID);
    if (verdict.reason == RVG_VALID)
        print_totals(out, &trip.rules, &verdict.totals);
    else
        print_fault(out, call, &verdict);
    write_text(out, "revision", call->env->revision.text);
    print_warnings(out, &asked->warnings);
    return call_end_json(call);
}
