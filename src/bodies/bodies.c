#include "bodies/bodies.h"

#include "bodies/film_flow.h"
#include "bodies/film_layout.h"
#include "bodies/links.h"
#include "bodies/placing.h"
#include "bodies/still_nodes.h"
#include "bodies/wetting.h"

/* Loads are summed in fixed point, to be the same on any number of ranks. The bound keeps a run
 * that is diverging from overflowing before it is stopped. */
static const double SUM_UNIT = 0x1p-32, LARGEST_SUM = 0x1p54;

static rl_status find_reach(rl_bodies *b) {
    const rl_lattice *lattice = b->plasma->lattice;
    RL_TRY(RL_NEW(b->reached, lattice->runs.count));
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int n = 0; n < run->count * b->set->count; n++) {
            const int i = n / b->set->count;
            if (rl_body_may_reach(b->set, n % b->set->count, rl_run_point(run, i)))
                b->reached[r] = (rl_span){b->reached[r].end ? b->reached[r].first : i, i + 1};
        }
    }
    return RL_OK;
}

static void lay_out_frame(const rl_plasma *plasma, const rl_body *body) {
    const rl_lattice *lattice = plasma->lattice;
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 point = rl_vec(run->x + i, run->y, run->z),
                          mode = rl_motion_mode(&body->motion, point);
            const double share = rl_frame_share(&body->motion, &body->zone, point);
            const rl_node node = rl_run_start(run) + i;
            rl_field_put(&plasma->frame, rl_field_slot(&plasma->frame, RL_FRAME_SHARE, node),
                         share);
            for (int k = 0; k < 3; k++) {
                const rl_vec3 step = rl_direction(2 * k + 1);
                const double slope =
                    (rl_frame_share(&body->motion, &body->zone, rl_add(point, step)) -
                     rl_frame_share(&body->motion, &body->zone, rl_sub(point, step))) /
                    2;
                rl_field_put(&plasma->frame, rl_field_slot(&plasma->frame, RL_FRAME_MODE + k, node),
                             mode.at[k]);
                rl_field_put(&plasma->frame,
                             rl_field_slot(&plasma->frame, RL_FRAME_SLOPE + k, node), slope);
            }
        }
}

static rl_status station_nodes(rl_bodies *b) {
    const rl_lattice *lattice = b->plasma->lattice;
    RL_TRY(rl_membrane_create(b->set->membrane, &b->membrane));
    RL_TRY(RL_NEW(b->stations, lattice->stored_nodes));
#pragma omp parallel for schedule(static, 64)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int i = b->reached[r].first; i < b->reached[r].end; i++)
            b->stations[rl_run_start(run) + i] =
                rl_membrane_station(b->set->membrane, rl_vec(run->x + i, run->y, run->z));
    }
    return RL_OK;
}

static rl_status allocate(rl_bodies *b, const rl_geometry *geometry) {
    const rl_lattice *lattice = b->plasma->lattice;
    const double spacing = lattice->grid.spacing;
    for (int n = 0; n < b->set->count; n++) {
        const rl_body *body = &b->set->each[n];
        if (!rl_body_is_elastic(b->set, n))
            RL_TRY(rl_distance_map_create(&body->solid, spacing / 2, RL_BODY_REACH * spacing,
                                          &b->maps[n]));
        if (body->motion.frozen) {
            RL_TRY(rl_field_create(lattice, RL_FRAME_COMPONENTS, b->plasma->options.precision,
                                   &b->plasma->frame));
            RL_TRY(rl_field_create(lattice, 1, b->plasma->options.precision, &b->plasma->crossing));
            b->plasma->frame_axis = body->motion.axis;
            lay_out_frame(b->plasma, body);
        }
    }
    RL_TRY(rl_field_create(lattice, 1, RL_SINGLE, &b->clearance));
    RL_TRY(rl_field_create(lattice, 1, RL_SINGLE, &b->before));
    for (size_t node = 0; node < lattice->stride; node++)
        ((float *)b->clearance.data)[node] = ((float *)b->before.data)[node] = (float)RL_BODY_REACH;
    RL_TRY(RL_NEW(b->nearest, lattice->stored_nodes));
    RL_TRY(RL_NEW(b->patches, lattice->chunks.count));
    RL_TRY(find_reach(b));
    for (size_t c = 0; c < lattice->chunks.count && b->plasma->options.wall_model; c++)
        RL_TRY(RL_NEW(b->patches[c].slipping, b->set->count));
    RL_TRY(rl_still_nodes_find(b));
    if (b->set->widest_film > 0)
        RL_TRY(rl_films_create(b, geometry));
    return b->set->membrane ? station_nodes(b) : RL_OK;
}

rl_status rl_bodies_create(rl_plasma *plasma, const rl_geometry *geometry, const rl_body_set *set,
                           rl_bodies **bodies) {
    const rl_comm *comm = &plasma->lattice->comm;
    RL_TRY(rl_agree(comm, RL_NEW(*bodies, 1)));
    **bodies = (rl_bodies){.plasma = plasma, .set = set};
    RL_TRY(rl_agree(comm, allocate(*bodies, geometry)));
    RL_TRY(rl_halo_create(plasma->lattice, RL_HALO_ALL, &(*bodies)->halo));
    return rl_bodies_restore(*bodies);
}

void rl_bodies_destroy(rl_bodies *bodies) {
    if (!bodies)
        return;
    for (int n = 0; n < bodies->set->count; n++)
        rl_distance_map_free(&bodies->maps[n]);
    for (size_t c = 0; bodies->patches && c < bodies->plasma->lattice->chunks.count; c++) {
        free(bodies->patches[c].links.items);
        free(bodies->patches[c].wet_links.items);
        free(bodies->patches[c].wet.items);
        for (int n = 0; bodies->patches[c].slipping && n < bodies->set->count; n++)
            rl_slip_patch_free(&bodies->patches[c].slipping[n]);
        free(bodies->patches[c].slipping);
    }
    rl_films_free(bodies);
    rl_membrane_free(&bodies->membrane);
    free(bodies->stations);
    rl_field_free(&bodies->clearance);
    rl_field_free(&bodies->before);
    rl_halo_free(&bodies->halo);
    free(bodies->nearest);
    free(bodies->reached);
    free(bodies->still);
    free(bodies->patches);
    free(bodies);
}

/* A placement stands for the middle of its interval, and a pace for that of the coming step. */
static void set_time(rl_bodies *b) {
    const int64_t step = b->plasma->state.steps, interval = b->set->interval;
    for (int n = 0; n < b->set->count; n++) {
        const rl_motion *motion = &b->set->each[n].motion;
        b->placed[n] =
            rl_motion_at(motion, (double)(step - step % interval) + (double)interval / 2);
        b->placed[n].pace = rl_motion_at(motion, (double)step + 0.5).pace;
        if (motion->frozen)
            b->plasma->frame_rate = b->placed[n].pace;
    }
}

rl_status rl_bodies_restore(rl_bodies *bodies) {
    set_time(bodies);
    return rl_agree(&bodies->plasma->lattice->comm, rl_bodies_place(bodies, false));
}

void rl_bodies_add_load(rl_bodies *b, int body, const rl_body_load *load) {
    for (int n = 0; n < RL_LOAD_VALUES; n++) {
        const int64_t value =
            llround(rl_clamp(((const double *)load)[n] / SUM_UNIT, -LARGEST_SUM, LARGEST_SUM));
#pragma omp atomic
        b->state[body].pending[n] += value;
    }
}

static void add_up_patches(rl_bodies *b) {
    rl_body_load loads[RL_MOST_BODIES] = {0};
    double leak = 0;
    for (const rl_body_patch *patch = b->patches;
         patch < b->patches + b->plasma->lattice->chunks.count; patch++) {
        leak += patch->leak;
        for (int n = 0; n < b->set->count * RL_LOAD_VALUES; n++)
            ((double *)loads)[n] += ((const double *)patch->loads)[n];
    }
    rl_plasma_add_surplus(b->plasma, leak);
    for (int n = 0; n < b->set->count; n++)
        rl_bodies_add_load(b, n, &loads[n]);
}

static rl_status move(rl_bodies *b) {
    const rl_body_set *set = b->set;
    bool any_moves = set->membrane;
    for (int n = 0; n < set->count; n++)
        any_moves = any_moves || (!set->each[n].motion.frozen && set->each[n].motion.rate != 0);
    if (set->membrane && !rl_membrane_place(&b->membrane,
                                            rl_motion_stroke(&set->each[set->elastic].motion,
                                                             (double)b->plasma->state.steps),
                                            set->interval / 2.0))
        return RL_ERROR(RL_DIVERGED, "the membrane bent by over half its radius, far beyond linear "
                                     "theory: make it stiffer or thicker, or lessen its load");
    return any_moves ? rl_agree(&b->plasma->lattice->comm, rl_bodies_place(b, true)) : RL_OK;
}

rl_status rl_bodies_step(rl_bodies *b) {
    rl_bodies_reflect(b);
    if (b->films.patches)
        rl_films_fill(b);
    if (b->set->membrane)
        rl_bodies_couple_membrane(b);
    if (b->films.patches)
        rl_films_flow(b);
    set_time(b);
    const rl_status status = b->plasma->state.steps % b->set->interval == 0 ? move(b) : RL_OK;
    add_up_patches(b);
    return status;
}

void rl_bodies_read(rl_bodies *b, int steps) {
    for (rl_body_state *state = b->state; state < b->state + b->set->count; state++) {
        MPI_Allreduce(MPI_IN_PLACE, state->pending, RL_LOAD_VALUES, MPI_INT64_T, MPI_SUM,
                      b->plasma->lattice->comm.mpi);
        for (int n = 0; n < RL_LOAD_VALUES; n++) {
            ((double *)&state->latest)[n] = (double)state->pending[n] * SUM_UNIT / steps;
            state->pending[n] = 0;
        }
    }
}

double rl_bodies_flux_correction(const rl_bodies *b) {
    const rl_lattice *lattice = b->plasma->lattice;
    const int along = lattice->grid.flow_axis;
    double flux = b->films.patches ? rl_films_flux(b, along) : 0;
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        rl_run_moments moments;
        bool known = false;
        for (int i = b->reached[r].first; i < b->reached[r].end; i++) {
            const rl_node node = rl_run_start(run) + i;
            const bool held = rl_films_hold(&b->films, node);
            if (!held && !rl_bodies_cover(b, node))
                continue;
            if (!known)
                rl_plasma_moments(b->plasma, run, &moments);
            known = true;
            flux += (held ? 0 : rl_bodies_velocity(b, node, rl_run_point(run, i)).at[along]) -
                    moments.velocity[along][i];
        }
    }
    return flux;
}
