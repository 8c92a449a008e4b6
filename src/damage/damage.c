#include "damage/damage.h"

#include "damage/load.h"
#include "damage/obstacles.h"

static void ambient_gradient(const rl_damage *damage, const rl_run *run,
                             rl_run_gradient *gradient) {
    rl_plasma_gradient(damage->plasma, &damage->ambient, damage->wall_share, run, gradient);
    if (damage->bodies)
        rl_obstacles_correct_gradient(damage, run, gradient);
}

static rl_status choose_load(rl_damage *damage) {
    const rl_plasma *plasma = damage->plasma;
    if (damage->options.fluidity == 0 && !rl_damage_has_unresolved_load(damage))
        return RL_OK;
    damage->load = plasma->options.coupled ? rl_tabulated_gradient : rl_load_of_continuum;
    if (!plasma->options.coupled)
        return RL_OK;
    RL_TRY(rl_field_create(plasma->lattice, RL_STRESS_COMPONENTS, plasma->options.precision,
                           &damage->stress));
    return rl_field_create(plasma->lattice, RL_GRADIENT_COMPONENTS, plasma->options.precision,
                           &damage->tabulated);
}

static rl_status allocate(rl_damage *damage) {
    const rl_lattice *lattice = damage->plasma->lattice;
    RL_TRY(rl_field_create(lattice, rl_component_count(&damage->options.model), RL_DOUBLE,
                           &damage->state));
    for (int c = 0; c < damage->state.components; c++)
        for (rl_node node = 0; node < lattice->stored_nodes && damage->options.fresh[c] != 0;
             node++)
            rl_field_put(&damage->state, rl_field_slot(&damage->state, c, node),
                         damage->options.fresh[c]);
    RL_TRY(rl_field_create(lattice, 3, damage->plasma->options.precision, &damage->ambient));
    RL_TRY(rl_face_flows_create(lattice, damage->ambient.precision, &damage->flows));
    RL_TRY(choose_load(damage));
    if (damage->bodies)
        RL_TRY(RL_NEW(damage->closed_by_walls, lattice->stored_nodes));
    damage->carrier = damage->ambient;
    return damage->plasma->frame.data
               ? rl_field_create(lattice, 3, damage->plasma->options.precision, &damage->carrier)
               : RL_OK;
}

rl_status rl_damage_create(rl_plasma *plasma, const rl_bodies *bodies,
                           const rl_damage_options *options, rl_damage **damage) {
    rl_status status = RL_NEW(*damage, 1);
    if (status == RL_OK) {
        **damage = (rl_damage){.plasma = plasma,
                               .options = *options,
                               .wall_share = 1,
                               .gradient = ambient_gradient,
                               .bodies = bodies};
        status = allocate(*damage);
    }
    RL_TRY(rl_agree(&plasma->lattice->comm, status));
    RL_TRY(rl_transport_create(plasma->lattice, plasma->options.isa, &plasma->velocity,
                               options->conditions, &(*damage)->transport));
    if (bodies)
        memcpy((*damage)->closed_by_walls, (*damage)->transport.closed,
               (size_t)plasma->lattice->stored_nodes);
    return RL_OK;
}

void rl_damage_destroy(rl_damage *damage) {
    if (!damage)
        return;
    rl_field_free(&damage->state);
    if (damage->carrier.data != damage->ambient.data)
        rl_field_free(&damage->carrier);
    rl_field_free(&damage->ambient);
    rl_field_free(&damage->stress);
    rl_field_free(&damage->tabulated);
    rl_face_flows_free(&damage->flows);
    free(damage->closed_by_walls);
    rl_transport_free(&damage->transport);
    free(damage);
}

void rl_damage_sense(rl_damage *damage, double samples) {
    rl_plasma_expect(damage->plasma, RL_HOLDS_VELOCITY, "the damage field");
    rl_field_blend(&damage->ambient, &damage->plasma->velocity, 1 / rl_max(samples, 1));
    damage->wall_share += (damage->plasma->wall_share - damage->wall_share) / rl_max(samples, 1);
    rl_damage_take_flow(damage);
}

void rl_damage_take_flow(rl_damage *damage) {
    if (damage->bodies)
        rl_obstacles_mark(damage);
    rl_halo_refresh(&damage->transport.halo, &damage->ambient);
    if (!damage->plasma->frame.data)
        return;
#pragma omp parallel for schedule(static)
    for (rl_node node = 0; node < damage->plasma->lattice->stored_nodes; node++) {
        const rl_vec3 relative = rl_sub(rl_field_vector(&damage->ambient, node),
                                        rl_plasma_frame_velocity(damage->plasma, node));
        for (int k = 0; k < 3; k++)
            rl_field_put(&damage->carrier, rl_field_slot(&damage->carrier, k, node),
                         relative.at[k]);
    }
    rl_halo_refresh(&damage->transport.halo, &damage->carrier);
}

/* A batch is filled from consecutive runs, so that short runs do not waste its lanes. */
typedef struct {
    rl_damage_batch points;
    struct {
        rl_node node;
        int lane, count;
    } pieces[RL_BATCH];
    int piece_count;
} queue;

static int flush(const rl_damage *damage, queue *q) {
    const rl_field *state = &damage->state;
    for (int c = 0; c < state->components; c++)
        for (int p = 0; p < q->piece_count; p++)
            memcpy(&q->points.state[c][q->pieces[p].lane],
                   (const double *)state->data + rl_field_slot(state, c, q->pieces[p].node),
                   (size_t)q->pieces[p].count * sizeof(double));
    rl_morphology_advance(&damage->options.model, damage->plasma->options.isa,
                          damage->plasma->options.precision, &q->points);
    for (int c = 0; c < state->components; c++)
        for (int p = 0; p < q->piece_count; p++)
            memcpy((double *)state->data + rl_field_slot(state, c, q->pieces[p].node),
                   &q->points.state[c][q->pieces[p].lane],
                   (size_t)q->pieces[p].count * sizeof(double));
    q->points.count = q->piece_count = 0;
    return q->points.unconverged;
}

static int react_on_chunk(const rl_damage *damage, rl_chunk chunk, double time) {
    const double per_second = 1 / damage->options.time_step;
    int unconverged = 0;
    queue q;
    q.points.count = q.piece_count = 0;
    for (int n = 0; n < RL_BATCH; n++)
        q.points.time[n] = time;
    for (int r = chunk.first_run; r < chunk.end_run; r++) {
        const rl_run *run = &damage->plasma->lattice->runs.items[r];
        rl_run_gradient gradient;
        rl_damage_load(damage, run, &gradient);
        for (int i = 0, count; i < run->count; i += count) {
            const int lane = q.points.count;
            count = rl_imin(run->count - i, RL_BATCH - lane);
            for (int k = 0; k < 9; k++)
                for (int n = 0; n < count; n++)
                    q.points.gradient[k / 3][k % 3][lane + n] =
                        per_second * gradient.of[k / 3][k % 3][i + n];
            for (int n = 0; damage->options.model.in_frame && n < count; n++)
                q.points.frame[lane + n] = rl_scale(
                    per_second, rl_plasma_frame_spin(damage->plasma, rl_run_start(run) + i + n));
            q.pieces[q.piece_count].node = rl_run_start(run) + i;
            q.pieces[q.piece_count].lane = lane;
            q.pieces[q.piece_count++].count = count;
            q.points.count += count;
            if (q.points.count == RL_BATCH)
                unconverged += flush(damage, &q);
        }
    }
    return unconverged + (q.points.count > 0 ? flush(damage, &q) : 0);
}

void rl_damage_react(rl_damage *damage, double time) {
    const rl_lattice *lattice = damage->plasma->lattice;
    int64_t unconverged = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : unconverged) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        unconverged += react_on_chunk(damage, lattice->chunks.items[c], time);
    damage->unconverged = unconverged;
}

static void convert_shapes(const rl_damage *damage, bool to_carried) {
    const rl_lattice *lattice = damage->plasma->lattice;
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
    for (size_t r = 0; r < lattice->runs.count; r++)
        for (int c = 0; rl_is_shape(c); c++) {
            const rl_run *run = &lattice->runs.items[r];
            double *values =
                (double *)damage->state.data + rl_field_slot(&damage->state, c, rl_run_start(run));
            for (int i = 0; i < run->count; i++)
                values[i] =
                    to_carried ? rl_shape_as_carried(values[i]) : rl_shape_from_carried(values[i]);
        }
}

static void advect(const rl_damage *damage, double steps, bool reversed) {
    double inflow[RL_MOST_COMPONENTS];
    for (int c = 0; c < damage->state.components; c++)
        inflow[c] = rl_is_shape(c) ? rl_shape_as_carried(damage->options.fresh[c])
                                   : damage->options.fresh[c];
    convert_shapes(damage, true);
    rl_transport_advect(&damage->transport, &damage->flows.through, steps, reversed, inflow,
                        &damage->state);
    convert_shapes(damage, false);
}

void rl_damage_advance(rl_damage *damage, double steps, int64_t turn) {
    damage->plasma->buffer_role = RL_HOLDS_SCRATCH;
    const rl_balancing balancing = {
        .transport = &damage->transport, .velocity = &damage->carrier, .flows = &damage->flows};
    /* A potential cannot keep up with a body that moves. In a rotary pump it would cut the time of
     * residence by a third. */
    if (damage->options.bodies_move)
        rl_face_flows_find(&balancing);
    else
        rl_face_flows_balance(&balancing);
    advect(damage, steps, turn % 2);
    rl_damage_react(damage, steps * damage->options.time_step);
    if (damage->bodies)
        rl_obstacles_extend(damage);
}
