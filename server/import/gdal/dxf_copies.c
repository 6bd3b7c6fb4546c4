#include "server/import/gdal/dxf_copies.h"

#include <math.h>
#include <stdlib.h>

#include "server/import/gdal/dxf_blocks.h"

/* GDAL follows nested blocks no deeper. */
#define MAX_DEPTH 128
/* Past every limit, and far from the overflow that JSON could not hold. */
#define MAX_COPIES 1e9

static bool add_insert(import_job *job, json_t *inserts, run insert, const char *holder) {
    char *name = dxf_block_name(job, insert);
    if (!name) return false;
    if (!json_object_get(inserts, name)) json_object_set_new_nocheck(inserts, name, json_object());
    json_t *holders = json_object_get(inserts, name);
    free(name);
    double count = json_number_value(json_object_get(holders, holder)) +
                   fmax(member_number(insert.members, GROUP_COLUMN_COUNT, 1), 1) *
                       fmax(member_number(insert.members, GROUP_ROW_COUNT, 1), 1);
    return job_allocated(
        job, !json_object_set_new_nocheck(holders, holder, json_real(fmin(count, MAX_COPIES))));
}

bool dxf_find_inserts(import_job *job, cursor in, json_t *inserts) {
    char *holder = NULL;
    bool found = true;
    for (run record; found && next_run(&in, GROUP_RECORD, &record);) {
        if (is_one_of(record.head, "BLOCK ENDBLK ")) {
            free(holder);
            holder = is_one_of(record.head, "BLOCK ") ? dxf_block_name(job, record) : NULL;
        } else if (is_one_of(record.head, "INSERT ")) {
            add_insert(job, inserts, record, holder ? holder : "");
        }
        found = job->status == IMPORT_OK && job_continues(job);
    }
    free(holder);
    return found;
}

/* A block's holders are replaced by its total, so each is counted once, even if it holds itself. */
static double copies_of(import_job *job, json_t *inserts, const char *name, int depth) {
    if (!*name || depth > MAX_DEPTH) return 1;
    json_t *holders = json_object_get(inserts, name), *count;
    if (!json_is_object(holders)) return json_number_value(holders);
    json_t *total = json_real(0);
    json_incref(holders);
    if (job_allocated(job, !json_object_set_nocheck(inserts, name, total))) {
        double sum = 0;
        const char *holder;
        json_object_foreach(holders, holder, count) {
            sum += json_number_value(count) * copies_of(job, inserts, holder, depth + 1);
        }
        json_real_set(total, fmin(sum, MAX_COPIES));
    }
    double copies = json_number_value(total);
    json_decref(total);
    json_decref(holders);
    return copies;
}

bool dxf_count_copies(import_job *job, json_t *inserts, run block, double *copies) {
    char *name = dxf_block_name(job, block);
    if (name) *copies = fmax(copies_of(job, inserts, name, 0), 1);
    free(name);
    return job->status == IMPORT_OK;
}
