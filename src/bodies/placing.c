#include "bodies/placing.h"

#include "base/parallel.h"
#include "bodies/film_layout.h"
#include "bodies/layers.h"
#include "bodies/links.h"
#include "bodies/still_nodes.h"

/* In nodes: a node farther than the longest link from a body has no link into it. The distance to
 * the membrane is along its axis, and so is longer where it slopes. */
static const float LONGEST_LINK = 1.5F, LONGEST_WET_LINK = 2.4F;

static inline void keep_nearer(const rl_bodies *b, rl_node node, int body, float distance) {
    float *clearance = (float *)b->clearance.data + node;
    if (body > 0 && distance >= *clearance)
        return;
    *clearance = distance;
    if (b->set->count > 1)
        b->nearest[node] = (uint8_t)body;
}

static void measure_to_membrane(const rl_bodies *b, size_t r, int body) {
    const rl_node start = rl_run_start(&b->plasma->lattice->runs.items[r]);
    for (rl_node node = start + b->reached[r].first; node < start + b->reached[r].end; node++)
        keep_nearer(
            b, node, body,
            (float)rl_min(rl_membrane_distance(&b->membrane, &b->stations[node]), RL_BODY_REACH));
}

typedef struct {
    const rl_bodies *bodies;
    bool moved;
} placing;

/* Of the nodes that are still, or of the others. */
static void measure_run(const rl_bodies *b, size_t r, int body, const rl_placement *placed,
                        bool still) {
    const rl_run *run = &b->plasma->lattice->runs.items[r];
    const rl_grid *grid = &b->plasma->lattice->grid;
    const rl_distance_map map = b->maps[body];
    /* From x = 0, so that a node's place does not depend on where its run begins. */
    const rl_vec3 start = rl_scale(
                      map.per_step,
                      rl_sub(rl_grid_position(grid, rl_unplaced(placed, rl_vec(0, run->y, run->z))),
                             map.origin)),
                  step = rl_scale(map.per_step * grid->spacing,
                                  rl_apply(&placed->axes, rl_vec(1, 0, 0)));
    const double per_length = 1 / grid->spacing;
    for (int i = b->reached[r].first, end = b->reached[r].end; i < end; i++)
        if (rl_node_is_still(b, rl_run_start(run) + i) == still)
            keep_nearer(b, rl_run_start(run) + i, body,
                        (float)(per_length *
                                rl_distance_map_at(&map, rl_add_scaled(start, run->x + i, step))));
}

static void measure_to_body(const placing *p, size_t r, int body) {
    const rl_bodies *b = p->bodies;
    if (rl_body_is_elastic(b->set, body)) {
        measure_to_membrane(b, r, body);
        return;
    }
    measure_run(b, r, body, &b->placed[body], false);
    if (b->still && !p->moved) {
        const rl_placement as_drawn = rl_motion_at(&b->set->each[body].motion, 0);
        measure_run(b, r, body, &as_drawn, true);
    }
}

static void measure_chunks(void *context, size_t first, size_t end) {
    const placing *p = context;
    const rl_bodies *b = p->bodies;
    for (size_t c = first; c < end; c++) {
        const rl_chunk chunk = b->plasma->lattice->chunks.items[c];
        if (p->moved && !b->patches[c].changes)
            continue;
        for (size_t r = (size_t)chunk.first_run; r < (size_t)chunk.end_run; r++)
            for (int body = 0; b->reached[r].end > 0 && body < b->set->count; body++)
                measure_to_body(p, r, body);
    }
}

static double density_of(const rl_plasma *plasma, const rl_run *run, int offset) {
    double density = 0;
    for (int q = 0; q < RL_Q; q++)
        density +=
            rl_field_at(&plasma->populations, rl_plasma_slot(plasma, run, q) + (size_t)offset);
    return density;
}

/* What came from the fluid stays, and gives the density. The rest is the equilibrium of that at the
 * body's velocity. */
static void fill_node(const rl_bodies *b, const rl_run *run, int offset) {
    const rl_plasma *plasma = b->plasma;
    const rl_vec3 u =
        rl_bodies_velocity(b, rl_run_start(run) + offset, rl_vec(run->x + offset, run->y, run->z));
    double moving[RL_Q], excess = 0, weight = 0;
    bool arrived[RL_Q];
    for (int q = 0; q < RL_Q; q++) {
        const rl_node from = rl_run_neighbour(run, rl_opposite(q)) + offset;
        moving[q] = rl_plasma_equilibrium(plasma, q, 0, u);
        arrived[q] = !rl_lattice_is_cut(plasma->lattice, run, offset, rl_opposite(q)) &&
                     ((const float *)b->before.data)[from] >= 0;
        excess += arrived[q] ? rl_field_at(&plasma->populations,
                                           rl_plasma_slot(plasma, run, q) + (size_t)offset) -
                                   moving[q]
                             : 0;
        weight += arrived[q] ? rl_weight(q) : 0;
    }
    for (int q = 0; q < RL_Q; q++)
        if (!arrived[q])
            rl_field_put(&plasma->populations, rl_plasma_slot(plasma, run, q) + (size_t)offset,
                         moving[q] + (weight > 0 ? rl_weight(q) * excess / weight : 0));
}

/* `builders` are null without the wall model. */
static rl_status link_run(const placing *p, size_t r, rl_body_patch *patch,
                          rl_slip_builder *builders) {
    const rl_bodies *b = p->bodies;
    const rl_run *run = &b->plasma->lattice->runs.items[r];
    const float *now = (const float *)b->clearance.data + rl_run_start(run),
                *before = (const float *)b->before.data + rl_run_start(run);
    for (int i = b->reached[r].first, end = b->reached[r].end; i < end; i++) {
        const bool held = rl_films_hold(&b->films, rl_run_start(run) + i);
        if (p->moved && (now[i] < 0) != (before[i] < 0)) {
            if (before[i] < 0)
                fill_node(b, run, i);
            if (!held)
                patch->leak += (before[i] < 0 ? 1 : -1) * density_of(b->plasma, run, i);
        }
        if (builders)
            rl_body_layers_unline(b, rl_run_start(run) + i);
        if (held || now[i] < 0 || now[i] >= (b->set->membrane ? LONGEST_WET_LINK : LONGEST_LINK))
            continue;
        const int body = b->nearest[rl_run_start(run) + i];
        RL_TRY(builders && !rl_body_is_elastic(b->set, body)
                   ? rl_body_layers_add(b, run, i, &builders[body])
                   : rl_bodies_link_node(b, run, i, patch));
    }
    return RL_OK;
}

static rl_status link_chunk(const placing *p, rl_chunk chunk, rl_body_patch *patch) {
    const int modelled = patch->slipping ? p->bodies->set->count : 0;
    rl_slip_builder builders[RL_MOST_BODIES];
    patch->links.count = patch->wet_links.count = patch->wet.count = 0;
    for (int n = 0; n < modelled; n++)
        builders[n] = rl_slip_begin(p->bodies->plasma, &patch->slipping[n]);
    for (size_t r = (size_t)chunk.first_run; r < (size_t)chunk.end_run; r++)
        RL_TRY(link_run(p, r, patch, modelled ? builders : NULL));
    for (int n = 0; n < modelled; n++) {
        RL_TRY(rl_slip_end(&builders[n]));
        if (!patch->changes)
            rl_slip_shrink(&patch->slipping[n]);
    }
    return RL_OK;
}

static void link_chunks(void *context, size_t first, size_t end) {
    const placing *p = context;
    for (size_t c = first; c < end; c++) {
        rl_body_patch *patch = &p->bodies->patches[c];
        if (!patch->failed && (patch->changes || !p->moved))
            patch->failed =
                link_chunk(p, p->bodies->plasma->lattice->chunks.items[c], patch) != RL_OK;
    }
}

rl_status rl_bodies_place(rl_bodies *bodies, bool moved) {
    const size_t chunks = bodies->plasma->lattice->chunks.count, grain = rl_body_grain(chunks);
    const rl_field spare = bodies->before;
    bodies->before = bodies->clearance;
    bodies->clearance = spare;
    rl_parallel_for(chunks, grain, measure_chunks, &(placing){bodies, moved});
    rl_halo_refresh(&bodies->halo, &bodies->clearance);
    if (bodies->still && !moved)
        memcpy(bodies->before.data, bodies->clearance.data, bodies->before.stride * sizeof(float));
    if (bodies->films.patches)
        rl_films_place(bodies);
    rl_parallel_for(chunks, grain, link_chunks, &(placing){bodies, moved});
    for (size_t c = 0; c < chunks; c++)
        if (bodies->patches[c].failed)
            return RL_ERROR(RL_FAILED, "out of memory while moving the bodies");
    return RL_OK;
}
