#include "damage/tracer_motion.h"

#include "base/random.h"
#include "damage/tracer_flow.h"

enum { MOST_MOVES = 40000 };

/* The most that a move may be: in nodes, as a strain, and as a change of the velocity over itself.
 */
static const double LONGEST_MOVE = 0.4, LARGEST_STRAIN = 4, LARGEST_TURN = 0.3;

/* In nodes: the step by which the slope of the distance to a body is taken. */
static const double SLOPE_STEP = 0.05;

/* An interpolated flow is not quite along the wall, so tracers are kept this many nodes off it. */
static const double CLEARANCE = 0.1;

/* In nodes, along an axis. The nearest node after it is a corner of the cell before. */
static const double LONGEST_JUMP = 0.45;

static const rl_lattice *lattice_of(const rl_tracers *t) {
    return t->damage->plasma->lattice;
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
            outward.at[k] = distance < CLEARANCE
                                ? rl_body_distance(bodies, b, &then,
                                                   rl_add_scaled(position, SLOPE_STEP,
                                                                 rl_direction(2 * k + 1))) -
                                      distance
                                : 0;
        position = rl_add_scaled(position, CLEARANCE - distance, rl_unit(outward));
    }
    return position;
}

/* The speed rises away from the wall, which is as far off as the speed over that rise. */
static rl_vec3 nudge_off_wall(const rl_tracer_flow *flow) {
    const rl_vec3 rise = rl_apply_transposed(&flow->gradient, flow->at_nodes);
    const double steepness = rl_norm(rise) + 1e-300,
                 distance = rl_dot(flow->velocity, flow->at_nodes) / steepness;
    return rl_scale(rl_clamp(CLEARANCE - distance, 0, CLEARANCE) / steepness, rise);
}

/* A random step, which depends on the tracer and the time alone. One towards a node that is not
 * fluid is not taken, so that an even spread stays even. */
static rl_vec3 random_step(const rl_tracers *t, const rl_tracer_cube *around,
                           const rl_tracer *tracer, double steps) {
    const rl_vec3 at = tracer->position;
    rl_random random =
        rl_random_stream(rl_hash((uint64_t)t->damage->plasma->state.steps,
                                 (uint64_t)llround(rl_min(tracer->steps_left, 1e12))),
                         (uint64_t)tracer->carried.id);
    rl_vec3 jump;
    int nearest = 0;
    for (int k = 0; k < 3; k++) {
        jump.at[k] =
            sqrt(6 * t->damage->options.dispersion * steps) * (2 * rl_random_uniform(&random) - 1);
        nearest |= (at.at[k] + jump.at[k] - around->low[k] > 0.5) << k;
    }
    return around->reached[nearest] && !rl_bodies_cover(t->damage->bodies, around->node[nearest])
               ? jump
               : rl_vec(0, 0, 0);
}

/* An unresolved flow does not come to rest at the wall, and would carry tracers into it. They are
 * kept in the cubes around fluid nodes, as the field is. */
static rl_vec3 within_fluid(const rl_tracers *t, rl_vec3 at) {
    const rl_lattice *lattice = lattice_of(t);
    const rl_vec3 nearest = rl_vec(round(at.x), round(at.y), round(at.z));
    rl_tracer_cube around;
    if (!rl_tracer_cube_find(t, at, &around))
        return at;
    rl_vec3 best = at;
    double least = HUGE_VAL;
    for (int c = 0; c < 8; c++) {
        rl_vec3 held;
        for (int k = 0; k < 3; k++) {
            const int corner = around.low[k] + (c >> k) % 2;
            held.at[k] = rl_clamp(at.at[k], corner - 0.5, corner + 0.5);
        }
        const rl_vec3 gap = rl_sub(held, at);
        if (around.reached[c] && rl_dot(gap, gap) < least) {
            least = rl_dot(gap, gap);
            best = held;
        }
    }
    return least == 0 || rl_geometry_opening_behind(t->geometry,
                                                    rl_grid_position(&lattice->grid, nearest),
                                                    2 * lattice->grid.spacing) != RL_WALL
               ? at
               : best;
}

/* `row` gets the move, if there is one. */
static int move(const rl_tracers *t, rl_tracer *tracer, rl_damage_queue *queue,
                rl_tracer_move *row) {
    const rl_grid *grid = &lattice_of(t)->grid;
    const double time_step = t->damage->options.time_step;
    const int behind = rl_geometry_opening_behind(
        t->geometry, rl_grid_position(grid, tracer->position), grid->spacing);
    if (behind != RL_WALL)
        return behind;
    if (t->damage->plasma->options.unresolved)
        tracer->position = within_fluid(t, tracer->position);
    rl_tracer_cube around;
    if (!rl_tracer_cube_find(t, tracer->position, &around))
        return RL_TRACER_ELSEWHERE;
    const rl_tracer_flow flow = rl_tracer_flow_at(t, &around, tracer->position);
    const rl_vec3 u = flow.velocity;
    if (isnan(tracer->carried.weight))
        tracer->carried.weight =
            rl_max(rl_dot(u, t->geometry->openings.items[tracer->carried.opening].axis), 0);
    if (tracer->carried.weight == 0 ||
        (t->longest_stay > 0 && tracer->carried.state[RL_RESIDENCE] > t->longest_stay))
        return RL_TRACER_LOST;
    if (tracer->steps_left <= 0)
        return RL_TRACER_ARRIVED;
    const rl_vec3 bend = rl_apply(&flow.gradient, u);
    const double rate = rl_mat3_norm(&flow.gradient), dispersion = t->damage->options.dispersion;
    const double steps =
        rl_min(rl_min(LONGEST_MOVE / rl_norm(u),
                      rl_min(LARGEST_TURN * rl_norm(u) / rl_norm(bend), LARGEST_STRAIN / rate)),
               rl_min(rl_square(LONGEST_JUMP) / (6 * dispersion), tracer->steps_left));
    const rl_vec3 spin = frame_spin_at(t, tracer->position);
    rl_vec3 nudge = flow.by_wall && rl_norm(spin) == 0 ? nudge_off_wall(&flow) : rl_vec(0, 0, 0);
    if (dispersion > 0)
        nudge = rl_add(nudge, random_step(t, &around, tracer, steps));
    *row = (rl_tracer_move){.id = tracer->carried.id,
                            .time = tracer->carried.state[RL_RESIDENCE],
                            .duration = steps * time_step,
                            .weight = tracer->carried.weight,
                            .position = rl_grid_position(grid, tracer->position)};
    rl_mat3_add_scaled(&row->load, 1 / time_step, &flow.load);
    queue->frame = rl_scale(1 / time_step, spin);
    tracer->steps_left -= steps;
    rl_vec3 next =
        rl_add_scaled(rl_add(tracer->position, nudge), steps, rl_add_scaled(u, steps / 2, bend));
    if (around.by_thin_wall)
        next = rl_tracer_step_within_walls(t, tracer->position, rl_sub(next, tracer->position));
    tracer->position =
        rl_grid_wrap_point(grid, clear_of_bodies(t->damage->bodies, next, tracer->steps_left));
    rl_damage_queue_add(queue, &row->load, row->duration, tracer->carried.state);
    return RL_TRACER_MOVING;
}

static rl_status keep_row(rl_tracers *t, rl_tracer *tracer, const rl_tracer_move *row) {
    rl_status status;
    tracer->rows_left--;
#pragma omp critical(rl_path_rows)
    status = RL_APPEND(t->paths, *row);
    return status;
}

/* Side by side, so that their shapes are advanced in one batch. */
static rl_status move_group(rl_tracers *t, rl_tracer *group, size_t count, int *fates) {
    rl_damage_queue queue = {.model = &t->damage->options.model,
                             .isa = t->damage->plasma->options.isa};
    for (size_t i = 0; i < count; i++)
        fates[i] = RL_TRACER_MOVING;
    for (int moves = 0, moving = 1; moving > 0; moves++) {
        moving = 0;
        for (size_t i = 0; i < count; i++) {
            rl_tracer_move row;
            if (fates[i] != RL_TRACER_MOVING)
                continue;
            fates[i] = moves < MOST_MOVES ? move(t, &group[i], &queue, &row) : RL_TRACER_LOST;
            if (fates[i] == RL_TRACER_MOVING && group[i].rows_left > 0)
                RL_TRY(keep_row(t, &group[i], &row));
            moving += fates[i] == RL_TRACER_MOVING;
        }
        rl_damage_queue_flush(&queue);
    }
    return RL_OK;
}

rl_status rl_tracers_move(rl_tracers *t, size_t first, int *fates) {
    int failures = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : failures)
    for (size_t group = first; group < t->own.count; group += RL_BATCH) {
        const size_t left = t->own.count - group;
        failures += move_group(t, &t->own.items[group], left < RL_BATCH ? left : RL_BATCH,
                               fates + group - first) != RL_OK;
    }
    return failures
               ? RL_ERROR(RL_FAILED, "out of memory for the tracers' paths: lower damage.paths")
               : RL_OK;
}

bool rl_tracers_can_hold(const rl_tracers *t, rl_vec3 position) {
    rl_tracer_cube around;
    return rl_tracer_cube_find(t, position, &around);
}
