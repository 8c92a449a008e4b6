#include "bodies/still_nodes.h"

/* In nodes: a ring is round if its distance from the body varies by no more than the map's own
 * error at an edge. Rings are this far apart, and so are the points on one. */
static const double ROUND_WITHIN = 0.12, RING_STEP = 0.5;

/* In nodes: a node's links depend on neighbours this far away. */
static const double NEIGHBOURHOOD = 1.5;

/* The rings about a turning body's axis, by radius and by place along it. */
typedef struct {
    const rl_motion *motion;
    double low;
    int radii, places;
    uint8_t *varies;
} rings;

static bool ring_varies(const rl_bodies *b, int body, double radius, double along) {
    const rl_motion *motion = &b->set->each[body].motion;
    const rl_placement as_drawn = rl_motion_at(motion, 0);
    const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(motion->axis));
    const int points = 8 + (int)(2 * M_PI * radius / RING_STEP);
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (int n = 0; n < points && most - least <= ROUND_WITHIN; n++) {
        const double angle = 2 * M_PI * n / points;
        const rl_vec3 offset =
            rl_apply_transposed(&frame, rl_vec(along, radius * cos(angle), radius * sin(angle)));
        const double distance =
            rl_body_distance(b, body, &as_drawn, rl_add(motion->centre, offset));
        least = rl_min(least, distance);
        most = rl_max(most, distance);
    }
    return most - least > ROUND_WITHIN;
}

static rl_status survey_rings(const rl_bodies *b, int body, rings *r) {
    const rl_drum *swept = &b->set->each[body].swept;
    *r = (rings){.motion = &b->set->each[body].motion,
                 .low = swept->low - RL_BODY_REACH,
                 .radii = 2 + (int)((swept->radius + RL_BODY_REACH) / RING_STEP),
                 .places = 2 + (int)((swept->high - swept->low + 2 * RL_BODY_REACH) / RING_STEP)};
    RL_TRY(RL_NEW(r->varies, (size_t)r->radii * (size_t)r->places));
#pragma omp parallel for schedule(dynamic)
    for (int place = 0; place < r->places; place++)
        for (int n = 0; n < r->radii; n++)
            r->varies[(size_t)place * (size_t)r->radii + (size_t)n] =
                ring_varies(b, body, n * RING_STEP, r->low + place * RING_STEP);
    return RL_OK;
}

static bool varies_near(const rings *r, rl_vec3 point, double margin) {
    double along;
    const double radius = rl_motion_radius(r->motion, point, &along);
    const int first[2] = {rl_imax((int)floor((radius - margin) / RING_STEP), 0),
                          rl_imax((int)floor((along - r->low - margin) / RING_STEP), 0)},
              last[2] = {rl_imin((int)ceil((radius + margin) / RING_STEP), r->radii - 1),
                         rl_imin((int)ceil((along - r->low + margin) / RING_STEP), r->places - 1)};
    for (int place = first[1]; place <= last[1]; place++)
        for (int n = first[0]; n <= last[0]; n++)
            if (r->varies[(size_t)place * (size_t)r->radii + (size_t)n])
                return true;
    return false;
}

static void mark_chunk(const rl_bodies *b, const rings *r, size_t c) {
    const rl_lattice *lattice = b->plasma->lattice;
    for (int n = lattice->chunks.items[c].first_run; n < lattice->chunks.items[c].end_run; n++) {
        const rl_run *run = &lattice->runs.items[n];
        for (int i = b->reached[n].first; i < b->reached[n].end; i++) {
            if (varies_near(r, rl_run_point(run, i), 0))
                b->still[rl_run_start(run) + i] = false;
            b->patches[c].changes =
                b->patches[c].changes || varies_near(r, rl_run_point(run, i), NEIGHBOURHOOD);
        }
    }
}

static bool only_turn(const rl_body_set *set) {
    for (int n = 0; n < set->count; n++)
        if (!set->each[n].motion.turns || rl_body_is_elastic(set, n))
            return false;
    return true;
}

rl_status rl_still_nodes_find(rl_bodies *b) {
    const rl_lattice *lattice = b->plasma->lattice;
    const bool applies =
        b->plasma->options.wall_model && only_turn(b->set) && b->set->widest_film == 0;
    for (size_t c = 0; c < lattice->chunks.count; c++)
        b->patches[c].changes = !applies;
    if (!applies)
        return RL_OK;
    RL_TRY(RL_NEW(b->still, lattice->stored_nodes));
    memset(b->still, true, (size_t)lattice->stored_nodes);
    for (int body = 0; body < b->set->count; body++) {
        if (b->set->each[body].motion.rate == 0 || b->set->each[body].motion.frozen)
            continue;
        rings r;
        RL_TRY(survey_rings(b, body, &r));
#pragma omp parallel for schedule(dynamic)
        for (size_t c = 0; c < lattice->chunks.count; c++)
            mark_chunk(b, &r, c);
        free(r.varies);
    }
    return RL_OK;
}
