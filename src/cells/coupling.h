/* The exchange of momentum between one cell and the plasma under its kernel. */
#ifndef RL_CELLS_COUPLING_H
#define RL_CELLS_COUPLING_H

#include "cells/cell.h"
#include "cells/kind.h"

/* Sums over the fluid nodes under the kernel w, with r the offset from the cell's centre and u the
 * plasma's velocity. Sums from several ranks add up. */
typedef struct {
    double w;
    rl_vec3 wr, wu;
    rl_mat3 wrr;
    rl_mat3 wur; /* row i holds w u_i r */
} rl_kernel_sums;

typedef struct {
    double viscosity;
    double translational_friction; /* gamma_T over Stokes's drag on the sphere of equal volume */
    double rotational_friction;    /* gamma_R likewise */

    double least_mass; /* a smaller particle is given this, so that contacts stay stable */
    double interval;   /* the steps for which an exchange holds */
} rl_coupling;

void rl_kernel_sums_add(rl_kernel_sums *sums, const rl_kernel_sums *part);

/* The least half-width, in nodes: a thinner kernel cannot sense a gradient. */
static const double RL_NARROWEST_KERNEL = 1.25;

static inline rl_vec3 rl_kernel_half_widths(rl_vec3 a, double sheath) {
    return rl_vec(rl_max(a.x + sheath, RL_NARROWEST_KERNEL),
                  rl_max(a.y + sheath, RL_NARROWEST_KERNEL),
                  rl_max(a.z + sheath, RL_NARROWEST_KERNEL));
}

/* The linear flow that best fits the plasma under the kernel. */
typedef struct {
    rl_vec3 velocity; /* at the cell's centre */
    rl_mat3 gradient; /* du_i / dx_j */
    double per_weight;
    rl_vec3 centroid;       /* of the weights, off the centre where a wall cuts the kernel */
    rl_mat3 inverse_spread; /* of their covariance */
} rl_local_flow;

/* Returns false if too little fluid is under the kernel to tell. */
bool rl_local_flow_fit(const rl_kernel_sums *sums, rl_local_flow *flow);

/* The distribution over the kernel whose force and torque on the plasma are exactly minus `drag`.
 */
rl_reaction rl_local_flow_reaction(const rl_local_flow *flow, const rl_wrench *drag);

/* Likewise for a force and a whole dipole. */
rl_reaction rl_local_flow_dipole_reaction(const rl_local_flow *flow, rl_vec3 force,
                                          const rl_mat3 *dipole);

/* The friction -gamma (v - u), implicit in the cell's velocity v at the end of the interval, and in
 * the plasma's response to a change of drag. It is stable for any gamma, and in steady motion the
 * slip is exactly drag / gamma. The responses are velocity gained for a unit of force. */
static inline double rl_implicit_drag(double gamma, double cell_response, double plasma_response,
                                      double slip, double applied, double last_drag) {
    return (plasma_response * last_drag - slip - cell_response * applied) /
           (1 / gamma + cell_response + plasma_response);
}

double rl_coupling_translational_friction(const rl_coupling *coupling, rl_vec3 semi_axes);

/* The part of a kick that finds the drag's force, and changes the cell's velocity. */
void rl_coupling_push(const rl_coupling *coupling, const rl_local_flow *flow, rl_vec3 semi_axes,
                      double plasma_mass, rl_vec3 applied, rl_cell *cell);

/* The kick of the splitting: finds the drag for the coming interval, gives the cell the impulse of
 * that and of `applied`, and sets its reaction on the plasma. */
void rl_coupling_kick(const rl_coupling *coupling, const rl_kind *kind, const rl_local_flow *flow,
                      const rl_ellipsoid *body, const rl_wrench *applied, rl_cell *cell);

#endif
