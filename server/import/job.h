/* One import in progress. A function that takes a job and returns false or NULL has recorded why
 * in it; the first reason stays. */
#ifndef RVGD_IMPORT_JOB_H
#define RVGD_IMPORT_JOB_H

#include "server/import/import.h"
#include "server/import/parts.h"

/* How Nav2's speed filter reads a mask: the limit is base + multiplier * occupancy. */
typedef struct {
    enum { SPEED_UNSTATED, SPEED_PERCENT, SPEED_ABSOLUTE } type; /* numbered as in Nav2 */
    double base, multiplier;
} speed_filter;

typedef struct {
    const import_request *request;
    import_result *result;
    import_status status;
    const import_part *given[PART_COUNT]; /* the first of each name, or NULL */
    char *values[PART_COUNT]; /* options as trimmed UTF-8, a line for each filter; or NULL */
    size_t vertex_count;
    double robot_width;    /* the narrowest gap that the robot passes; 0 with no robot */
    double robot_diameter; /* of the disc in which it turns */
    speed_filter filter;   /* as the robot file states it */
} import_job;

/* Returns false. The message follows the part's name and a colon. */
__attribute__((format(printf, 4, 5))) bool job_fail(import_job *job, import_status status,
                                                    part_id part, const char *format, ...);
__attribute__((format(printf, 2, 3))) bool job_warn(import_job *job, const char *format, ...);

/* Returns allocated, having recorded a lack of memory if it is false. */
static inline bool job_allocated(import_job *job, bool allocated) {
    if (!allocated) job_fail(job, IMPORT_NO_MEMORY, PART_NONE, "out of memory");
    return allocated;
}

/* False once the request is cancelled. */
bool job_continues(import_job *job);

/* A part's content as UTF-8, which the caller frees. */
char *job_decode(import_job *job, part_id id, const import_part *part);

/* The same for YAML, whose comments may be in any code page. */
char *job_decode_yaml(import_job *job, part_id id, const import_part *part);

/* Takes over value, which is NULL if it could not be allocated. */
bool job_set(import_job *job, json_t *object, const char *key, json_t *value);

/* Replaces control characters, and bytes that are not UTF-8, in place. */
void make_printable(char *text);

/* Adds [x, y] to a ring of the environment, within the limits on vertices and coordinates. */
bool job_add_point(import_job *job, json_t *ring, rvg_point point);
bool job_add_points(import_job *job, json_t *ring, rvg_ring points);

/* Adds a new empty array to a list, and returns it. */
json_t *job_add_array(import_job *job, json_t *list);

/* rings holds the outer ring, then the holes. name may be NULL. */
bool job_add_obstacle(import_job *job, json_t *rings, const char *name);

/* As job_add_obstacle, for a zone with one rule. Borrows the rule's value. */
bool job_add_zone(import_job *job, json_t *rings, const char *name, const char *rule,
                  json_t *value);

/* Records that the map's unit is the metre. */
bool job_set_metres(import_job *job);

/* The environment's boundary, which starts empty. */
json_t *job_boundary(const import_job *job);

#endif
