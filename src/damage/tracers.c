#include "damage/tracers.h"

#include "base/random.h"

enum { FLOW_COMPONENTS = 12, MOST_MOVES = 40000, MOST_DRAWS = 1000000 };

/* In nodes, and as a strain. */
static const double LONGEST_MOVE = 0.4, LARGEST_STRAIN = 4, START_DEPTH = 0.5;

/* An interpolated flow is not quite along the wall, so tracers are kept this many nodes off it. */
static const double CLEARANCE = 0.1;

/* What has become of a tracer; an opening's number means that it has left by that. */
enum { MOVING = -2, ARRIVED = -3, ELSEWHERE = -4, LOST = -5 };

static const rl_lattice *lattice_of(const rl_tracers *t) {
    return t->damage->plasma->lattice;
}

/* In nodes, along an axis. The nearest node after it is a corner of the cell before. */
static const double LONGEST_JUMP = 0.45;

rl_status rl_tracers_create(const rl_damage *damage, const rl_geometry *geometry,
                            rl_tracers **tracers) {
    const rl_lattice *lattice = damage->plasma->lattice;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(*tracers, 1)));
    **tracers = (rl_tracers){damage, geometry};
    RL_TRY(rl_agree(&lattice->comm, rl_field_create(lattice, FLOW_COMPONENTS,
                                                    damage->ambient.precision, &(*tracers)->flow)));
    RL_TRY(rl_agree(&lattice->comm, rl_peers_find(lattice, 3, &(*tracers)->peers)));
    return rl_halo_create(lattice, RL_HALO_ALL, &(*tracers)->halo);
}

void rl_tracers_destroy(rl_tracers *tracers) {
    if (!tracers)
        return;
    rl_field_free(&tracers->flow);
    rl_halo_free(&tracers->halo);
    rl_peers_free(&tracers->peers);
    free(tracers->own.items);
    free(tracers->departed.items);
    free(tracers);
}

/* Point n of a sequence that fills the unit cube more evenly than chance would. */
static rl_vec3 even_point(int64_t n) {
    const double steps[] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    return rl_vec(fmod(0.5 + (double)n * steps[0], 1), fmod(0.5 + (double)n * steps[1], 1),
                  fmod(0.5 + (double)n * steps[2], 1));
}

/* Inlets are drawn by the area of the squares around them, so the density is the same on all. */
static bool draw_on_inlets(const rl_tracers *t, rl_vec3 unit, rl_tracer *tracer, rl_vec3 *point) {
    double total = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t o = 0; o < t->geometry->openings.count; o++) {
            const rl_cap *cap = &t->geometry->openings.items[o];
            const double area =
                t->damage->options.conditions[o].is_inlet ? rl_square(cap->extent) : 0;
            total += pass == 0 ? area : 0;
            if (pass == 0 || (unit.x -= area / total) >= 0)
                continue;
            const rl_mat3 frame = rl_cap_frame(cap);
            *point = rl_add_scaled(
                cap->centre, cap->extent,
                rl_apply_transposed(&frame, rl_vec(0, 2 * unit.y - 1, 2 * unit.z - 1)));
            *point = rl_add_scaled(
                *point, START_DEPTH * lattice_of(t)->grid.spacing - rl_cap_depth(cap, *point),
                cap->axis);
            tracer->carried.opening = (int64_t)o;
            tracer->carried.weight = NAN;
            return rl_cap_beside(cap, *point) < 0;
        }
    return false;
}

rl_status rl_tracers_release(rl_tracers *t, double count) {
    const rl_box *box = &t->geometry->box;
    RL_SCOPED_ROW rl_row row = {0};
    t->totals.due += count;
    for (int draws = 0; t->totals.due >= 1 && draws < MOST_DRAWS; draws++) {
        rl_tracer tracer = {{.id = t->totals.drawn++, .opening = RL_WALL, .weight = 1}};
        rl_vec3 point = even_point(tracer.carried.id);
        for (int k = 0; k < 3 && t->geometry->openings.count == 0; k++)
            point.at[k] = box->low.at[k] + point.at[k] * (box->high.at[k] - box->low.at[k]);
        bool inside = t->geometry->openings.count == 0 || draw_on_inlets(t, point, &tracer, &point);
        if (inside)
            RL_TRY(rl_geometry_contains(t->geometry, point, &row.crossings, &inside));
        tracer.position = rl_grid_coordinates(&lattice_of(t)->grid, point);
        const rl_bodies *bodies = t->damage->bodies;
        for (int b = 0; bodies && b < bodies->set->count; b++)
            inside = inside && rl_body_distance(bodies, b, &bodies->placed[b], tracer.position) > 0;
        if (!inside)
            continue;
        memcpy(tracer.carried.state, t->damage->options.fresh, sizeof tracer.carried.state);
        if (rl_imax(rl_lattice_owner_at(lattice_of(t), tracer.position), 0) ==
            lattice_of(t)->comm.rank)
            RL_TRY(RL_APPEND(t->own, tracer));
        t->totals.due--;
        draws = 0;
    }
    return RL_OK;
}

static void tabulate_flow(const rl_tracers *t) {
    const rl_lattice *lattice = lattice_of(t);
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        rl_run_gradient gradient;
        t->damage->gradient(t->damage, run, &gradient);
        for (int c = 0; c < FLOW_COMPONENTS; c++)
            for (int i = 0; i < run->count; i++)
                rl_field_put(&t->flow, rl_field_slot(&t->flow, c, rl_run_start(run) + i),
                             c < 3 ? rl_field_get(&t->damage->carrier, c, rl_run_start(run) + i)
                                   : gradient.of[c / 3 - 1][c % 3][i]);
    }
    rl_halo_refresh(&t->halo, &t->flow);
}

/* Sets the storage of the eight nodes around a position, if this rank owns one of them. */
static bool find_corners(const rl_lattice *lattice, const int low[3], rl_node corners[8]) {
    for (int own = 0; own < 8; own++) {
        const int x = rl_grid_wrap(&lattice->grid, 0, low[0] + own % 2);
        const rl_run *run, *end;
        for (rl_lattice_row(lattice, rl_grid_wrap(&lattice->grid, 1, low[1] + own / 2 % 2),
                            rl_grid_wrap(&lattice->grid, 2, low[2] + own / 4), &run, &end);
             run < end; run++) {
            if (x < run->x || x >= run->x + run->count)
                continue;
            for (int c = 0; c < 8; c++)
                corners[c] = run->beside[1 + c / 4 - own / 4][1 + c / 2 % 2 - own / 2 % 2] + x -
                             run->x + c % 2 - own % 2;
            return true;
        }
    }
    return false;
}

static rl_vec3 frame_spin_at(const rl_tracers *t, rl_vec3 position) {
    const rl_plasma *plasma = t->damage->plasma;
    const rl_body *body = plasma->frame.data ? t->damage->bodies->set->each : NULL;
    return rl_scale(body ? plasma->frame_rate * rl_frame_share(&body->motion, &body->zone, position)
                         : 0,
                    plasma->frame_axis);
}

/* Keeps a tracer off each body, where that was `ago` steps before now. */
static rl_vec3 clear_of_bodies(const rl_bodies *bodies, rl_vec3 position, double ago) {
    for (int b = 0; bodies && b < bodies->set->count; b++) {
        if (rl_body_distance(bodies, b, &bodies->placed[b], position) > RL_BODY_REACH - 0.5)
            continue;
        const rl_placement then =
            rl_motion_at(&bodies->set->each[b].motion, (double)bodies->plasma->state.steps - ago);
        const double distance = rl_body_distance(bodies, b, &then, position);
        rl_vec3 outward;
        for (int k = 0; k < 3; k++)
            outward.at[k] =
                distance < CLEARANCE
                    ? rl_body_distance(bodies, b, &then,
                                       rl_add_scaled(position, 0.05, rl_direction(2 * k + 1))) -
                          distance
                    : 0;
        position = rl_add_scaled(position, CLEARANCE - distance, rl_unit(outward));
    }
    return position;
}

/* Each fluid corner gives its velocity carried half the way by its gradient, which is exact for a
 * parabola; beside a wall, where some are missing, it is carried the whole way. */
static bool interpolate(const rl_tracers *t, rl_vec3 position, rl_vec3 *velocity, rl_mat3 *gradient,
                        rl_vec3 *nudge) {
    const int low[3] = {(int)floor(position.x), (int)floor(position.y), (int)floor(position.z)};
    rl_node corners[8];
    if (!find_corners(lattice_of(t), low, corners))
        return false;
    rl_vec3 sum = {{0}}, carried = {{0}};
    double total = 0, in_fluid = 0;
    int fluid = 0;
    *gradient = (rl_mat3){0};
    for (int c = 0; c < 8; c++) {
        if (lattice_of(t)->kind[corners[c]] == RL_SOLID)
            continue;
        const int corner[3] = {low[0] + c % 2, low[1] + c / 2 % 2, low[2] + c / 4};
        const rl_vec3 offset = rl_sub(position, rl_vec(corner[0], corner[1], corner[2]));
        const double weight =
            (1 - fabs(offset.x)) * (1 - fabs(offset.y)) * (1 - fabs(offset.z)) + 1e-12;
        /* A covered node has its body's velocity, and no gradient. */
        const double share = rl_bodies_cover(t->damage->bodies, corners[c]) ? 1e-9 : 1;
        in_fluid += share * weight;
        for (int k = 0; k < 3; k++) {
            const rl_field row = rl_field_component(&t->flow, 3 + 3 * k);
            const rl_vec3 slope = rl_field_vector(&row, corners[c]);
            gradient->row[k] = rl_add_scaled(gradient->row[k], weight, slope);
            carried.at[k] += weight * rl_dot(slope, offset);
        }
        sum = rl_add_scaled(sum, weight, rl_field_vector(&t->flow, corners[c]));

        total += weight;
        fluid++;
    }
    *velocity = rl_scale(1 / total, rl_add_scaled(sum, fluid == 8 ? 0.5 : 1, carried));
    for (int k = 0; k < 3; k++)
        gradient->row[k] = rl_scale(1 / in_fluid, gradient->row[k]);
    /* The speed rises away from the wall, which is as far off as the speed over that rise. */
    const rl_vec3 rise = rl_apply_transposed(gradient, sum);
    const double steepness = rl_norm(rise) + 1e-300, distance = rl_dot(*velocity, sum) / steepness;
    *nudge = rl_scale(fluid < 8 && rl_norm(frame_spin_at(t, position)) == 0
                          ? rl_clamp(CLEARANCE - distance, 0, CLEARANCE) / steepness
                          : 0,
                      rise);
    return true;
}

/* A random step, which depends on the tracer and the time alone. One towards a node that is not
 * fluid is not taken, so that an even spread stays even. */
static rl_vec3 wander(const rl_tracers *t, const rl_tracer *tracer, double steps) {
    const rl_vec3 at = tracer->position;
    const int low[3] = {(int)floor(at.x), (int)floor(at.y), (int)floor(at.z)};
    rl_random random =
        rl_random_stream(rl_hash((uint64_t)t->damage->plasma->state.steps,
                                 (uint64_t)llround(rl_min(tracer->steps_left, 1e12))),
                         (uint64_t)tracer->carried.id);
    rl_vec3 jump;
    int nearest = 0;
    for (int k = 0; k < 3; k++) {
        jump.at[k] =
            sqrt(6 * t->damage->options.dispersion * steps) * (2 * rl_random_uniform(&random) - 1);
        nearest |= (at.at[k] + jump.at[k] - low[k] > 0.5) << k;
    }
    rl_node corners[8];
    return find_corners(lattice_of(t), low, corners) &&
                   lattice_of(t)->kind[corners[nearest]] != RL_SOLID &&
                   !rl_bodies_cover(t->damage->bodies, corners[nearest])
               ? jump
               : rl_vec(0, 0, 0);
}

static int move(const rl_tracers *t, rl_tracer *tracer, rl_damage_queue *queue) {
    const rl_grid *grid = &lattice_of(t)->grid;
    const double time_step = t->damage->options.time_step;
    const int behind = rl_geometry_opening_behind(
        t->geometry, rl_grid_position(grid, tracer->position), grid->spacing);
    rl_vec3 u, nudge;
    rl_mat3 gradient;
    if (behind != RL_WALL)
        return behind;
    if (!interpolate(t, tracer->position, &u, &gradient, &nudge))
        return ELSEWHERE;
    if (isnan(tracer->carried.weight))
        tracer->carried.weight =
            rl_max(rl_dot(u, t->geometry->openings.items[tracer->carried.opening].axis), 0);
    if (tracer->carried.weight == 0)
        return LOST;
    if (tracer->steps_left <= 0)
        return ARRIVED;
    const rl_vec3 bend = rl_apply(&gradient, u);
    const double rate = rl_mat3_norm(&gradient), dispersion = t->damage->options.dispersion;
    const double steps =
        rl_min(rl_min(LONGEST_MOVE / rl_norm(u),
                      rl_min(0.3 * rl_norm(u) / rl_norm(bend), LARGEST_STRAIN / rate)),
               rl_min(rl_square(LONGEST_JUMP) / (6 * dispersion), tracer->steps_left));
    if (dispersion > 0)
        nudge = rl_add(nudge, wander(t, tracer, steps));
    queue->frame = rl_scale(1 / time_step, frame_spin_at(t, tracer->position));
    tracer->steps_left -= steps;
    const rl_vec3 next =
        rl_add_scaled(rl_add(tracer->position, nudge), steps, rl_add_scaled(u, steps / 2, bend));
    tracer->position =
        rl_grid_wrap_point(grid, clear_of_bodies(t->damage->bodies, next, tracer->steps_left));
    for (int k = 0; k < 3; k++)
        gradient.row[k] = rl_scale(1 / time_step, gradient.row[k]);
    rl_damage_queue_add(queue, &gradient, steps * time_step, tracer->carried.state);
    return MOVING;
}

/* Moves a group side by side, so that their shapes are advanced in one batch. */
static void move_all(const rl_tracers *t, size_t first, int *fates) {
#pragma omp parallel for schedule(dynamic)
    for (size_t group = first; group < t->own.count; group += RL_BATCH) {
        rl_damage_queue queue = {&t->damage->options.model, t->damage->plasma->options.isa};
        const size_t end = group + RL_BATCH < t->own.count ? group + RL_BATCH : t->own.count;
        for (size_t i = group; i < end; i++)
            fates[i - first] = MOVING;
        for (int moves = 0, moving = 1; moving > 0; moves++) {
            moving = 0;
            for (size_t i = group; i < end; i++) {
                if (fates[i - first] == MOVING)
                    fates[i - first] =
                        moves < MOST_MOVES ? move(t, &t->own.items[i], &queue) : LOST;
                moving += fates[i - first] == MOVING;
            }
            rl_damage_queue_flush(&queue);
        }
    }
}

/* One that is lost still counts, with the dose that it has: those by the wall have the most. */
static rl_status retire(rl_tracers *t, rl_tracer tracer, int opening) {
    tracer.carried.opening = opening;
    return tracer.carried.weight > 0 ? RL_APPEND(t->departed, tracer.carried) : RL_OK;
}

/* The lowest rank above `after`, but for this one, that has a block beside a position; or -1. */
static int next_candidate(const rl_lattice *lattice, rl_vec3 position, int after) {
    int lowest = -1;
    for (int c = 0; c < 8; c++) {
        const rl_vec3 corner = rl_vec(floor(position.x) + c % 2, floor(position.y) + (c >> 1) % 2,
                                      floor(position.z) + (c >> 2));
        const int owner = rl_lattice_owner_at(lattice, rl_grid_wrap_point(&lattice->grid, corner));
        if (owner > after && owner != lattice->comm.rank && (lowest < 0 || owner < lowest))
            lowest = owner;
    }
    return lowest;
}

/* Offers each stray to its next candidate, and replaces the strays by those that this rank was
 * offered and has no node beside. One that is out of candidates has run into the wall. */
static rl_status offer(rl_tracers *t, rl_delivery *strays, int after) {
    rl_tracer *items = strays->items;
    RL_SCOPED int *ranks = NULL;
    RL_SCOPED_DELIVERY rl_delivery sent = *strays;
    *strays = (rl_delivery){0};
    RL_TRY(RL_NEW(ranks, sent.count));
    size_t count = 0;
    for (size_t n = 0; n < sent.count; n++) {
        ranks[count] = next_candidate(lattice_of(t), items[n].position, after);
        if (ranks[count] < 0)
            RL_TRY(retire(t, items[n], RL_WALL));
        else
            items[count++] = items[n];
    }
    RL_TRY(rl_peers_route(&t->peers, items, count, sizeof *items, ranks, strays));
    items = strays->items;
    count = strays->count;
    strays->count = 0;
    for (size_t n = 0; n < count; n++) {
        rl_vec3 u, nudge;
        rl_mat3 gradient;
        if (interpolate(t, items[n].position, &u, &gradient, &nudge))
            RL_TRY(RL_APPEND(t->own, items[n]));
        else
            items[strays->count++] = items[n];
    }
    return RL_OK;
}

/* The first rank with a node beside a stray takes it. */
static rl_status hand_over(rl_tracers *t, rl_delivery *strays, size_t *shared) {
    const rl_comm *comm = &lattice_of(t)->comm;
    *shared = (size_t)rl_comm_total(comm, (int64_t)strays->count);
    for (int64_t left = (int64_t)*shared, after = -1; left > 0; after = comm->rank) {
        RL_TRY(rl_agree(comm, offer(t, strays, (int)after)));
        left = rl_comm_total(comm, (int64_t)strays->count);
    }
    return RL_OK;
}

rl_status rl_tracers_send_home(rl_tracers *t) {
    const rl_comm *comm = &lattice_of(t)->comm;
    RL_SCOPED int *owners = NULL;
    RL_SCOPED_DELIVERY rl_delivery own = {0};
    RL_TRY(rl_agree(comm, RL_NEW(owners, t->own.count)));
    for (size_t n = 0; n < t->own.count; n++)
        owners[n] = rl_imax(rl_lattice_owner_at(lattice_of(t), t->own.items[n].position), 0);
    RL_TRY(rl_comm_route(comm, t->own.items, t->own.count, sizeof(rl_tracer), owners, &own));
    RL_TRY(rl_agree(comm, RL_RESERVE(t->own, own.count)));
    memcpy(t->own.items, own.items, own.count * sizeof(rl_tracer));
    t->own.count = own.count;
    return RL_OK;
}

/* Moves those from *first on, and leaves it at the first of those that it then took over. */
static rl_status advance_round(rl_tracers *t, int64_t now, size_t *first, size_t *shared) {
    const size_t start = *first, count = t->own.count - start;
    RL_SCOPED int *fates = NULL;
    RL_SCOPED_DELIVERY rl_delivery lost = {0};
    rl_tracer *strays;
    RL_TRY(RL_NEW(fates, count));
    RL_TRY(RL_NEW(strays, count));
    lost.items = strays;
    move_all(t, start, fates);

    for (size_t n = 0; n < count; n++) {
        rl_tracer tracer = t->own.items[start + n];
        tracer.carried.step = now;
        if (fates[n] == ARRIVED) {
            t->own.items[(*first)++] = tracer;
        } else if (fates[n] == ELSEWHERE) {
            strays[lost.count++] = tracer;
        } else if (fates[n] == LOST) {
            RL_TRY(retire(t, tracer, RL_WALL));
        } else if (!t->damage->options.conditions[fates[n]].is_inlet) {
            RL_TRY(retire(t, tracer, fates[n]));
        }
    }
    t->own.count = *first;

    return hand_over(t, &lost, shared);
}

rl_status rl_tracers_advance(rl_tracers *t, double steps, int64_t now) {
    tabulate_flow(t);
    for (size_t i = 0; i < t->own.count; i++)
        t->own.items[i].steps_left = steps;
    for (size_t first = 0, shared = 1; shared > 0;)
        RL_TRY(advance_round(t, now, &first, &shared));
    return RL_OK;
}

rl_status rl_tracers_give_up(rl_tracers *t) {
    for (; t->own.count > 0; t->own.count--)
        RL_TRY(retire(t, t->own.items[t->own.count - 1], RL_WALL));
    return RL_OK;
}
