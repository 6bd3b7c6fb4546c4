/* POST /validate */
#include "server/api/handlers.h"
#include "server/api/print.h"
#include "server/api/scene.h"

call_outcome handle_validate(api_call *call) {
    if (!scene_read(call, REQUEST_VALIDATE)) return CALL_REFUSED;
    const request *asked = &call->asked;
    rvg_contact contact = {0};
    rvg_status status =
        rvg_check_path(&call->scene, asked->path, asked->path_count, call_cancel(call), &contact);
    if (status != RVG_OK && status != RVG_IN_COLLISION) return call_fail(call, status);

    buffer *out = call_begin_json(call, 200);
    write_bool(out, "valid", status == RVG_OK);
    if (status == RVG_OK) {
        print_travel(out, rvg_measure(asked->path, asked->path_count));
    } else {
        write_number(out, "step", (double)contact.step);
        print_pose(out, "pose", contact.pose);
    }
    write_text(out, "revision", call->env->revision.text);
    return call_end_json(call);
}
