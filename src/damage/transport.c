#include "damage/transport.h"

/* A diverged velocity must not stall the run before it is noticed. */
static const double FASTEST = 1;

static double largest_courant_rate(const rl_lattice *lattice, const rl_field *velocity) {
    const rl_field u = *velocity;
    double largest = 0;
#pragma omp parallel for schedule(static) reduction(max : largest) if (lattice->chunks.count > 1)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++)
            largest = rl_max(fabs(rl_field_get(&u, 0, node)) + fabs(rl_field_get(&u, 1, node)) +
                                 fabs(rl_field_get(&u, 2, node)),
                             largest);
    }
    return rl_comm_max(&lattice->comm, rl_min(largest, FASTEST));
}

static void advect_run(const rl_lattice *lattice, const rl_condition *conditions, const rl_run *run,
                       const rl_field *velocity, double time, const rl_field *from,
                       const rl_field *to) {
    const int count = run->count;
    double share[RL_FACES][RL_LONGEST_RUN]; /* that comes from each neighbour */
    rl_node beside[RL_FACES];
    for (int face = 0; face < RL_FACES; face++) {
        const double inward = face % 2 ? time : -time;
        beside[face] = rl_run_neighbour(run, face + 1);
        rl_field_read(velocity, rl_field_slot(velocity, face / 2, rl_run_start(run)), count,
                      share[face]);
        const uint8_t *kind = lattice->kind + beside[face];
        for (int i = 0; i < count; i++)
            share[face][i] = rl_max(inward * share[face][i], 0) * (kind[i] != RL_SOLID);
    }
    for (int s = run->strips; s < run->strips + run->open_strips; s++) {
        const rl_strip strip = lattice->strips.items[run->first_strip + s];
        for (int i = strip.offset; i < strip.offset + strip.count && strip.direction <= RL_FACES &&
                                   conditions[strip.opening].is_inlet;
             i++)
            share[strip.direction - 1][i] =
                rl_max(-time * rl_dot(rl_direction(strip.direction),
                                      rl_field_vector(velocity, rl_run_start(run) + i)),
                       0);
    }
    for (int c = 0; c < from->components; c++) {
        const double *old = (const double *)from->data + rl_field_slot(from, c, 0);
        const double *here = old + rl_run_start(run);
        double *new = (double *)to->data + rl_field_slot(to, c, rl_run_start(run));
#pragma omp simd
        for (int i = 0; i < count; i++) {
            double value = here[i];
            for (int face = 0; face < RL_FACES; face++)
                value += share[face][i] * (old[beside[face] + i] - here[i]);
            new[i] = value;
        }
    }
}

void rl_transport(const rl_halo *halo, const rl_condition *conditions, const rl_field *velocity,
                  double time, rl_field *field, rl_field *spare) {
    const rl_lattice *lattice = halo->lattice;
    const int steps = (int)ceil(time * largest_courant_rate(lattice, velocity));
    for (int step = 0; step < steps; step++) {
        rl_halo_refresh(halo, field);
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
        for (size_t r = 0; r < lattice->runs.count; r++)
            advect_run(lattice, conditions, &lattice->runs.items[r], velocity, time / steps, field,
                       spare);
        const rl_field old = *field;
        *field = *spare;
        *spare = old;
    }
}
