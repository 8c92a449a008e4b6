/* The costs were fitted to the examples in inputs/, on two cores with AVX-512. */
#include "plan/effort.h"

#include "suspension/feeder.h"

/* In each step: for a node and a run of them, and for each square node of wall and of opening. A
 * pulse has its modes to add on each link of an opening. */
static const double NODE = 2.1, RUN = 28, WALL = 13, OPENING = 110, PULSING_OPENING = 450;

/* More for a node that cells push on, a run that wraps round, and a wall with a model. */
static const double FORCED_NODE = 0.5, WRAPPED_RUN = 22, MODELLED_WALL = 16;

/* In each step, for a square node of a rigid body and of a membrane; and in each placement, for
 * either and for a run. */
static const double BODY = 60, MEMBRANE = 190, PLACEMENT = 90, PLACED_RUN = 260;

/* In each move: for a cell, more where cells come and go, and for each node of its volume. */
static const double CELL = 1800, PASSING_CELL = 1500, CELL_VOLUME = 17;

/* In each step of the damage field: for a node, more for one among cells or with unresolved shear,
 * and for a run and a tracer. */
static const double DAMAGED_NODE = 120, LOADED_NODE = 220, DAMAGED_RUN = 400, TRACER = 2600;

/* What a step of the plasma and of the field cost however small they are. */
static const double STEP = 4e3, DAMAGE_STEP = 1e3;

/* Set-up and output: for a node, a square node of the wall and of a body, and a picture. */
static const double ONCE_A_NODE = 2500, ONCE_A_WALL = 5e4, ONCE_A_BODY = 1.8e5, PICTURE = 1.8e8;
static const double PICTURES = 2, PICTURES_OF_CELLS = 4, PICTURES_OF_DAMAGE = 12;

/* The windows that a run until steady usually takes: with cells or a period; open, fast or slow;
 * any other; and before its flow is frozen. And the recovery times that the cells' shape then
 * takes. */
static const double FLUCTUATING_WINDOWS = 4, FAST_WINDOWS = 2, SLOW_WINDOWS = 5,
                    STEADY_WINDOWS = 12, WINDOWS_TO_FREEZE = 14, RECOVERY_TIMES = 12;

static bool marches_damage(const rl_plan *plan) {
    return plan->settings.damage.given && !plan->damage.steady;
}

static double usual_windows(const rl_plan *plan) {
    if (plan->packing.count > 0 || plan->period > 0)
        return FLUCTUATING_WINDOWS;
    if (plan->opening_count == 0 || plan->bodies.count > 0 || marches_damage(plan))
        return STEADY_WINDOWS;
    return plan->plasma.collision == RL_REGULARISED ? FAST_WINDOWS : SLOW_WINDOWS;
}

static double usual_steps(const rl_plan *plan) {
    const rl_schedule *schedule = &plan->schedule;
    if (!schedule->until_steady)
        return (double)schedule->end;
    const double steps = usual_windows(plan) * (double)schedule->window;
    return marches_damage(plan)
               ? rl_max(steps, RECOVERY_TIMES / (RL_RECOVERY_RATE * plan->units.time))
               : steps;
}

/* In square nodes, and the count of runs. */
typedef struct {
    double wall, openings, bodies, runs, wrapped_runs;
    double feeders; /* their nodes over the vessel's */
} extent;

/* A run begins and ends at the surface, or at a periodic face. */
static extent extent_of(const rl_plan *plan) {
    const rl_geometry *g = plan->geometry;
    const double face = rl_square(plan->grid.spacing);
    extent e = {.wall = g->survey.wall_area / face,
                .wrapped_runs = plan->grid.periodic[0] ? plan->nodes / plan->grid.size[0] : 0};
    e.runs = e.wrapped_runs;
    for (const rl_triangle *t = g->surface.items; t < g->surface.items + g->surface.count; t++)
        e.runs += t->cap == RL_WALL ? fabs(rl_triangle_vector(t).x) / (2 * face) : 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        const double area = g->openings.items[o].area / face;
        e.openings += area;
        if (plan->packing.count > 0 && plan->conditions[o].is_inlet)
            e.feeders +=
                area * rl_feeder_length(rl_suspension_cutoff(&plan->suspension)) / plan->nodes;
    }
    for (const rl_body *b = plan->bodies.each; b < plan->bodies.each + plan->bodies.count; b++)
        for (size_t t = 0; t < b->solid.surface.count; t++)
            e.bodies += rl_triangle_area(&b->solid.surface.items[t]) / face;
    return e;
}

static double of_cells(const rl_plan *plan) {
    const double each = CELL + (plan->opening_count > 0 ? PASSING_CELL : 0) +
                        CELL_VOLUME * rl_ellipsoid_volume(plan->packing.semi_axes);
    return (double)plan->packing.count * each / plan->choices.move_every;
}

static double of_nodes(const rl_plan *plan) {
    const double width = plan->plasma.precision == RL_SINGLE ? 1 : 2;
    return width * (NODE + (plan->packing.count > 0 ? FORCED_NODE : 0)) * plan->nodes;
}

static double of_walls(const rl_plan *plan, const extent *e) {
    return RUN * e->runs + WRAPPED_RUN * e->wrapped_runs + WALL * e->wall +
           (plan->plasma.wall_model ? MODELLED_WALL * (e->wall + e->bodies) : 0);
}

static double of_bodies(const rl_plan *plan, const extent *e) {
    const double placing = PLACEMENT * e->bodies + PLACED_RUN * e->runs;
    return e->bodies * (plan->bodies.membrane ? MEMBRANE : BODY) +
           (plan->bodies_move ? placing / plan->bodies.interval : 0);
}

/* In one step of the field. A steady field only keeps its load up to date, and that among cells. */
static double of_damage(const rl_plan *plan, const extent *e) {
    const bool among_cells = plan->packing.count > 0;
    if (!plan->settings.damage.given || plan->damage.steady)
        return plan->settings.damage.given && among_cells ? LOADED_NODE * plan->nodes : 0;
    const bool loaded = among_cells || plan->plasma.wall_model || plan->damage.turbulence;
    return DAMAGE_STEP + plan->nodes * (DAMAGED_NODE + (loaded ? LOADED_NODE : 0)) +
           DAMAGED_RUN * e->runs + TRACER * plan->settings.damage.tracers;
}

static double of_set_up_and_output(const rl_plan *plan, const extent *e) {
    const rl_settings *s = &plan->settings;
    const double pictures = PICTURES + (plan->packing.count > 0 ? PICTURES_OF_CELLS : 0) +
                            (s->damage.given ? PICTURES_OF_DAMAGE : 0);
    return ONCE_A_NODE * plan->nodes + ONCE_A_WALL * e->wall + ONCE_A_BODY * e->bodies +
           (s->output.pictures ? PICTURE * pictures : 0);
}

rl_effort rl_plan_effort(const rl_plan *plan) {
    const extent e = extent_of(plan);
    const rl_schedule *schedule = &plan->schedule;
    const double steps = usual_steps(plan), damage = of_damage(plan, &e);
    rl_effort effort = {.steps = steps,
                        .flow_steps =
                            schedule->may_freeze
                                ? rl_min(steps, WINDOWS_TO_FREEZE * (double)schedule->window)
                                : steps,
                        .sweep = of_nodes(plan)};
    const double vessel = of_walls(plan, &e) + of_cells(plan),
                 feeders = e.feeders * (effort.sweep + vessel),
                 damaged = steps > 0 ? 1 - (double)schedule->damage_start / steps : 0;
    effort.others = STEP + vessel + feeders + of_bodies(plan, &e) +
                    (plan->period > 0 ? PULSING_OPENING : OPENING) * e.openings +
                    damaged * damage / rl_max(plan->choices.damage_every, 1);
    effort.once = of_set_up_and_output(plan, &e) + (double)schedule->development * feeders +
                  (steps - effort.flow_steps) * damage * plan->forecast.peak_speed /
                      rl_unit_speed(&plan->units);
    return effort;
}
