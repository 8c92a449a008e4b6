/* The bodies as they lie in the lattice: which nodes they cover, their links, and their speeds. */
#ifndef RL_BODIES_IMMERSED_H
#define RL_BODIES_IMMERSED_H

#include "bodies/film_set.h"
#include "bodies/membrane.h"
#include "geometry/solid.h"
#include "plasma/slip.h"

enum { RL_MOST_BODIES = 8 };

/* In nodes: distances are known this far from a surface. */
static const double RL_BODY_REACH = 2.5;

typedef struct {
    rl_solid solid;
    rl_motion motion;
    rl_drum swept, zone; /* the zone is that of a frozen body's frame */
} rl_body;

typedef struct {
    rl_body each[RL_MOST_BODIES];
    int count;
    int interval; /* steps between placements; it divides RL_CONTROL_INTERVAL */
    const rl_membrane_design *membrane; /* or null */
    int elastic;                        /* the body that it is, whose motion is its rim's */
    double widest_film; /* in nodes: narrower gaps are films. Zero if there are none */
    double
        volume; /* that they take from the vessel at the start, in nodes; known only among cells */
} rl_body_set;

static inline bool rl_body_is_elastic(const rl_body_set *set, int body) {
    return set->membrane && body == set->elastic;
}

/* Whether a point is near enough to what a body sweeps for a link, a film or its shore. */
static inline bool rl_body_may_reach(const rl_body_set *set, int body, rl_vec3 point) {
    const rl_drum *swept = &set->each[body].swept;
    const double reach = rl_max(RL_BODY_REACH, set->widest_film + 1.5);
    double along;
    return rl_motion_radius(&set->each[body].motion, point, &along) < swept->radius + reach &&
           along > swept->low - reach && along < swept->high + reach;
}

/* From the fluid on a body, with the torque about its centre; and the power that drives it. */
typedef struct {
    rl_vec3 force, torque;
    double power;
} rl_body_load;

enum { RL_LOAD_VALUES = sizeof(rl_body_load) / sizeof(double) };

typedef struct {
    int64_t pending[RL_LOAD_VALUES]; /* this rank's sums since the last reading, in fixed point */
    rl_body_load latest;             /* the mean up to that reading */
} rl_body_state;

typedef struct {
    rl_node node, ahead, behind;
    uint8_t direction, body;
    float slope;
    float mode;   /* the wall's velocity along the link, for a pace of 1 */
    float arm[3]; /* the torque of a unit of momentum along the link */
} rl_body_link;

typedef RL_LIST(rl_body_link) rl_body_links;

/* How many chunks a thread takes at once: few, since those near a body have all the work. */
static inline size_t rl_body_grain(size_t chunks) {
    return 2 + chunks / 128;
}

/* A node with links into the membrane. */
typedef struct {
    rl_foot foot;
    int links;
    rl_push push;
} rl_wet_node;

/* Of one chunk. */
typedef struct {
    rl_body_links links, wet_links; /* into rigid bodies, and into the membrane */
    RL_LIST(rl_wet_node) wet;
    rl_slip_patch *slipping; /* with the wall model, in place of `links`: one for each body */
    bool changes;            /* whether a placement can change any of these */
    rl_body_load loads[RL_MOST_BODIES];
    double leak;
    bool failed;
} rl_body_patch;

typedef struct {
    rl_plasma *plasma;
    const rl_body_set *set;
    rl_distance_map maps[RL_MOST_BODIES];
    rl_placement placed[RL_MOST_BODIES]; /* as `clearance` has them */
    /* Of each node from the nearest body, negative inside; in single precision. */
    rl_field clearance, before;
    uint8_t *nearest; /* that body, for own nodes */
    rl_span *reached; /* the part of each run that any body can come near */
    uint8_t *still;   /* see still_nodes.h; or null */
    rl_halo halo;
    rl_body_patch *patches;
    rl_body_state state[RL_MOST_BODIES];
    rl_membrane membrane;
    rl_station *stations; /* of the own nodes that the membrane can reach */
    rl_films films;
} rl_bodies;

static inline float rl_bodies_clearance(const rl_bodies *bodies, rl_node node) {
    return ((const float *)bodies->clearance.data)[node];
}

/* Whether a point of a body lies well past a periodic face. Those just past one stand for the body
 * in a lattice that is thinner than the points of a surface are apart. */
static inline bool rl_is_beyond_period(const rl_grid *grid, rl_vec3 point) {
    for (int k = 0; k < 3; k++)
        if (grid->periodic[k] && fabs(point.at[k] - (grid->size[k] - 1) / 2.0) >
                                     rl_max(grid->size[k] / 2.0, RL_BODY_REACH))
            return true;
    return false;
}

/* `bodies` may be null. */
static inline bool rl_bodies_cover(const rl_bodies *bodies, rl_node node) {
    return bodies && rl_bodies_clearance(bodies, node) < 0;
}

/* At an own node. */
static inline double rl_body_pace(const rl_bodies *bodies, int body, rl_node node) {
    return rl_body_is_elastic(bodies->set, body)
               ? rl_foot_value(&bodies->stations[node].foot, bodies->membrane.speed)
               : bodies->placed[body].pace;
}

/* Of the body nearest to an own node, at a point. */
static inline rl_vec3 rl_bodies_velocity(const rl_bodies *bodies, rl_node node, rl_vec3 point) {
    const int b = bodies->nearest[node];
    return rl_scale(rl_body_pace(bodies, b, node),
                    rl_motion_mode(&bodies->set->each[b].motion, point));
}

/* Where a point of a body's surface at the start is now. It turns `normal` with it. */
rl_vec3 rl_body_carry(const rl_bodies *bodies, int body, rl_vec3 start, rl_vec3 *normal);

/* Of a point from a rigid body, by its map. */
static inline double rl_placed_distance(const rl_distance_map *map, const rl_grid *grid,
                                        const rl_placement *placement, rl_vec3 point) {
    const rl_vec3 start = rl_grid_position(grid, rl_unplaced(placement, point));
    return rl_distance_map_at(map, rl_scale(map->per_step, rl_sub(start, map->origin))) /
           grid->spacing;
}

/* Of a point from one body in some placement, as far as RL_BODY_REACH. The membrane is as it was
 * last placed. */
double rl_body_distance(const rl_bodies *bodies, int body, const rl_placement *placement,
                        rl_vec3 point);

#endif
