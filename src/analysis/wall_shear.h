/* Shear stress on the true surface. At each point of the wall, the stress in the fluid nearby is
 * fitted by least squares, carried to the wall, and taken along the surface's own normal. */
#ifndef RL_ANALYSIS_WALL_SHEAR_H
#define RL_ANALYSIS_WALL_SHEAR_H

#include "bodies/bodies.h"
#include "geometry/wall_mesh.h"
#include "lattice/peers.h"
#include "plasma/plasma.h"

/* There are some ninety for each point, so they are small. */
typedef struct {
    uint16_t step;  /* from the source of the term before it, in `stress` */
    int16_t weight; /* in units of its point's, which rounds the shear by about 1e-5 */
} rl_wall_term;

typedef struct {
    size_t first_term;
    int first_source;
    float unit;
} rl_wall_stencil;

/* Consecutive nodes whose stress is needed. */
typedef struct {
    int run, first_source;
    uint16_t offset, count;
} rl_wall_stretch;

/* Of the samples so far, in lattice units. With a period, those of whole cycles are kept apart from
 * those since, and are the ones that count. */
typedef struct {
    int64_t point;
    rl_vec3 shear, whole_shear;
    double magnitude, whole_magnitude;
} rl_wall_sum;

typedef struct {
    double current, whole;
} rl_wall_samples;

typedef struct {
    const rl_plasma *plasma;
    const rl_bodies *bodies; /* or null */
    rl_wall_mesh mesh; /* every rank has all of it, and computes the points in its own blocks */
    RL_LIST(rl_wall_sum) sums;         /* of those points, ascending */
    RL_LIST(rl_wall_stencil) stencils; /* of each, and one past the last */
    RL_LIST(rl_wall_term) terms;
    RL_LIST(rl_wall_stretch) stretches;
    rl_field stress; /* six components a source: this rank's nodes, and then those from its peers */
    int own_sources;
    rl_peers peers;
    RL_LIST(int) lent; /* the sources that peers need, grouped by peer */
    int *lent_to, *borrowed_from;
    char *outbox;
    rl_wall_samples samples;
    int64_t unresolved; /* points, over all ranks, with too little fluid near them */
} rl_wall;

/* It must be destroyed in any case. Collective. */
rl_status rl_wall_create(const rl_plasma *plasma, const rl_geometry *geometry, rl_wall **wall);
void rl_wall_destroy(rl_wall *wall);

int rl_wall_owner(const rl_wall *wall, int64_t point);

/* Adds the present shear to the time averages. Collective. */
void rl_wall_sample(rl_wall *wall);
void rl_wall_restart_averages(rl_wall *wall);

/* Counts the current samples as whole cycles, with the earlier ones only if asked. */
void rl_wall_close_cycle(rl_wall_sum *sums, size_t count, rl_wall_samples *samples,
                         bool keep_earlier);

typedef struct {
    rl_vec3 now, mean;
    double mean_magnitude; /* TAWSS */
} rl_wall_value;

rl_wall_value rl_wall_value_of(rl_vec3 now, const rl_wall_sum *sum, rl_wall_samples samples,
                               double unit);

typedef struct {
    double mean, least, greatest; /* of TAWSS */
    double oscillation;           /* the mean OSI */
} rl_wall_totals;

/* Over the points that have any shear. */
rl_wall_totals rl_wall_totals_of(const rl_wall_mesh *mesh, const rl_wall_value *values);

/* For every point, on every rank, times `unit`. With no samples, the present stands for the mean.
 * Collective. */
rl_status rl_wall_values(const rl_wall *wall, double unit, rl_wall_value **values);

/* The oscillatory shear index, from 0 to 1/2 (He and Ku 1996). */
static inline double rl_wall_osi(const rl_wall_value *v) {
    return v->mean_magnitude > 0 ? rl_max(1 - rl_norm(v->mean) / v->mean_magnitude, 0) / 2 : 0;
}

/* The relative residence time, 1 / ((1 - 2 OSI) TAWSS) (Himburg et al. 2004); zero where there is
 * no shear. */
static inline double rl_wall_rrt(const rl_wall_value *v) {
    return rl_norm(v->mean) > 0 ? 1 / rl_norm(v->mean) : 0;
}

#endif
