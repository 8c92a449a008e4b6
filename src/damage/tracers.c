#include "damage/tracers.h"

#include "damage/tracer_flow.h"
#include "damage/tracer_motion.h"

enum { MOST_DRAWS = 1000000 };

/* In nodes. */
static const double START_DEPTH = 0.5;

static const rl_lattice *lattice_of(const rl_tracers *t) {
    return t->damage->plasma->lattice;
}

static rl_status mark_thin_walls(rl_tracers *t) {
    const rl_lattice *lattice = lattice_of(t);
    if (!lattice->thin_walls)
        return RL_OK;
    RL_TRY(rl_agree(&lattice->comm, rl_field_create(lattice, 1, RL_SINGLE, &t->by_thin_wall)));
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        rl_field_put(&t->by_thin_wall, (size_t)node, lattice->thin_walls[node] != 0);
    rl_halo_refresh(&t->halo, &t->by_thin_wall);
    return RL_OK;
}

rl_status rl_tracers_create(const rl_damage *damage, const rl_geometry *geometry,
                            rl_tracers **tracers) {
    const rl_lattice *lattice = damage->plasma->lattice;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(*tracers, 1)));
    **tracers = (rl_tracers){.damage = damage, .geometry = geometry};
    RL_TRY(rl_agree(&lattice->comm, rl_tracer_flow_create(*tracers)));
    RL_TRY(rl_agree(&lattice->comm, rl_peers_find(lattice, 3, &(*tracers)->peers)));
    RL_TRY(rl_halo_create(lattice, RL_HALO_ALL, &(*tracers)->halo));
    return mark_thin_walls(*tracers);
}

void rl_tracers_destroy(rl_tracers *tracers) {
    if (!tracers)
        return;
    rl_field_free(&tracers->flow);
    rl_field_free(&tracers->curvature);
    rl_field_free(&tracers->by_thin_wall);
    rl_halo_free(&tracers->halo);
    rl_peers_free(&tracers->peers);
    free(tracers->own.items);
    free(tracers->departed.items);
    free(tracers->paths.items);
    free(tracers);
}

/* Point n of a sequence that fills the unit cube more evenly than chance would. Its steps are the
 * powers of 1 / x, where x^4 = x + 1. */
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

static rl_status put_in(rl_tracers *t, rl_tracer tracer) {
    const rl_lattice *lattice = lattice_of(t);
    const bool on_inlet = tracer.carried.opening != RL_WALL;
    memcpy(tracer.carried.state, t->damage->options.fresh, sizeof tracer.carried.state);
    t->totals.released += on_inlet;
    t->totals.initial += !on_inlet;
    if (t->totals.paths < t->paths_wanted && (on_inlet || t->geometry->openings.count == 0)) {
        t->totals.paths++;
        tracer.rows_left = RL_MOST_PATH_ROWS;
    }
    const int owner = rl_imax(rl_lattice_owner_at(lattice, tracer.position), 0);
    return owner == lattice->comm.rank ? RL_APPEND(t->own, tracer) : RL_OK;
}

/* Through the volume if they have a weight, or else over the inlets. Those that fall in a body
 * count in an open vessel, where their density must match that of the inflow. */
static rl_status release(rl_tracers *t, double count, double weight) {
    const rl_box *box = &t->geometry->box;
    const rl_bodies *bodies = t->damage->bodies;
    RL_SCOPED_ROW rl_row row = {0};
    t->totals.due += count;
    for (int draws = 0; t->totals.due >= 1 && draws < MOST_DRAWS; draws++) {
        rl_tracer tracer = {
            .carried = {.id = t->totals.drawn++, .opening = RL_WALL, .weight = weight}};
        rl_vec3 point = even_point(tracer.carried.id);
        for (int k = 0; k < 3 && weight > 0; k++)
            point.at[k] = box->low.at[k] + point.at[k] * (box->high.at[k] - box->low.at[k]);
        bool inside = weight > 0 || draw_on_inlets(t, point, &tracer, &point), covered = false;
        if (inside)
            RL_TRY(rl_geometry_contains(t->geometry, point, &row.crossings, &inside));
        tracer.position = rl_grid_coordinates(&lattice_of(t)->grid, point);
        for (int b = 0; inside && bodies && b < bodies->set->count; b++)
            covered =
                covered || rl_body_distance(bodies, b, &bodies->placed[b], tracer.position) <= 0;
        if (!inside || (covered && t->geometry->openings.count == 0))
            continue;
        if (!covered)
            RL_TRY(put_in(t, tracer));
        t->totals.due--;
        draws = 0;
    }
    return RL_OK;
}

rl_status rl_tracers_release(rl_tracers *t, double count) {
    return rl_agree(&lattice_of(t)->comm, release(t, count, t->geometry->openings.count == 0));
}

rl_status rl_tracers_prime(rl_tracers *t, double count, double flow) {
    double section = 0;
    for (size_t o = 0; o < t->geometry->openings.count; o++)
        section += t->damage->options.conditions[o].is_inlet *
                   rl_cap_section(&t->geometry->openings.items[o]);
    return flow > 0 && section > 0
               ? rl_agree(
                     &lattice_of(t)->comm,
                     release(t, count, flow * rl_square(lattice_of(t)->grid.spacing) / section))
               : RL_OK;
}

/* One that is lost still counts, with the dose that it has: those by the wall have the most. */
static rl_status retire(rl_tracers *t, rl_tracer tracer, int opening) {
    tracer.carried.opening = opening;
    if (!(tracer.carried.weight > 0))
        t->losses.idle++;
    else if (opening != RL_WALL && t->damage->options.conditions[opening].is_inlet)
        t->losses.returned++;
    else
        return RL_APPEND(t->departed, tracer.carried);
    return RL_OK;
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

/* Keeps the strays that have another candidate, and lists those. */
static rl_status address(rl_tracers *t, rl_delivery *strays, int after, int **ranks) {
    rl_tracer *items = strays->items;
    RL_TRY(RL_NEW(*ranks, strays->count));
    size_t count = 0;
    for (size_t n = 0; n < strays->count; n++) {
        (*ranks)[count] = next_candidate(lattice_of(t), items[n].position, after);
        if ((*ranks)[count] < 0)
            RL_TRY(retire(t, items[n], RL_WALL));
        else
            items[count++] = items[n];
    }
    strays->count = count;
    return RL_OK;
}

/* Offers each stray to its next candidate, and replaces the strays by those that this rank was
 * offered and has no node beside. One that is out of candidates has run into the wall. */
static rl_status offer(rl_tracers *t, rl_delivery *strays, int after) {
    RL_SCOPED int *ranks = NULL;
    RL_SCOPED_DELIVERY rl_delivery sent = *strays;
    *strays = (rl_delivery){0};
    RL_TRY(rl_agree(&lattice_of(t)->comm, address(t, &sent, after, &ranks)));
    RL_TRY(rl_peers_route(&t->peers, sent.items, sent.count, sizeof(rl_tracer), ranks, strays));
    rl_tracer *items = strays->items;
    const size_t count = strays->count;
    strays->count = 0;
    for (size_t n = 0; n < count; n++) {
        if (rl_tracers_can_hold(t, items[n].position))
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

/* Moves those from *first on, and leaves it after those that stay on this rank. */
static rl_status move_own(rl_tracers *t, int64_t now, size_t *first, rl_delivery *lost) {
    const size_t start = *first, count = t->own.count - start;
    RL_SCOPED int *fates = NULL;
    rl_tracer *strays;
    RL_TRY(RL_NEW(fates, count));
    RL_TRY(RL_NEW(strays, count));
    lost->items = strays;
    RL_TRY(rl_tracers_move(t, start, fates));
    for (size_t n = 0; n < count; n++) {
        rl_tracer tracer = t->own.items[start + n];
        tracer.carried.step = now;
        if (fates[n] == RL_TRACER_ARRIVED) {
            t->own.items[(*first)++] = tracer;
        } else if (fates[n] == RL_TRACER_ELSEWHERE) {
            strays[lost->count++] = tracer;
        } else if (fates[n] == RL_TRACER_LOST) {
            RL_TRY(retire(t, tracer, RL_WALL));
        } else {
            RL_TRY(retire(t, tracer, fates[n]));
        }
    }
    t->own.count = *first;
    return RL_OK;
}

rl_status rl_tracers_advance(rl_tracers *t, double steps, int64_t now) {
    if (!t->flow_holds)
        rl_tracer_flow_tabulate(t);
    for (size_t i = 0; i < t->own.count; i++)
        t->own.items[i].steps_left = steps;
    for (size_t first = 0, shared = 1; shared > 0;) {
        RL_SCOPED_DELIVERY rl_delivery lost = {0};
        RL_TRY(rl_agree(&lattice_of(t)->comm, move_own(t, now, &first, &lost)));
        RL_TRY(hand_over(t, &lost, &shared));
    }
    return RL_OK;
}

rl_status rl_tracers_give_up(rl_tracers *t) {
    rl_status status = RL_OK;
    for (; t->own.count > 0 && status == RL_OK; t->own.count--)
        status = retire(t, t->own.items[t->own.count - 1], RL_WALL);
    return rl_agree(&lattice_of(t)->comm, status);
}

void rl_tracers_forget(rl_tracers *t) {
    t->departed.count = t->paths.count = 0;
    t->totals = (rl_tracer_totals){0};
    t->losses = (rl_tracer_losses){0};
}

rl_tracer_balance rl_tracers_balance(const rl_tracers *t) {
    const rl_comm *comm = &lattice_of(t)->comm;
    int64_t lost = 0;
    for (size_t n = 0; n < t->departed.count; n++)
        lost += t->departed.items[n].opening == RL_WALL;
    return (rl_tracer_balance){.initial = t->totals.initial,
                               .entered = t->totals.released - rl_comm_total(comm, t->losses.idle),
                               .left = rl_comm_total(comm, (int64_t)t->departed.count - lost),
                               .returned = rl_comm_total(comm, t->losses.returned),
                               .lost = rl_comm_total(comm, lost),
                               .inside = rl_comm_total(comm, (int64_t)t->own.count)};
}
