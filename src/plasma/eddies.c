#include "plasma/eddies.h"

#include "base/random.h"

/* In nodes. The collision damps a shorter wave within a few of its lengths. */
static const double SHORTEST_WAVE = 6;

static rl_vec3 any_direction(rl_random *random) {
    const double z = 2 * rl_random_uniform(random) - 1,
                 angle = 2 * M_PI * rl_random_uniform(random);
    return rl_vec(sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z);
}

void rl_eddies_draw(const rl_grid *grid, double width, uint64_t stream, rl_eddies *eddies) {
    rl_random random = rl_random_stream(0, stream);
    const double longest = rl_max(width, SHORTEST_WAVE);
    double energy = 0;
    for (int w = 0; w < RL_EDDY_WAVES; w++) {
        const double length = longest * pow(SHORTEST_WAVE / longest, (w + 0.5) / RL_EDDY_WAVES);
        const rl_vec3 heading = any_direction(&random);
        rl_vec3 number = rl_scale(2 * M_PI / length, heading);
        for (int k = 0; k < 3; k++) {
            const double unit = 2 * M_PI / grid->size[k];
            number.at[k] = grid->periodic[k] ? unit * round(number.at[k] / unit) : number.at[k];
        }
        const double size = rl_norm(number) > 0 ? cbrt(length) : 0;
        eddies->waves[w].number = number;
        eddies->waves[w].amplitude =
            rl_scale(size, rl_unit(rl_cross(size > 0 ? number : heading, any_direction(&random))));
        eddies->waves[w].phase = 2 * M_PI * rl_random_uniform(&random);
        energy += size * size / 6;
    }
    for (int w = 0; energy > 0 && w < RL_EDDY_WAVES; w++)
        eddies->waves[w].amplitude = rl_scale(1 / sqrt(energy), eddies->waves[w].amplitude);
}

static rl_vec3 velocity_at(const rl_eddies *eddies, rl_vec3 point) {
    rl_vec3 sum = {{0}};
    for (int w = 0; w < RL_EDDY_WAVES; w++)
        sum =
            rl_add_scaled(sum, sin(rl_dot(eddies->waves[w].number, point) + eddies->waves[w].phase),
                          eddies->waves[w].amplitude);
    return sum;
}

void rl_eddies_stir(const rl_eddies *eddies, double speed, const rl_plasma *plasma) {
    const rl_field *f = &plasma->populations;
    rl_plasma_mirror_walls(plasma, true);
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < plasma->lattice->runs.count; r++) {
        const rl_run *run = &plasma->lattice->runs.items[r];
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 push =
                rl_scale(speed, velocity_at(eddies, rl_vec(run->x + i, run->y, run->z)));
            for (int q = 1; q < RL_Q; q++) {
                const size_t slot = rl_plasma_slot(plasma, run, q) + (size_t)i;
                rl_field_put(f, slot,
                             rl_field_at(f, slot) +
                                 3 * rl_weight(q) * rl_dot(rl_direction(q), push));
            }
        }
    }
    rl_plasma_mirror_walls(plasma, false);
}
