#include "plasma/gradient.h"

/* Nearer to the wall than this, a parabola through a node would magnify that node's own error. */
static const double NEAREST_FOR_PARABOLA = 0.2;

double rl_slope_between(const rl_plasma *plasma, rl_beside behind, double here, rl_beside ahead) {
    const double span = behind.distance + ahead.distance;
    if (plasma->options.unresolved ||
        rl_min(behind.distance, ahead.distance) < NEAREST_FOR_PARABOLA)
        return (ahead.value - behind.value) / rl_max(span, NEAREST_FOR_PARABOLA);
    return ((ahead.value - here) * behind.distance / ahead.distance +
            (here - behind.value) * ahead.distance / behind.distance) /
           span;
}

/* What lies beside a node. Beyond an opening nothing is known, and the node itself stands in. */
static rl_beside sample_beside(const rl_plasma *plasma, const rl_field *velocity, double wall_shear,
                               const rl_run *run, int i, int q, const int *link, int k) {
    const rl_node beside = rl_run_neighbour(run, q) + i;
    if (!rl_lattice_is_cut(plasma->lattice, run, i, q))
        return (rl_beside){1, rl_field_get(velocity, k, beside)};
    if (*link < 0)
        return (rl_beside){0, rl_field_get(velocity, k, rl_run_start(run) + i)};
    const double distance = plasma->lattice->wall_fraction.items[*link];
    if (k != 0) /* walls slide only along x */
        return (rl_beside){distance, 0};
    return (rl_beside){
        distance, rl_wall_velocity(plasma->lattice, wall_shear, run->y + rl_c[q][1] * distance)};
}

/* Redoes the derivatives at the nodes that have no fluid on one side. */
static void correct_at_walls(const rl_plasma *plasma, const rl_field *velocity, double wall_shear,
                             const rl_run *run, rl_run_gradient *gradient) {
    const rl_strip *first = plasma->lattice->strips.items + run->first_strip,
                   *end = first + run->strips + run->open_strips;
    int link[1 + RL_FACES][RL_LONGEST_RUN]; /* holds only where the link is cut */
    for (const rl_strip *strip = first; strip < end; strip++)
        for (int n = 0; strip->direction <= RL_FACES && n < strip->count; n++)
            link[strip->direction][strip->offset + n] =
                strip->opening == RL_WALL ? strip->first_link + n : -1;
    for (const rl_strip *strip = first; strip < end; strip++)
        for (int n = 0; strip->direction <= RL_FACES && n < 3 * strip->count; n++) {
            const int i = strip->offset + n / 3, k = n % 3, axis = (strip->direction - 1) / 2,
                      q = 2 * axis + 1;
            gradient->of[k][axis][i] = rl_slope_between(
                plasma,
                sample_beside(plasma, velocity, wall_shear, run, i, q + 1, &link[q + 1][i], k),
                rl_field_get(velocity, k, rl_run_start(run) + i),
                sample_beside(plasma, velocity, wall_shear, run, i, q, &link[q][i], k));
        }
}

void rl_plasma_gradient(const rl_plasma *plasma, const rl_field *velocity, double wall_share,
                        const rl_run *run, rl_run_gradient *gradient) {
    const rl_field u = *velocity;
    for (int axis = 0; axis < 3; axis++) {
        for (int k = 0; k < 3; k++) {
            const size_t ahead = rl_field_slot(&u, k, rl_run_neighbour(run, 2 * axis + 1));
            const size_t behind = rl_field_slot(&u, k, rl_run_neighbour(run, 2 * axis + 2));
            const size_t count = (size_t)run->count;
            double *restrict out = gradient->of[k][axis];
            const float *singles = u.data;
            const double *doubles = u.data;
            for (size_t i = 0; u.precision == RL_SINGLE && i < count; i++)
                out[i] = (singles[ahead + i] - singles[behind + i]) / 2;
            for (size_t i = 0; u.precision == RL_DOUBLE && i < count; i++)
                out[i] = (doubles[ahead + i] - doubles[behind + i]) / 2;
        }
    }
    correct_at_walls(plasma, velocity, wall_share * plasma->options.wall_shear, run, gradient);
}
