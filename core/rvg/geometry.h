/* Statuses, maps, robots, paths and their exact checks. Include rvg.h, not this file. */
#ifndef RVG_GEOMETRY_H
#define RVG_GEOMETRY_H

/* ---- Status ---- */

#define RVG_STATUS_TABLE(X)                                                                        \
    X(RVG_OK, "success")                                                                           \
    X(RVG_NO_MEMORY, "out of memory")                                                              \
    X(RVG_OVER_BUDGET, "the graph needs more memory than it is allowed")                           \
    X(RVG_CANCELLED, "cancelled")                                                                  \
    X(RVG_BAD_ARGUMENT, "an argument is out of range")                                             \
    X(RVG_BAD_GEOMETRY, "a polygon is not usable")                                                 \
    X(RVG_BAD_BLOB, "the stored graph is damaged, or belongs to another version, map or robot")    \
    X(RVG_IN_COLLISION, "the pose is in collision")                                                \
    X(RVG_OUTSIDE_BOUNDARY, "the pose is outside the boundary")                                    \
    X(RVG_NO_PATH, "no path at this resolution")                                                   \
    X(RVG_UNREACHABLE, "no path at any resolution")                                                \
    X(RVG_CHECK_FAILED, "a planned path failed the exact motion check, which is a bug")            \
    X(RVG_GAVE_UP, "the search gave up; there may be a path all the same")                         \
    X(RVG_TRAPPED, "the search found no room for the drive to leave the start or enter the goal")  \
    X(RVG_ZONE_FORBIDS, "a zone forbids the motion")                                               \
    X(RVG_UNDRIVABLE, "the drive cannot follow a step")

typedef enum {
#define RVG_STATUS_NAME(name, text) name,
    RVG_STATUS_TABLE(RVG_STATUS_NAME)
#undef RVG_STATUS_NAME
} rvg_status;

/* A static sentence fragment. */
const char *rvg_status_text(rvg_status status);

/* ---- Geometry ---- */

/* No coordinate, clearance or tolerance may be larger than this. */
#define RVG_MAX_COORDINATE 1e12
#define RVG_MAX_FOOTPRINT_POINTS 1024
#define RVG_MIN_RESOLUTION 4
#define RVG_MAX_RESOLUTION 4096

typedef struct {
    double x, y;
} rvg_point;

typedef struct {
    double x, y, theta;
} rvg_pose;

/* Either winding, closed or open; points may repeat. */
typedef struct {
    const rvg_point *points;
    size_t count;
} rvg_ring;

typedef struct {
    rvg_ring outer;
    const rvg_ring *holes;
    size_t hole_count;
} rvg_polygon;

/* Why geometry was refused with RVG_BAD_GEOMETRY. */
typedef struct {
    const char *reason; /* static, and follows the polygon's name: "crosses itself" */
    ptrdiff_t obstacle; /* index, or -1 for the boundary or the footprint */
    bool has_place;
    rvg_point place;
} rvg_fault;

typedef struct rvg_map rvg_map;
typedef struct rvg_robot rvg_robot;

/* Obstacles may touch, overlap, nest, cross themselves (even-odd rule) and cross the boundary.
 * The boundary must be simple; NULL makes a map of obstacles alone, for use as `extra` below.
 * fault may be NULL. The caller releases *map. */
rvg_status rvg_map_create(const rvg_ring *boundary, const rvg_polygon *obstacles, size_t count,
                          rvg_map **map, rvg_fault *fault);
rvg_map *rvg_map_retain(rvg_map *map);
void rvg_map_release(rvg_map *map); /* every release and free accepts NULL */

/* A simple footprint, and the distance it keeps from everything. The caller releases *robot. */
rvg_status rvg_robot_create(rvg_ring outline, double clearance, rvg_robot **robot,
                            rvg_fault *fault);
rvg_robot *rvg_robot_retain(rvg_robot *robot);
void rvg_robot_release(rvg_robot *robot);

/* How far the footprint reaches from its origin, without the clearance. */
double rvg_robot_radius(const rvg_robot *robot);

/* Polled during long calls, from any of their threads; true ends the call with RVG_CANCELLED. */
typedef struct {
    bool (*requested)(void *context); /* NULL: never */
    void *context;
} rvg_cancel;

/* As rvg_map_create, which takes a second for half a million points, but it can be stopped. */
rvg_status rvg_map_create_cancellable(const rvg_ring *boundary, const rvg_polygon *obstacles,
                                      size_t count, rvg_cancel cancel, rvg_map **map,
                                      rvg_fault *fault);

/* ---- Exact checks, which need no graph ---- */

typedef struct {
    const rvg_map *map;
    const rvg_map *extra; /* more obstacles, or NULL */
    const rvg_robot *robot;
} rvg_scene;

/* RVG_OK, RVG_IN_COLLISION or RVG_OUTSIDE_BOUNDARY. Touching is allowed. */
rvg_status rvg_check_pose(const rvg_scene *scene, rvg_pose pose);

/* Writes the nearest free pose within tolerance to *found; it keeps the heading. With any_heading,
 * pose.theta is ignored and *found has some heading that fits. Otherwise answers as rvg_check_pose
 * does for the pose itself. */
rvg_status rvg_find_free_pose(const rvg_scene *scene, rvg_pose pose, bool any_heading,
                              double tolerance, rvg_cancel cancel, rvg_pose *found);

typedef struct {
    size_t step; /* runs from this pose to the next */
    rvg_pose pose;
} rvg_contact;

/* Checks the whole motion: between poses x, y and theta change linearly, theta the short way.
 * RVG_OK, or RVG_IN_COLLISION with the first contact in *contact (which may be NULL). */
rvg_status rvg_check_path(const rvg_scene *scene, const rvg_pose *poses, size_t count,
                          rvg_cancel cancel, rvg_contact *contact);

/* ---- Paths ---- */

/* Starts zeroed. Headings are in (-pi, pi], and a step turns by at most pi/2. */
typedef struct {
    rvg_pose *poses;
    size_t count;
} rvg_path;

/* How a robot gets from one pose of a path to the next. A holonomic one changes x, y and theta
 * linearly. The others follow the one arc, line or turn on the spot that joins the two poses; their
 * origin is the middle of the fixed axle, and +x is forward. */
typedef enum { RVG_HOLONOMIC, RVG_DIFFERENTIAL, RVG_STEERED } rvg_drive_type;

typedef enum { RVG_FORWARD, RVG_REVERSE, RVG_TURN } rvg_motion;

typedef struct {
    rvg_motion motion; /* a holonomic step that moves is RVG_FORWARD */
    double length;     /* of the origin's track */
    double turn;       /* signed, the short way round */
} rvg_step;

rvg_step rvg_step_between(rvg_drive_type drive, rvg_pose from, rvg_pose to);

/* The pose at the fraction t of a step. */
rvg_pose rvg_step_pose(rvg_drive_type drive, rvg_pose from, rvg_pose to, double t);

typedef struct {
    double length, rotation;
} rvg_travel;

/* Of a holonomic path; rvg_path_totals serves every drive. */
rvg_travel rvg_measure(const rvg_pose *poses, size_t count);

/* Adds leg, which starts where path ends (or path is empty). */
rvg_status rvg_path_append(rvg_path *path, const rvg_path *leg);

/* Adds poses until no point of the robot moves further than max_step in a step. The motion stays
 * the same. RVG_OVER_BUDGET, and an untouched path, if that takes more than max_poses. */
rvg_status rvg_path_subdivide(rvg_path *path, const rvg_robot *robot, double max_step,
                              size_t max_poses);
void rvg_path_free(rvg_path *path);

#endif
