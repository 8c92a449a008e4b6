#include "damage/face_flows.h"

#include "damage/face_lanes.h"

static const double DAMPING = 0.85;

/* The potential loses this share of itself in a round. What the openings leave unbalanced would
 * otherwise make it grow without end. */
static const double FADING = 0.002;

static rl_real *values_of(const rl_field *field, int component) {
    return (rl_real *)field->data + rl_field_slot(field, component, 0);
}

static void find_flows(const rl_balancing *b, rl_chunk chunk) {
    const rl_transport *t = b->transport;
    const rl_real *potential = b->flows->potential.data;
    const unsigned mode = rl_flush_denormals();
    for (int axis = 0; axis < 3; axis++) {
        const rl_real *u = values_of(b->velocity, axis);
        rl_real *through = values_of(&b->flows->through, axis);
        for (const rl_run *run = t->lattice->runs.items + chunk.first_run;
             run < t->lattice->runs.items + chunk.end_run; run++)
            for (int i = 0, count = run->count; i < count; i += RL_LANES) {
                const ptrdiff_t here = rl_run_start(run) + i,
                                ahead = rl_run_neighbour(run, 2 * axis + 1) + i;
                const rl_pack flow = (rl_load(u + here) + rl_load(u + ahead)) / 2 +
                                     (rl_load(potential + here) - rl_load(potential + ahead));
                rl_store_some(through + here,
                              rl_where(rl_open_lanes(t->closed + here, 1 << 2 * axis), flow),
                              rl_imin(count - i, RL_LANES));
            }
    }
    rl_restore_denormals(mode);
}

static void improve_potential(const rl_balancing *b, rl_chunk chunk) {
    const rl_transport *t = b->transport;
    rl_real *potential = b->flows->potential.data;
    const unsigned mode = rl_flush_denormals();
    for (const rl_run *run = t->lattice->runs.items + chunk.first_run;
         run < t->lattice->runs.items + chunk.end_run; run++)
        for (int i = 0, count = run->count; i < count; i += RL_LANES) {
            const ptrdiff_t here = rl_run_start(run) + i;
            const int lanes = rl_imin(count - i, RL_LANES);
            rl_pack excess = {0};
            RL_UNROLL
            for (int axis = 0; axis < 3; axis++) {
                const rl_real *through = values_of(&b->flows->through, axis);
                excess += rl_load(through + here) -
                          rl_load(through + rl_run_neighbour(run, 2 * axis + 2) + i);
            }
            if (b->excess)
                rl_store_some(values_of(b->excess, 0) + here, excess, lanes);
            rl_store_some(potential + here,
                          (rl_real)(1 - FADING) * rl_load_some(potential + here, lanes) -
                              (rl_real)(DAMPING / RL_FACES) * excess,
                          lanes);
        }
    rl_restore_denormals(mode);
}

const rl_face_flow_kernels RL_KERNEL(rl_face_flow_kernel) = {find_flows, improve_potential};
