/* Balls that touch the wall are chained from each opening. A step ends within its ball, on a grid
 * whose spacing follows the ball's radius, so the work depends on the vessel's shape and not on its
 * size. A group of openings always takes its widest step, as in Boruvka's spanning tree. The group
 * that has done least goes next, so a wide vessel is not searched to the scale of its thin branch.
 */
#include "geometry/bottleneck.h"

#include "geometry/ball_store.h"
#include "geometry/separate.h"
#include "geometry/survey.h"

enum { MOST_BALLS = 600000, LONG_SEARCH = 20000 };
enum { SEEDS = 256, STEPS_A_TURN = 64, GRID_LEVELS = 26, GRADES = 512 };

/* Of a ball that is four of the finest spacings in radius. */
enum { LOWEST_GRADE = 35 };

/* Radii whose logarithms differ by less are equally good, and then the farther ball goes first. */
static const double GRADE = 0.04;

/* Away from the middle of a way, the radius changes as fast as the centre moves. In a quick search,
 * a step along such a slope counts as a third as wide. */
static const double STEEP = 0.95, UPHILL = 0.7;
enum { SLOPE_GRADES = 27 };

typedef struct {
    rl_step_queue steps;
    size_t joined_to; /* itself, if it leads its group */
    size_t work;
    bool done; /* its openings can have their flow without any others */
} group;

/* The first points of the store stand for the openings, or for a periodic way's start and end. */
enum { PERIODIC_START, PERIODIC_END };
typedef struct {
    const rl_geometry *geometry;
    const rl_way_rules *rules;
    int axis; /* of a periodic way, or -1 */
    rl_vec3 middle, size;
    double finest; /* spacing of the grid */
    rl_ball_store store;
    group *groups;
    int *vessels; /* of each opening; all zero until a long search makes that worth knowing */
    size_t count;
    rl_ball tightest;
} search;

static size_t leader_of(const search *s, int opening) {
    size_t leader = (size_t)opening;
    while (s->groups[leader].joined_to != leader)
        leader = s->groups[leader].joined_to;
    return leader;
}

static double width_of(const search *s, int grade) {
    return 2 * s->finest * exp(GRADE * grade);
}

static rl_status offer(search *s, int from, int to, int penalty) {
    const rl_way_point *a = &s->store.points.items[from];
    rl_way_point *b = &s->store.points.items[to];
    const size_t leader = leader_of(s, a->opening);
    const int grade = rl_imin(a->grade, b->grade) - penalty;
    if ((b->opening != RL_NO_BALL && leader_of(s, b->opening) == leader) ||
        (b->offered_to == a->opening && b->offer >= grade) || grade < LOWEST_GRADE)
        return RL_OK;
    b->offered_to = a->opening;
    b->offer = (short)grade;
    const double way =
        rl_norm(rl_sub(b->ball.centre, s->store.points.items[a->opening].ball.centre));
    const double merit = grade * GRADES + b->grade + way / (way + rl_largest(s->size));
    return rl_step_queue_push(&s->groups[leader].steps,
                              (rl_way_step){.merit = merit, .from = from, .to = to});
}

static rl_status point_at(search *s, rl_vec3 place, double limit, int *index) {
    RL_TRY(rl_ball_store_find(&s->store, place, index));
    rl_way_point *point = &s->store.points.items[*index];
    if (isnan(point->ball.radius)) {
        point->ball.radius = rl_geometry_distance(s->geometry, place, limit);
        point->grade = (short)rl_clamp(log(point->ball.radius / s->finest) / GRADE, 0, GRADES - 1);
    }
    return RL_OK;
}

static rl_vec3 on_grid(const search *s, rl_vec3 point, double spacing, rl_vec3 offset) {
    for (int k = 0; k < 3; k++)
        point.at[k] = s->middle.at[k] +
                      spacing * (round((point.at[k] - s->middle.at[k]) / spacing) + offset.at[k]);
    return point;
}

/* The way must last for two periods, so that it leaves the first where it can enter the second. */
static rl_status step_in_period(search *s, rl_ball ball, rl_vec3 to, double spacing, int *index) {
    const double periods =
        (to.at[s->axis] - s->geometry->box.low.at[s->axis]) / s->size.at[s->axis];
    if (periods > 2)
        *index = PERIODIC_END;
    if (periods < 0 || periods > 2)
        return RL_OK;
    rl_vec3 image = rl_into_periods(s->geometry, to);
    const rl_vec3 leap =
        rl_sub(rl_sub(image, rl_into_periods(s->geometry, ball.centre)), rl_sub(to, ball.centre));
    if (rl_norm(leap) > s->finest) { /* no triangle stands for the step between unequal ends */
        rl_crossings row = {0};
        bool inside = false;
        const rl_status status = rl_geometry_contains(s->geometry, image, &row, &inside);
        free(row.items);
        if (status != RL_OK || !inside)
            return status;
    }
    image.at[s->axis] = to.at[s->axis];
    image = on_grid(s, image, spacing, rl_vec(0, 0, 0));
    rl_vec3 apart = rl_sub(image, ball.centre);
    for (int k = 0; k < 3; k++)
        if (s->geometry->periodic[k] && k != s->axis)
            apart.at[k] = remainder(apart.at[k], s->size.at[k]);
    return rl_norm(apart) < ball.radius ? point_at(s, image, 2 * ball.radius, index) : RL_OK;
}

/* Those along the axes are 1, 3 and 9 from the middle one. */
enum { AROUND = 27, MIDDLE = 13 };

static bool is_on_slope(const search *s, const int around[AROUND], double spacing) {
    double squared = 0;
    for (int stride = 1; stride < AROUND; stride *= 3) {
        const int before = around[MIDDLE - stride], after = around[MIDDLE + stride];
        if (before < (int)s->count || after < (int)s->count)
            return false;
        squared += rl_square(s->store.points.items[after].ball.radius -
                             s->store.points.items[before].ball.radius);
    }
    return squared > rl_square(2 * STEEP * spacing);
}

static rl_status look_around(search *s, int from) {
    const rl_ball ball = s->store.points.items[from].ball;
    const int halvings = s->rules->effort == RL_FINE_SEARCH ? 2 : 1;
    const double spacing = ldexp(s->finest, ilogb(ball.radius / s->finest) - halvings);
    const bool near_opening = s->axis < 0 && rl_bvh_distance(&s->geometry->ends, ball.centre,
                                                             2 * ball.radius) < ball.radius;
    int around[AROUND];
    double lengths[AROUND];
    for (int n = 0; n < AROUND; n++) {
        const int x = n % 3 - 1, y = n / 3 % 3 - 1, z = n / 9 - 1;
        const rl_vec3 to = on_grid(s, ball.centre, spacing, rl_vec(x, y, z));
        const rl_vec3 step = rl_sub(to, ball.centre);
        const rl_triangle *end = NULL;
        around[n] = RL_NO_BALL;
        lengths[n] = rl_norm(step);
        if (lengths[n] >= ball.radius)
            continue;
        if (near_opening)
            rl_bvh_first_hit(&s->geometry->ends, ball.centre, step, &end);
        if (end)
            around[n] = end->cap;
        else if (s->axis >= 0)
            RL_TRY(step_in_period(s, ball, to, spacing, &around[n]));
        else
            RL_TRY(point_at(s, to, 2 * ball.radius, &around[n]));
    }
    const bool put_off = s->rules->effort == RL_QUICK_SEARCH && is_on_slope(s, around, spacing);
    for (int n = 0; n < AROUND; n++) {
        if (around[n] == RL_NO_BALL)
            continue;
        const double gain = s->store.points.items[around[n]].ball.radius - ball.radius;
        RL_TRY(offer(s, from, around[n], put_off && gain < UPHILL * lengths[n] ? SLOPE_GRADES : 0));
    }
    return RL_OK;
}

static bool starts_at(const search *s, const rl_triangle *t, int opening) {
    return s->axis < 0 ? t->cap == opening : rl_unit(rl_triangle_vector(t)).at[s->axis] < -0.5;
}

/* Offers points just inside an opening. */
static rl_status seed(search *s, int opening) {
    const rl_triangle *first = s->geometry->ends.triangles, *end = first + s->geometry->ends.count;
    double area = 0, passed = 0;
    for (const rl_triangle *t = first; t < end; t++)
        area += starts_at(s, t, opening) ? rl_triangle_area(t) : 0;
    int seeds = 0;
    for (const rl_triangle *t = first; t < end; t++) {
        passed += starts_at(s, t, opening) ? rl_triangle_area(t) : 0;
        for (; seeds + 0.5 < SEEDS * passed / area; seeds++) {
            const rl_vec3 place = rl_add_scaled(rl_triangle_sample(t, seeds), -1e-4 * sqrt(area),
                                                rl_unit(rl_triangle_vector(t)));
            int point;
            RL_TRY(point_at(s, place, rl_norm(s->size), &point));
            RL_TRY(offer(s, opening, point, 0));
        }
    }
    return RL_OK;
}

static size_t chain_length(const search *s, int point) {
    size_t length = 0;
    for (; point >= (int)s->count; point = s->store.points.items[point].parent)
        length++;
    return length;
}

/* Of the way from one opening to another that this step completes. */
static rl_status measure(search *s, rl_way_step step) {
    const rl_way_point *points = s->store.points.items;
    const size_t before = chain_length(s, step.from), count = before + chain_length(s, step.to);
    RL_SCOPED rl_ball *chain = NULL;
    RL_TRY(RL_NEW(chain, count));
    for (size_t n = before; n-- > 0; step.from = points[step.from].parent)
        chain[n] = points[step.from].ball;
    for (size_t n = before; n < count; n++, step.to = points[step.to].parent)
        chain[n] = points[step.to].ball;
    for (size_t n = 1; n < count; n++)
        for (int k = 0; k < 3; k++)
            if (s->geometry->periodic[k] && k != s->axis)
                chain[n].centre.at[k] -=
                    s->size.at[k] *
                    round((chain[n].centre.at[k] - chain[n - 1].centre.at[k]) / s->size.at[k]);
    const rl_ball throat = rl_throat_along(s->geometry, chain, count);
    if (throat.radius < s->tightest.radius)
        s->tightest = throat;
    return RL_OK;
}

static rl_status join(search *s, size_t a, size_t b) {
    const size_t leader = s->groups[a].steps.count > s->groups[b].steps.count ? a : b;
    group *kept = &s->groups[leader], *other = &s->groups[a + b - leader];
    other->joined_to = leader;
    kept->work += other->work;
    while (other->steps.count > 0)
        RL_TRY(rl_step_queue_push(&kept->steps, other->steps.items[--other->steps.count]));
    RL_SCOPED bool *members = NULL;
    RL_TRY(RL_NEW(members, s->count));
    bool all = true;
    for (size_t o = 0; o < s->count; o++) {
        members[o] = leader_of(s, (int)o) == leader;
        all = all && (members[o] || s->vessels[o] != s->vessels[leader]);
    }
    kept->done = all || s->rules->suffice(s->rules->context, members);
    return RL_OK;
}

static rl_status take_turn(search *s, size_t leader) {
    group *g = &s->groups[leader];
    for (int n = 0; n < STEPS_A_TURN && g->steps.count > 0; n++) {
        const rl_way_step step = rl_step_queue_pop(&g->steps);
        rl_way_point *to = &s->store.points.items[step.to];
        if (to->opening == RL_NO_BALL) {
            to->opening = s->store.points.items[step.from].opening;
            to->parent = step.from;
            g->work++;
            RL_TRY(look_around(s, step.to));
        } else if (leader_of(s, to->opening) != leader) {
            RL_TRY(measure(s, step));
            return join(s, leader, leader_of(s, to->opening));
        }
    }
    return RL_OK;
}

/* A group that has all the openings of its vessel has nothing more to look for. One opening alone
 * goes on, in case its cap shares no corner with the wall. */
static rl_status tell_vessels_apart(search *s) {
    RL_TRY(rl_number_vessels(s->geometry, s->vessels));
    for (size_t leader = 0; leader < s->count; leader++) {
        size_t members = 0, others = 0;
        for (size_t o = 0; o < s->count; o++) {
            const bool is_member = leader_of(s, (int)o) == leader;
            members += is_member;
            others += !is_member && s->vessels[o] == s->vessels[leader];
        }
        if (members > 1 && others == 0)
            s->groups[leader].done = true;
    }
    return RL_OK;
}

/* Returns the count of groups if none is left to go on. */
static size_t next_group(const search *s) {
    size_t next = s->count;
    for (size_t o = 0; o < s->count; o++) {
        const group *g = &s->groups[o];
        if (g->joined_to == o && !g->done && g->steps.count > 0 &&
            (next == s->count || g->work < s->groups[next].work))
            next = o;
    }
    return next;
}

/* No way on from this group is wider. */
static double bound_of(const search *s, size_t leader) {
    const int grade = (int)(s->groups[leader].steps.items[0].merit / GRADES);
    return RL_SEARCH_DOUBT[s->rules->effort] * width_of(s, grade + 1);
}

static rl_status run(search *s, rl_bottleneck *bottleneck) {
    RL_TRY(RL_NEW(s->groups, s->count));
    RL_TRY(RL_NEW(s->vessels, s->count));
    for (int o = 0; o < (int)s->count; o++) {
        const rl_vec3 centre =
            s->axis < 0 ? s->geometry->openings.items[o].centre : s->geometry->box.low;
        s->groups[o].joined_to = (size_t)o;
        RL_TRY(RL_APPEND(s->store.points, (rl_way_point){.ball = {centre, HUGE_VAL},
                                                         .grade = GRADES - 1,
                                                         .opening = o,
                                                         .parent = RL_NO_BALL,
                                                         .offered_to = RL_NO_BALL}));
    }
    for (int o = 0; o < (s->axis < 0 ? (int)s->count : 1); o++)
        RL_TRY(seed(s, o));
    size_t next = next_group(s);
    bool may_be_separate = s->count > 2;
    while (next < s->count && s->store.points.count < MOST_BALLS &&
           bound_of(s, next) > s->rules->least_width) {
        RL_TRY(take_turn(s, next));
        if (may_be_separate && s->store.points.count > LONG_SEARCH) {
            RL_TRY(tell_vessels_apart(s));
            may_be_separate = false;
        }
        next = next_group(s);
    }
    *bottleneck = (rl_bottleneck){
        .width = 2 * s->tightest.radius, .place = s->tightest.centre, .bound = HUGE_VAL};
    if (next < s->count) {
        bottleneck->cut_off = next;
        bottleneck->bound = bound_of(s, next);
    }
    return RL_OK;
}

rl_status rl_bottleneck_find(const rl_geometry *geometry, const rl_way_rules *rules,
                             rl_bottleneck *bottleneck) {
    search s = {.geometry = geometry,
                .rules = rules,
                .axis = geometry->openings.count > 0 ? -1 : geometry->options.flow_axis,
                .middle = rl_scale(0.5, rl_add(geometry->box.low, geometry->box.high)),
                .size = rl_sub(geometry->box.high, geometry->box.low),
                .count = geometry->openings.count > 0 ? geometry->openings.count : 2,
                .tightest.radius = HUGE_VAL};
    s.finest = ldexp(rl_largest(s.size), -GRID_LEVELS);
    const rl_status status = run(&s, bottleneck);
    for (size_t o = 0; s.groups && o < s.count; o++)
        free(s.groups[o].steps.items);
    free(s.groups);
    free(s.vessels);
    rl_ball_store_free(&s.store);
    return status;
}
