#include "damage/obstacles.h"

/* In nodes: a covered node no deeper than this has fluid at one of its faces. */
static const double SHALLOW = 0.57, DEEPEST = 1.5;

/* In nodes: a node farther from a body has none of it at a face. */
static const double FACE_REACH = 1.01;

void rl_obstacles_mark(rl_damage *d) {
    const rl_lattice *lattice = d->plasma->lattice;
#pragma omp parallel for schedule(static, 64)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int i = d->bodies->reached[r].first; i < d->bodies->reached[r].end; i++) {
            const rl_node node = rl_run_start(run) + i;
            const bool covered = rl_bodies_cover(d->bodies, node);
            unsigned closed = d->closed_by_walls[node];
            for (int q = 1; q <= RL_FACES; q++)
                closed |=
                    (unsigned)(covered || rl_bodies_cover(d->bodies, rl_run_neighbour(run, q) + i))
                    << (q - 1);
            d->transport.closed[node] = (uint8_t)closed;
            if (!covered)
                continue;
            const rl_vec3 u =
                rl_bodies_velocity(d->bodies, node, rl_vec(run->x + i, run->y, run->z));
            for (int k = 0; k < 3; k++)
                rl_field_put(&d->ambient, rl_field_slot(&d->ambient, k, node), u.at[k]);
        }
    }
}

/* The first pass takes from the fluid, and the second from the shallow nodes that the first filled.
 */
static void extend_to(const rl_damage *d, const rl_run *run, int i, int pass) {
    const rl_node node = rl_run_start(run) + i;
    const double here = rl_bodies_clearance(d->bodies, node);
    double weights[RL_FACES], total = 0;
    if (here >= 0 || here < -DEEPEST || (pass == 1 && here > -SHALLOW))
        return;
    for (int q = 1; q <= RL_FACES; q++) {
        const rl_node beside = rl_run_neighbour(run, q) + i;
        const double there = rl_lattice_is_cut(d->plasma->lattice, run, i, q)
                                 ? -DEEPEST
                                 : rl_bodies_clearance(d->bodies, beside);
        if (pass == 1 && there >= 0)
            return;
        const double deepest_source = pass == 0 ? 0 : -SHALLOW + 1e-6;
        weights[q - 1] = there >= deepest_source ? there - here : 0;
        total += weights[q - 1];
    }
    for (int c = 0; total > 0 && c < d->state.components; c++) {
        double *values = (double *)d->state.data + rl_field_slot(&d->state, c, 0), sum = 0;
        for (int q = 1; q <= RL_FACES; q++)
            sum += weights[q - 1] > 0 ? weights[q - 1] * values[rl_run_neighbour(run, q) + i] : 0;
        values[node] = sum / total;
    }
}

void rl_obstacles_extend(const rl_damage *d) {
    const rl_lattice *lattice = d->plasma->lattice;
    for (int pass = 0; pass < 2; pass++) {
        rl_halo_refresh(&d->transport.halo, &d->state);
#pragma omp parallel for schedule(static, 64)
        for (size_t r = 0; r < lattice->runs.count; r++)
            for (int i = d->bodies->reached[r].first; i < d->bodies->reached[r].end; i++)
                extend_to(d, &lattice->runs.items[r], i, pass);
    }
}

/* A wall on the other side is taken to be half a node off. */
static void correct_axis(const rl_damage *d, const rl_run *run, int i, int axis,
                         rl_run_gradient *gradient) {
    const rl_node node = rl_run_start(run) + i;
    const double here = rl_bodies_clearance(d->bodies, node);
    double distance[2];
    rl_vec3 u[2];
    for (int side = 0; side < 2; side++) {
        const int q = 2 * axis + 2 - side;
        const rl_node beside = rl_run_neighbour(run, q) + i;
        const double there = rl_bodies_clearance(d->bodies, beside);
        if (there < 0)
            distance[side] = here / (here - there);
        else
            distance[side] = rl_lattice_is_cut(d->plasma->lattice, run, i, q) ? 0.5 : 1;
        if (there < 0)
            u[side] = rl_bodies_velocity(
                d->bodies, node,
                rl_add_scaled(rl_vec(run->x + i, run->y, run->z), distance[side], rl_direction(q)));
        else if (rl_lattice_is_thin_wall(d->plasma->lattice, node, q))
            u[side] = rl_vec(0, 0, 0);
        else
            u[side] = rl_field_vector(&d->ambient, beside);
    }
    for (int k = 0; k < 3; k++)
        gradient->of[k][axis][i] = rl_slope_between(d->plasma, (rl_beside){distance[0], u[0].at[k]},
                                                    rl_field_get(&d->ambient, k, node),
                                                    (rl_beside){distance[1], u[1].at[k]});
}

void rl_obstacles_correct_gradient(const rl_damage *d, const rl_run *run,
                                   rl_run_gradient *gradient) {
    const rl_span reached = d->bodies->reached[run - d->plasma->lattice->runs.items];
    for (int i = reached.first; i < reached.end; i++) {
        const rl_node node = rl_run_start(run) + i;
        if (rl_bodies_clearance(d->bodies, node) > FACE_REACH)
            continue;
        for (int axis = 0; axis < 3; axis++)
            if (rl_bodies_cover(d->bodies, node))
                gradient->of[0][axis][i] = gradient->of[1][axis][i] = gradient->of[2][axis][i] = 0;
            else if (rl_bodies_cover(d->bodies, rl_run_neighbour(run, 2 * axis + 1) + i) ||
                     rl_bodies_cover(d->bodies, rl_run_neighbour(run, 2 * axis + 2) + i))
                correct_axis(d, run, i, axis, gradient);
    }
    for (int i = 0; d->plasma->frame.data && i < run->count; i++) {
        const rl_mat3 spin =
            rl_spin_gradient(rl_plasma_frame_spin(d->plasma, rl_run_start(run) + i));
        for (int k = 0; k < 9 && !rl_bodies_cover(d->bodies, rl_run_start(run) + i); k++)
            gradient->of[k / 3][k % 3][i] -= spin.row[k / 3].at[k % 3];
    }
}
