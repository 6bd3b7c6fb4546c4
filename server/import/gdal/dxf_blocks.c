#include "server/import/gdal/dxf_blocks.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Of a block whose entities are in another file. */
enum { EXTERNAL_FLAG = 4 };

/* In some code pages a letter's byte may be half of a character, so only ASCII names change. */
static void make_upper_case(char *name) {
    for (const char *at = name; *at; at++)
        if (!isascii(*at)) return;
    for (char *at = name; *at; at++) *at = (char)toupper(*at);
}

char *dxf_block_name(import_job *job, run record) {
    group given = find_member(record.members, GROUP_NAME);
    char *name = strndup(given.value, given.size);
    if (job_allocated(job, name)) make_upper_case(name);
    return name;
}

bool dxf_write_block_name(import_job *job, json_t *blocks, run record, buffer *text) {
    char *name = dxf_block_name(job, record);
    if (!name) return false;
    write_group(text, (group){GROUP_NAME, name, (int)strlen(name)});
    bool is_held = json_is_true(json_object_get(blocks, name)) ||
                   (is_one_of(record.head, "BLOCK ") && !has_flag(record.members, EXTERNAL_FLAG));
    bool noted = !json_object_set_new_nocheck(blocks, name, json_boolean(is_held));
    free(name);
    return job_allocated(job, noted);
}

bool dxf_warn_of_missing_blocks(import_job *job, json_t *blocks) {
    const char *name;
    json_t *is_held;
    json_object_foreach(blocks, name, is_held) {
        if (!json_is_true(is_held) &&
            !job_warn(
                job,
                "map: the block \"%.60s\" is not in the drawing, and blocks nothing; if it is "
                "an external reference, bind it in the CAD program",
                name))
            return false;
    }
    return true;
}
