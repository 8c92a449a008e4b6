#include "plasma/wall_curvature.h"

/* The share of the way that each update goes. Sound is sampled too seldom to be followed, and this
 * averages it out. */
static const double RELAXATION = 0.25;

/* Speed over viscosity, up to which that alone keeps a profile smooth. */
static const double SMOOTH_BELOW = 8;

/* A parabola that turns back within its two nodes is a jet or a plug, and no boundary layer. Its
 * correction would feed it. Trust fades from half that bend on. */
static double trust(const rl_plasma *plasma, double q, rl_vec3 line_at_wall, rl_vec3 behind) {
    if (rl_square(2 + 2 * q) * rl_dot(line_at_wall, line_at_wall) <= q * q * rl_dot(behind, behind))
        return 1;
    const double speed = rl_norm(behind), miss = rl_norm(line_at_wall),
                 turning = q / (1 + q) * speed;
    if (rl_max(speed, miss) < SMOOTH_BELOW * rl_viscosity_of_tau(plasma->options.tau))
        return 1;
    return miss < turning ? 2 - 2 * miss / turning : 0;
}

static void update_strip(const rl_plasma *plasma, const rl_wall_strip *strip, size_t link) {
    const rl_lattice *lattice = plasma->lattice;
    const rl_field *curvature = &plasma->walls.correction;
    const rl_vec3 c = rl_direction(strip->direction);
    for (int i = 0; i < strip->count; i++, link++) {
        if (lattice->kind[strip->behind + i] == RL_SOLID ||
            rl_lattice_is_thin_wall(lattice, strip->node + i, rl_opposite(strip->direction)))
            continue;
        const double q = rl_wall_fraction_of_slope(rl_field_at(&plasma->walls.slope, link));
        const rl_vec3 here = rl_field_vector(&plasma->velocity, strip->node + i),
                      behind = rl_field_vector(&plasma->velocity, strip->behind + i);
        const rl_vec3 line_at_wall = rl_add_scaled(here, q, rl_sub(here, behind));
        const double wanted = trust(plasma, q, line_at_wall, behind) *
                              rl_wall_curvature_factor(strip->direction, q) * -2 *
                              rl_dot(c, line_at_wall) / (1 + q);
        const double before = rl_field_at(curvature, link);
        rl_field_put(curvature, link, before + RELAXATION * (wanted - before));
    }
}

void rl_wall_curvature_update(const rl_plasma *plasma) {
    const rl_walls *walls = &plasma->walls;
    rl_halo_refresh(&plasma->velocity_halo, &plasma->velocity);
#pragma omp parallel for schedule(static) if (plasma->lattice->chunks.count > 1)
    for (size_t b = 0; b < walls->batches.count - 1; b++) {
        const rl_wall_batch *batch = &walls->batches.items[b];
        size_t link = (size_t)batch->first_link;
        for (int s = batch->first_strip; s < batch[1].first_strip; s++) {
            update_strip(plasma, &walls->strips.items[s], link);
            link += walls->strips.items[s].count;
        }
    }
}
