#include "plasma/stress.h"

RL_STORING_KERNEL_TABLE(rl_stress_kernel, rl_blend_stress);

static const int AXES[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

static double tau_at(const rl_plasma *plasma, rl_node node, const double flux[6],
                     double flux_squared, double speed) {
    const rl_plasma_options *o = &plasma->options;
    if (o->coupled)
        return o->tau + o->contrast * rl_field_get(&plasma->load, RL_OCCUPANCY, node);
    const double determinant =
        rl_dot(rl_vec(flux[0], flux[3], flux[4]),
               rl_cross(rl_vec(flux[3], flux[1], flux[5]), rl_vec(flux[4], flux[5], flux[2])));
    const double tau = rl_eddy_tau(
        plasma->tau_table ? 0.5 + rl_tau_excess(plasma->tau_table, (float)flux_squared) : o->tau,
        o->smagorinsky, determinant, flux_squared);
    return o->wall_model
               ? rl_max(tau, 0.5 + rl_lining_excess(rl_field_get(&plasma->lining, 0, node), speed,
                                                    sqrt(flux_squared + RL_NO_FLUX)))
               : tau;
}

void rl_plasma_stress(const rl_plasma *plasma, const rl_run *run, int first, int count,
                      rl_stress *stress) {
    double f[RL_Q][RL_LONGEST_STRIP];
    rl_plasma_populations(plasma, run, first, count, f);
    for (int i = 0; i < count; i++) {
        const rl_node node = rl_run_start(run) + first + i;
        rl_vec3 force = rl_plasma_force(plasma, node);
        rl_vec3 u = rl_scale(0.5, force);
        double flux[6] = {0}, trace = 0, squared = 0;
#pragma GCC unroll 19
        for (int q = 1; q < RL_Q; q++) {
            for (int k = 0; k < 3; k++)
                u.at[k] += rl_c[q][k] ? rl_c[q][k] * f[q][i] : -0.0;
            for (int k = 0; k < 6; k++)
                flux[k] += rl_c[q][AXES[k][0]] && rl_c[q][AXES[k][1]]
                               ? rl_c[q][AXES[k][0]] * rl_c[q][AXES[k][1]] * f[q][i]
                               : -0.0;
        }
        const double speed = plasma->options.wall_model ? rl_norm(u) : 0;
        if (plasma->frame.data) {
            const rl_vec3 turning = rl_plasma_frame_force(plasma, node, u);
            force = rl_add(force, turning);
            u = rl_sub(rl_add_scaled(u, 0.5, turning), rl_plasma_frame_velocity(plasma, node));
        }
        for (int k = 0; k < 6; k++) {
            const int a = AXES[k][0], b = AXES[k][1];
            flux[k] += (u.at[a] * force.at[b] + u.at[b] * force.at[a]) / 2 - u.at[a] * u.at[b];
            trace += k < 3 ? flux[k] : 0;
        }
        for (int k = 0; k < 6; k++) {
            flux[k] -= k < 3 ? trace / 3 : 0;
            squared += (k < 3 ? 2 : 4) * flux[k] * flux[k];
        }
        const double factor = 0.5 / tau_at(plasma, node, flux, squared, speed) - 1;
        for (int k = 0; k < 6; k++)
            stress[i].of[k] = factor * flux[k];
    }
}

void rl_plasma_blend_stress(const rl_plasma *plasma, const rl_field *mean, double weight) {
    rl_stress_kernel *const blend =
        rl_blend_stress[plasma->options.isa][plasma->populations.precision];
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < plasma->lattice->runs.count; r++)
        blend(plasma, &plasma->lattice->runs.items[r], mean, weight);
}
