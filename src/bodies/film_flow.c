#include "bodies/film_flow.h"

#include "base/parallel.h"
#include "bodies/film_plasma.h"

/* The inertia of a parabolic profile, over that of a plug with the same flow. */
static const double PROFILE_INERTIA = 1.2;

/* The pressure leads the density by this share of a step, which damps sound in the smallest cells.
 */
static const double BULK_VISCOSITY = 0.3;

typedef struct {
    const rl_bodies *bodies;
    void (*work)(const rl_bodies *, size_t chunk);
} patch_work;

static void work_on_patches(void *context, size_t first, size_t end) {
    const patch_work *w = context;
    for (size_t c = first; c < end; c++)
        if (w->bodies->films.patches[c].sites.count > 0)
            w->work(w->bodies, c);
}

void rl_films_each_patch(const rl_bodies *b, void (*work)(const rl_bodies *, size_t chunk)) {
    const size_t chunks = b->plasma->lattice->chunks.count;
    rl_parallel_for(chunks, rl_body_grain(chunks), work_on_patches, &(patch_work){b, work});
}

static void advance_node(const rl_films *films, const rl_film_node *at) {
    for (int c = 0; c < RL_FILM_COMPONENTS; c++)
        rl_film_set(films, c, at->node, at->next[c]);
}

static void advance_patch(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (size_t n = 0; n < patch->cells.count; n++)
        advance_node(&b->films, &patch->cells.items[n].at);
    for (size_t n = 0; n < patch->shore.count; n++)
        advance_node(&b->films, &patch->shore.items[n].at);
}

void rl_films_advance_state(const rl_bodies *b) {
    rl_films_each_patch(b, advance_patch);
    rl_halo_refresh(&b->halo, &b->films.state);
}

/* `slip` is the speed of the fluid past a side. Above a Reynolds number of
 * about 2000, the friction is Blasius's (Hirs 1973). */
static double viscosity_in(const rl_plasma *plasma, double width, double slip) {
    const double blasius_over_laminar = 0.079 / 24, transition = 2000;
    const rl_rheology *rheology = &plasma->options.rheology;
    const double viscosity =
                     rl_viscosity_of_tau(plasma->options.tau) *
                     (rheology->model == RL_NEWTONIAN ? 1
                                                      : rl_thickening(rheology, 4 * slip / width)),
                 reynolds = 2 * width * slip / viscosity;
    return reynolds < transition
               ? viscosity
               : viscosity * rl_max(1, blasius_over_laminar * sqrt(reynolds * sqrt(reynolds)));
}

static void fill_patch(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (rl_film_cell *cell = patch->cells.items; cell < patch->cells.items + patch->cells.count;
         cell++) {
        const rl_film_node *at = &cell->at;
        double inflow = rl_film_inflow(b, at, &cell->velocity);
        for (int side = 0; side < 2; side++)
            inflow -= rl_side_pace(b, cell->gap.sides[side], at->node) * cell->swept[side];
        const double rise = inflow / cell->capacity;
        rl_film_set(&b->films, RL_FILM_DENSITY, at->node,
                    rl_film_value(&b->films, RL_FILM_DENSITY, at->node) + rise +
                        BULK_VISCOSITY * (rise - rl_film_value(&b->films, RL_FILM_RISE, at->node)));
        rl_film_set(&b->films, RL_FILM_RISE, at->node, rise);
    }
}

void rl_films_fill(const rl_bodies *b) {
    rl_films_each_patch(b, fill_patch);
}

/* Of the pressure, and of the shear of a parabolic profile. It acts at the gap's middle, where the
 * sides' sliding is taken, so that a curved gap has the right torque. */
static rl_vec3 force_on(const rl_bodies *b, const rl_film_cell *cell, int side) {
    const rl_slab *gap = &cell->gap;
    const double pace = rl_side_pace(b, gap->sides[side], cell->at.node),
                 opposite = rl_side_pace(b, gap->sides[1 - side], cell->at.node),
                 area = rl_norm(cell->area[side]);
    const rl_vec3 mean = rl_add_scaled(rl_scale(pace / 2, cell->mode[side]), opposite / 2,
                                       cell->mode[1 - side]),
                  bulge = rl_across(rl_sub(cell->velocity, mean), gap->normal),
                  sliding = rl_across(rl_add_scaled(rl_scale(opposite, cell->middle_mode[1 - side]),
                                                    -pace, cell->middle_mode[side]),
                                      gap->normal);
    const double viscosity =
        viscosity_in(b->plasma, gap->width, rl_norm(bulge) + rl_norm(sliding) / 2);
    const rl_vec3 shear = rl_add_scaled(rl_scale(6 * area, bulge),
                                        (area + rl_norm(cell->area[1 - side])) / 2, sliding);
    return rl_add_scaled(
        rl_scale(rl_film_value(&b->films, RL_FILM_DENSITY, cell->at.node) / 3, cell->area[side]),
        viscosity / gap->width, shear);
}

void rl_films_push(const rl_bodies *b, rl_push *pushes) {
    for (const rl_film_patch *patch = b->films.patches;
         patch < b->films.patches + b->plasma->lattice->chunks.count; patch++)
        for (const rl_film_cell *cell = patch->cells.items;
             cell < patch->cells.items + patch->cells.count; cell++)
            for (int side = 0; side < 2; side++)
                if (rl_body_is_elastic(b->set, cell->gap.sides[side]))
                    rl_push_add(pushes, &b->stations[cell->at.node].foot,
                                (rl_push){rl_dot(force_on(b, cell, side), cell->mode[side]),
                                          rl_square(cell->swept[side]) / (3 * cell->capacity)});
}

/* The membrane has changed its speed since the cell was filled. What a plunger displaces is no
 * leak, as on its links. */
static void load_side(const rl_bodies *b, const rl_film_cell *cell, int side,
                      rl_body_patch *patch) {
    const rl_node node = cell->at.node;
    const int body = cell->gap.sides[side];
    const rl_motion *motion = &b->set->each[body].motion;
    const bool elastic = rl_body_is_elastic(b->set, body);
    const double pace = rl_side_pace(b, body, node);
    if (elastic)
        rl_film_set(&b->films, RL_FILM_DENSITY, node,
                    rl_film_value(&b->films, RL_FILM_DENSITY, node) -
                        rl_foot_value(&b->stations[node].foot, b->membrane.gain) *
                            cell->swept[side] / cell->capacity);
    if (elastic || motion->turns)
        patch->leak -= pace * cell->swept[side];
    const rl_vec3 point =
        rl_run_point(&b->plasma->lattice->runs.items[cell->at.run], cell->at.offset);
    rl_film_load(b, &cell->at, body, force_on(b, cell, side), rl_slab_point(&cell->gap, 0.5, point),
                 patch);
}

static void exchange_patch(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (const rl_film_cell *cell = patch->cells.items;
         cell < patch->cells.items + patch->cells.count; cell++)
        for (int side = 0; side < 2; side++)
            if (cell->gap.sides[side] != RL_VESSEL)
                load_side(b, cell, side, &b->patches[chunk]);
    rl_shore_exchange(b, chunk);
}

static double velocity_or(const rl_films *films, int axis, rl_node node, double otherwise) {
    const double value = rl_film_value(films, RL_FILM_VELOCITY + axis, node);
    return rl_film_has(value) ? value : otherwise;
}

/* A face's velocity relaxes towards others: the sum of the rates, and of each times its velocity.
 */
typedef struct {
    double rate, pull;
} relaxation;

static void relax(relaxation *r, double rate, double velocity) {
    r->rate += rate;
    r->pull += rate * velocity;
}

/* Upwind. Along the face's own axis it is the change of u^2 / 2, which keeps Bernoulli's law at a
 * sudden entrance. `own` is the velocity in the node; what the shore has across the face is not the
 * film's. */
static relaxation advection(const rl_films *films, const rl_run *run, const rl_film_node *at,
                            int axis, rl_vec3 own, bool is_shore) {
    const double u = rl_film_value(films, RL_FILM_VELOCITY + axis, at->node);
    const double upwind =
        is_shore && u > 0
            ? own.at[axis]
            : velocity_or(films, axis, rl_run_neighbour(run, 2 * axis + 1 + (u > 0)) + at->offset,
                          u);
    relaxation sum = {0};
    relax(&sum, (fabs(u) + (u * upwind > 0 ? fabs(upwind) : 0)) / 2, upwind);
    for (int k = 0; k < 3; k++)
        if (k != axis && !is_shore) {
            const rl_node from = rl_run_neighbour(run, 2 * k + 1 + (own.at[k] > 0)) + at->offset;
            relax(&sum, fabs(own.at[k]), velocity_or(films, axis, from, u));
        }
    return sum;
}

/* Friction and advection are implicit, so no gap is too narrow and no jet too fast. */
static void accelerate(const rl_bodies *b, rl_film_node *at, rl_vec3 own, bool is_shore) {
    const rl_films *films = &b->films;
    const rl_run *run = &b->plasma->lattice->runs.items[at->run];
    const double density = rl_film_value(films, RL_FILM_DENSITY, at->node);
    at->next[RL_FILM_DENSITY] = density;
    at->next[RL_FILM_RISE] = rl_film_value(films, RL_FILM_RISE, at->node);
    for (int k = 0; k < 3; k++) {
        const rl_film_face *face = &at->faces[k];
        if (at->aperture[k][0] == 0) {
            at->next[RL_FILM_VELOCITY + k] = is_shore ? own.at[k] : RL_NO_FILM;
            continue;
        }
        const double u = rl_film_value(films, RL_FILM_VELOCITY + k, at->node),
                     first = rl_side_pace(b, face->sides[0], at->node) * face->mode[0],
                     second = rl_side_pace(b, face->sides[1], at->node) * face->mode[1],
                     across = rl_dot(own, own) - rl_square(own.at[k]),
                     slip = sqrt(rl_max(rl_square(u - first), rl_square(u - second)) + across),
                     drag = face->friction * viscosity_in(b->plasma, face->width, slip),
                     rise = rl_film_value(films, RL_FILM_DENSITY,
                                          rl_run_neighbour(run, 2 * k + 1) + at->offset) -
                            density;
        relaxation r = advection(films, run, at, k, own, is_shore);
        relax(&r, drag, (first + second) / 2);
        relax(&r, PROFILE_INERTIA, u);
        at->next[RL_FILM_VELOCITY + k] = (r.pull - rise / 3 + b->plasma->body_force.at[k]) / r.rate;
    }
}

static void accelerate_patch(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (size_t n = 0; n < patch->cells.count; n++)
        accelerate(b, &patch->cells.items[n].at, patch->cells.items[n].velocity, false);
    for (size_t n = 0; n < patch->shore.count; n++)
        accelerate(b, &patch->shore.items[n].at, patch->shore.items[n].velocity, true);
    rl_films_show(b, chunk);
}

void rl_films_flow(const rl_bodies *b) {
    const rl_field density = rl_field_component(&b->films.state, RL_FILM_DENSITY);
    rl_films_each_patch(b, exchange_patch);
    rl_halo_refresh(&b->halo, &density);
    rl_films_each_patch(b, accelerate_patch);
    rl_films_advance_state(b);
}

static double flux_through(const rl_films *films, const rl_film_node *at, int axis) {
    return at->aperture[axis][0] * velocity_or(films, axis, at->node, 0);
}

double rl_films_flux(const rl_bodies *b, int axis) {
    double flux = 0;
    for (const rl_film_patch *patch = b->films.patches;
         patch < b->films.patches + b->plasma->lattice->chunks.count; patch++)
        for (const rl_film_cell *cell = patch->cells.items;
             cell < patch->cells.items + patch->cells.count; cell++) {
            const rl_node node = cell->at.node;
            flux += flux_through(&b->films, &cell->at, axis);
            if (rl_bodies_cover(b, node))
                flux += rl_side_pace(b, b->nearest[node], node) *
                        cell->mode[cell->gap.sides[1] == b->nearest[node]].at[axis];
        }
    return flux;
}
