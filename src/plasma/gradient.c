#include "plasma/gradient.h"

/* Nearer to the wall than this, a parabola through a node would magnify that node's own error. */
static const double NEAREST_FOR_PARABOLA = 0.2;

typedef struct {
    double distance, value;
} sample;

static double slope_between(sample behind, double here, sample ahead) {
    const double span = behind.distance + ahead.distance;
    if (rl_min(behind.distance, ahead.distance) < NEAREST_FOR_PARABOLA)
        return (ahead.value - behind.value) / rl_max(span, NEAREST_FOR_PARABOLA);
    return ((ahead.value - here) * behind.distance / ahead.distance +
            (here - behind.value) * ahead.distance / behind.distance) /
           span;
}

/* Redoes the derivatives along one axis at the nodes that have a wall on either side. */
static void correct_at_walls(const rl_plasma *plasma, const rl_field *velocity, const rl_run *run,
                             int axis, rl_run_gradient *gradient) {
    const rl_lattice *lattice = plasma->lattice;
    const rl_strip *first = lattice->strips.items + run->first_strip, *end = first + run->strips;
    const rl_node beside[2] = {rl_run_neighbour(run, 2 * axis + 1),
                               rl_run_neighbour(run, 2 * axis + 2)};
    int link[2][RL_LONGEST_RUN]; /* holds only where the neighbour is solid */
    for (int pass = 0; pass < 2; pass++)
        for (const rl_strip *strip = first; strip < end && strip->direction <= 2 * axis + 2;
             strip++)
            for (int n = 0; strip->direction > 2 * axis && n < strip->count; n++) {
                const int i = strip->offset + n;
                link[strip->direction - 2 * axis - 1][i] = strip->first_link + n;
                for (int k = 0; pass == 1 && k < 3; k++) {
                    sample side[2];
                    for (int s = 0; s < 2; s++) {
                        side[s] = (sample){1, rl_field_get(velocity, k, beside[s] + i)};
                        if (lattice->kind[beside[s] + i] != RL_SOLID)
                            continue;
                        side[s].distance = lattice->wall_fraction.items[link[s][i]];
                        const double y = run->y + (axis == 1) * (1 - 2 * s) * side[s].distance;
                        side[s].value = k == 0 ? rl_plasma_wall_velocity(plasma, y) : 0;
                    }
                    gradient->of[k][axis][i] = slope_between(
                        side[1], rl_field_get(velocity, k, rl_run_start(run) + i), side[0]);
                }
            }
}

void rl_plasma_gradient(const rl_plasma *plasma, const rl_field *velocity, const rl_run *run,
                        rl_run_gradient *gradient) {
    const rl_field u = *velocity;
    for (int axis = 0; axis < 3; axis++) {
        for (int k = 0; k < 3; k++) {
            const size_t ahead = rl_field_slot(&u, k, rl_run_neighbour(run, 2 * axis + 1));
            const size_t behind = rl_field_slot(&u, k, rl_run_neighbour(run, 2 * axis + 2));
            for (size_t i = 0, count = (size_t)run->count; i < count; i++)
                gradient->of[k][axis][i] =
                    (rl_field_at(&u, ahead + i) - rl_field_at(&u, behind + i)) / 2;
        }
        if (run->strips > 0)
            correct_at_walls(plasma, velocity, run, axis, gradient);
    }
}
