#include "damage/damage.h"

#include "damage/transport.h"
#include "plasma/gradient.h"

static rl_status allocate(rl_damage *damage) {
    const rl_lattice *lattice = damage->plasma->lattice;
    RL_TRY(rl_field_create(lattice, RL_DAMAGE_COMPONENTS, RL_DOUBLE, &damage->state));
    RL_TRY(rl_field_create(lattice, RL_DAMAGE_COMPONENTS, RL_DOUBLE, &damage->next));
    return rl_field_create(lattice, 3, damage->plasma->options.precision, &damage->ambient);
}

rl_status rl_damage_create(const rl_plasma *plasma, const rl_damage_options *options,
                           rl_damage **damage) {
    rl_status status = RL_NEW(*damage, 1);
    if (status == RL_OK) {
        **damage = (rl_damage){.plasma = plasma, .options = *options};
        status = allocate(*damage);
    }
    RL_TRY(rl_agree(&plasma->lattice->comm, status));
    return rl_halo_create(plasma->lattice, RL_HALO_FACES, &(*damage)->halo);
}

void rl_damage_destroy(rl_damage *damage) {
    if (!damage)
        return;
    rl_field_free(&damage->state);
    rl_field_free(&damage->next);
    rl_field_free(&damage->ambient);
    rl_halo_free(&damage->halo);
    free(damage);
}

/* The average starts short and lengthens, so that it soon forgets the start from rest. */
void rl_damage_sense(rl_damage *damage, int64_t sample) {
    const double samples =
        rl_min(damage->options.ambient_steps / damage->options.interval, (double)sample / 4);
    rl_field_blend(&damage->ambient, &damage->plasma->velocity, 1 / rl_max(samples, 1));
    rl_halo_refresh(&damage->halo, &damage->ambient);
}

/* A batch is filled from consecutive runs, so that short runs do not waste its lanes. */
typedef struct {
    rl_damage_batch points;
    rl_node node[RL_BATCH];
} queue;

static int flush(const rl_damage *damage, double time, queue *q) {
    const rl_field state = damage->state;
    double *values = state.data;
    for (int k = 0; k < RL_DAMAGE_COMPONENTS; k++)
        for (int n = 0; n < q->points.count; n++)
            q->points.state[k][n] = values[rl_field_slot(&state, k, q->node[n])];
    rl_morphology_advance(&damage->options.model, damage->plasma->options.isa, time, &q->points);
    for (int k = 0; k < RL_DAMAGE_COMPONENTS; k++)
        for (int n = 0; n < q->points.count; n++)
            values[rl_field_slot(&state, k, q->node[n])] = q->points.state[k][n];
    q->points.count = 0;
    return q->points.unconverged;
}

static int deform_chunk(const rl_damage *damage, rl_chunk chunk, double time) {
    const double per_second = 1 / damage->options.time_step;
    int unconverged = 0;
    queue q;
    q.points.count = 0;
    for (int r = chunk.first_run; r < chunk.end_run; r++) {
        const rl_run *run = &damage->plasma->lattice->runs.items[r];
        rl_run_gradient gradient;
        rl_plasma_gradient(damage->plasma, &damage->ambient, run, &gradient);
        for (int i = 0, count; i < run->count; i += count) {
            const int filled = q.points.count;
            count = rl_imin(run->count - i, RL_BATCH - filled);
            for (int k = 0; k < 9; k++)
                for (int n = 0; n < count; n++)
                    q.points.gradient[k / 3][k % 3][filled + n] =
                        per_second * gradient.of[k / 3][k % 3][i + n];
            for (int n = 0; n < count; n++)
                q.node[filled + n] = rl_run_start(run) + i + n;
            q.points.count += count;
            if (q.points.count == RL_BATCH)
                unconverged += flush(damage, time, &q);
        }
    }
    return unconverged + (q.points.count > 0 ? flush(damage, time, &q) : 0);
}

void rl_damage_advance(rl_damage *damage, double steps) {
    const rl_lattice *lattice = damage->plasma->lattice;
    rl_transport(&damage->halo, damage->options.conditions, &damage->ambient, steps, &damage->state,
                 &damage->next);
    int64_t unconverged = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : unconverged) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        unconverged +=
            deform_chunk(damage, lattice->chunks.items[c], steps * damage->options.time_step);
    damage->unconverged = unconverged;
}
