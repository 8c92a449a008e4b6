#include "cells/coupling.h"

/* The plasma under the kernel delta resists a force with the mass 1 / sum(delta^2). For Peskin's
 * function that is (8/3)^3 a b c / 8, or this share of the cell's volume. It resists a torque with
 * the second share of the cell's inertia. Neither changes a steady motion. */
static const double PLASMA_MASS_SHARE = 0.56, PLASMA_INERTIA_SHARE = 0.28;

/* In nodes to the sixth power. With a smaller determinant of their covariance, the weights lie too
 * nearly in a plane to give a gradient. */
static const double LEAST_SPREAD = 1e-5;

/* A shape whose Jeffery coefficients are all below this is a sphere, which strain cannot turn. */
static const double SPHERICAL = 1e-6;

void rl_kernel_sums_add(rl_kernel_sums *sums, const rl_kernel_sums *part) {
    sums->w += part->w;
    sums->wr = rl_add(sums->wr, part->wr);
    sums->wu = rl_add(sums->wu, part->wu);
    for (int k = 0; k < 3; k++) {
        sums->wrr.row[k] = rl_add(sums->wrr.row[k], part->wrr.row[k]);
        sums->wur.row[k] = rl_add(sums->wur.row[k], part->wur.row[k]);
    }
}

/* Weighted least squares. Its gradient weights, w inverse_spread (r - centroid), stand for the
 * paper's -grad(delta), and are exact for a linear flow at any pose and beside any wall. */
bool rl_local_flow_fit(const rl_kernel_sums *sums, rl_local_flow *flow) {
    flow->per_weight = 1 / sums->w;
    flow->centroid = rl_scale(flow->per_weight, sums->wr);
    rl_mat3 spread;
    for (int k = 0; k < 3; k++)
        spread.row[k] = rl_add_scaled(sums->wrr.row[k], -sums->wr.at[k], flow->centroid);
    const double determinant = rl_cofactors(&spread, &flow->inverse_spread);
    if (!(sums->w > 0 && determinant > LEAST_SPREAD * rl_cube(sums->w)))
        return false;
    for (int k = 0; k < 3; k++)
        flow->inverse_spread.row[k] = rl_scale(1 / determinant, flow->inverse_spread.row[k]);
    for (int k = 0; k < 3; k++) {
        flow->gradient.row[k] =
            rl_apply(&flow->inverse_spread,
                     rl_add_scaled(sums->wur.row[k], -sums->wu.at[k], flow->centroid));
        flow->velocity.at[k] =
            flow->per_weight * sums->wu.at[k] - rl_dot(flow->gradient.row[k], flow->centroid);
    }
    return true;
}

/* The adjoint of the fit, so that the work done on the plasma is that done against the fit. */
rl_reaction rl_local_flow_dipole_reaction(const rl_local_flow *flow, rl_vec3 force,
                                          const rl_mat3 *dipole) {
    rl_reaction reaction;
    for (int k = 0; k < 3; k++) {
        reaction.slope.row[k] =
            rl_apply(&flow->inverse_spread,
                     rl_add_scaled(rl_scale(-1, dipole->row[k]), force.at[k], flow->centroid));
        reaction.uniform.at[k] =
            -flow->per_weight * force.at[k] - rl_dot(reaction.slope.row[k], flow->centroid);
    }
    return reaction;
}

rl_reaction rl_local_flow_reaction(const rl_local_flow *flow, const rl_wrench *drag) {
    const rl_mat3 couple = rl_spin_gradient(rl_scale(0.5, drag->torque));
    return rl_local_flow_dipole_reaction(flow, drag->force, &couple);
}

/* The spin, in the body's frame, at which the rotational and tank-treading torques cancel: half the
 * curl, plus Jeffery's (1922) response to strain, scaled so that its largest coefficient is B. */
static rl_vec3 tank_treading_spin(const rl_kind *kind, const rl_mat3 *gradient,
                                  const rl_ellipsoid *body) {
    rl_vec3 jeffery, vorticity, strain;
    double largest = 0;
    for (int k = 0; k < 3; k++) {
        const int i = (k + 1) % 3, j = (k + 2) % 3;
        const double i_along_j = rl_dot(body->axes.row[i], rl_apply(gradient, body->axes.row[j]));
        const double j_along_i = rl_dot(body->axes.row[j], rl_apply(gradient, body->axes.row[i]));
        const double ai = rl_square(body->semi_axes.at[i]), aj = rl_square(body->semi_axes.at[j]);
        vorticity.at[k] = (j_along_i - i_along_j) / 2;
        strain.at[k] = (j_along_i + i_along_j) / 2;
        jeffery.at[k] = (ai - aj) / (ai + aj);
        largest = rl_max(fabs(jeffery.at[k]), largest);
    }
    const double scale =
        kind->tank_treading >= 0 && largest > SPHERICAL ? kind->tank_treading / largest : 1;
    for (int k = 0; k < 3; k++)
        vorticity.at[k] += scale * jeffery.at[k] * strain.at[k];
    return vorticity;
}

double rl_coupling_translational_friction(const rl_coupling *coupling, rl_vec3 semi_axes) {
    return coupling->translational_friction * 6 * M_PI * coupling->viscosity *
           rl_ellipsoid_radius(semi_axes);
}

void rl_coupling_push(const rl_coupling *coupling, const rl_local_flow *flow, rl_vec3 semi_axes,
                      double plasma_mass, rl_vec3 applied, rl_cell *cell) {
    const double time = coupling->interval, volume = rl_ellipsoid_volume(semi_axes),
                 mass = rl_max(volume, coupling->least_mass);
    const double gamma = rl_coupling_translational_friction(coupling, semi_axes);
    rl_vec3 *force = &cell->drag.force;
    for (int k = 0; k < 3; k++) {
        force->at[k] = rl_implicit_drag(gamma, time / mass, time / plasma_mass,
                                        cell->velocity.at[k] - flow->velocity.at[k], applied.at[k],
                                        force->at[k]);
        cell->velocity.at[k] += time / mass * (force->at[k] + applied.at[k]);
    }
}

void rl_coupling_kick(const rl_coupling *coupling, const rl_kind *kind, const rl_local_flow *flow,
                      const rl_ellipsoid *body, const rl_wrench *applied, rl_cell *cell) {
    const rl_vec3 a = body->semi_axes;
    const double time = coupling->interval, volume = rl_ellipsoid_volume(a),
                 mass = rl_max(volume, coupling->least_mass);
    const rl_vec3 inertia = rl_scale(mass / volume, rl_ellipsoid_inertia(a));
    const double gamma_r = coupling->rotational_friction * 6 * coupling->viscosity * volume;
    const double plasma_inertia_share = PLASMA_INERTIA_SHARE * volume / mass;

    const rl_vec3 tank_treading = tank_treading_spin(kind, &flow->gradient, body);
    const rl_vec3 applied_torque = rl_apply(&body->axes, applied->torque);
    rl_vec3 torque = rl_apply(&body->axes, cell->drag.torque);
    rl_coupling_push(coupling, flow, a, PLASMA_MASS_SHARE * volume, applied->force, cell);
    for (int k = 0; k < 3; k++) {
        const double response = time / inertia.at[k];
        torque.at[k] = rl_implicit_drag(gamma_r, response, response / plasma_inertia_share,
                                        cell->spin.at[k] - tank_treading.at[k],
                                        applied_torque.at[k], torque.at[k]);
        cell->spin.at[k] += response * (torque.at[k] + applied_torque.at[k]);
    }
    cell->drag.torque = rl_apply_transposed(&body->axes, torque);
    cell->reaction = rl_local_flow_reaction(flow, &cell->drag);
}
