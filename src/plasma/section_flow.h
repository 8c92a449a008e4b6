/* Developed flow through the section of a cap, of any shape, steady or oscillating. */
#ifndef RL_PLASMA_SECTION_FLOW_H
#define RL_PLASMA_SECTION_FLOW_H

#include "geometry/surface.h"

#include <complex.h>

typedef struct {
    rl_vec3 centre;
    rl_mat3 frame;
    double spacing;
    int size;              /* of a square of samples about the centre, normal to the axis */
    double *beside;        /* as rl_cap_beside */
    double complex *speed; /* for a unit of flow rate; it goes on a little beyond the rim */
} rl_section_flow;

rl_status rl_section_flow_create(const rl_cap *cap, rl_section_flow *flow);
void rl_section_flow_free(rl_section_flow *flow);

/* Solves (i omega / nu - laplacian) u = constant: Poiseuille's flow for zero, and else Womersley's.
 */
rl_status rl_section_flow_solve(rl_section_flow *flow, double omega_over_nu);

static inline bool rl_section_flow_is_inside(const rl_section_flow *flow, int sample) {
    /* In samples. One that is nearer to the rim would make the matrix nearly singular. */
    const double margin = 0.01;
    return flow->beside[sample] < -margin;
}

/* Solves -laplacian u = source, with lengths in samples. It overwrites the speed. */
rl_status rl_section_flow_invert(rl_section_flow *flow, const double *source, double *answer);

/* Makes any shape that has a net flow the speed. */
void rl_section_flow_adopt(rl_section_flow *flow, const double *shape);

double complex rl_section_flow_at(const rl_section_flow *flow, rl_vec3 point);

/* Whether the point, seen along the axis, is within the rim. */
bool rl_section_flow_contains(const rl_section_flow *flow, rl_vec3 point);

#endif
