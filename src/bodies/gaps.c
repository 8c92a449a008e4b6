#include "bodies/gaps.h"

#include "base/parallel.h"

/* The cosine of the angle between two surfaces, above which they face each other. */
static const double FACING = 0.87;

/* In nodes. */
static const double SLOPE_STEP = 0.2, HIT = 0.005;

/* A film goes round an edge of the wall only where the lattice would have no way through. */
static const double WIDEST_PAST_EDGE = 1.5;

static double wall_distance(const rl_geometry *geometry, const rl_grid *grid, rl_vec3 point) {
    const double limit = 8;
    return rl_geometry_distance(geometry, rl_grid_position(grid, point), limit * grid->spacing) /
           grid->spacing;
}

static rl_vec3 wall_slope(const rl_geometry *geometry, const rl_grid *grid, rl_vec3 point,
                          double length) {
    rl_vec3 slope;
    for (int k = 0; k < 3; k++) {
        const rl_vec3 step = rl_scale(length, rl_direction(2 * k + 1));
        slope.at[k] = (wall_distance(geometry, grid, rl_add(point, step)) -
                       wall_distance(geometry, grid, rl_sub(point, step))) /
                      (2 * length);
    }
    return slope;
}

/* The distance has no sign, so the point must be over SLOPE_STEP from the wall. Where two walls are
 * about as near, it is that of one of them. */
static rl_vec3 wall_normal(const rl_geometry *geometry, const rl_grid *grid, rl_vec3 point) {
    const double least_slope = 0.99, fine_step = 0.001;
    const rl_vec3 slope = wall_slope(geometry, grid, point, SLOPE_STEP),
                  aside = rl_vec(0.003, 0.007, 0.013);
    return rl_unit(rl_norm(slope) > least_slope
                       ? slope
                       : wall_slope(geometry, grid, rl_add(point, aside), fine_step));
}

/* Whether the nearest point of the wall is on a sharp edge, around which the distance bends. */
static bool is_past_edge(const rl_geometry *geometry, const rl_grid *grid, rl_vec3 point,
                         rl_vec3 normal) {
    const double half_way = 0.118, distance = wall_distance(geometry, grid, point);
    for (int k = 0; k < 3; k++) {
        const rl_vec3 step =
            rl_scale(distance / 2, rl_unit(rl_across(rl_direction(2 * k + 1), normal)));
        if (wall_distance(geometry, grid, rl_add(point, step)) +
                wall_distance(geometry, grid, rl_sub(point, step)) >
            (2 + half_way) * distance)
            return true;
    }
    return false;
}

static void add_wall(rl_film_site *site, double height, rl_vec3 normal, bool is_past_edge) {
    site->is_past_edge[site->walls] = is_past_edge;
    site->height[site->walls] = (float)height;
    for (int k = 0; k < 3; k++)
        site->normal[site->walls][k] = (float)normal.at[k];
    site->walls++;
}

/* A second wall is the nearest to a point that is clear of the first. */
static void find_walls(const rl_bodies *b, const rl_geometry *geometry, double distance,
                       rl_film_site *site) {
    const rl_lattice *lattice = b->plasma->lattice;
    const rl_grid *grid = &lattice->grid;
    const rl_run *run = &lattice->runs.items[site->run];
    const rl_vec3 point = rl_run_point(run, site->offset);
    rl_vec3 inward = {{0}};
    for (int q = 1; q < RL_Q; q++)
        if (rl_lattice_is_cut(lattice, run, site->offset, q))
            inward = rl_add_scaled(inward, -rl_weight(q), rl_direction(q));
    const rl_vec3 probe =
                      rl_add_scaled(point, rl_max(2 * SLOPE_STEP - distance, 0), rl_unit(inward)),
                  first = wall_normal(geometry, grid, probe);
    if (rl_norm(first) == 0)
        return;
    add_wall(site, distance, first, is_past_edge(geometry, grid, probe, first));
    const double clear = b->set->widest_film + 2 - distance;
    const rl_vec3 beyond = rl_add_scaled(probe, clear, first);
    const double there = wall_distance(geometry, grid, beyond);
    if (there > distance + clear - 2 * SLOPE_STEP || there < SLOPE_STEP)
        return;
    const rl_vec3 second = wall_normal(geometry, grid, beyond);
    const double height = there - rl_dot(rl_sub(beyond, point), second);
    if (fabs(rl_dot(first, second)) < M_SQRT1_2 && height > distance - SLOPE_STEP)
        add_wall(site, height, second, is_past_edge(geometry, grid, beyond, second));
}

static bool is_open(const rl_lattice *lattice, const rl_run *run, int offset) {
    for (int s = run->strips; s < run->strips + run->open_strips; s++) {
        const rl_strip strip = lattice->strips.items[run->first_strip + s];
        if (offset >= strip.offset && offset < strip.offset + strip.count)
            return true;
    }
    return false;
}

static rl_status survey_run(const rl_bodies *b, const rl_geometry *geometry, int r,
                            rl_film_patch *patch) {
    /* Beyond the widest film: its deepest cell, and the shore of that. */
    const double deepest = sqrt(3), farthest = deepest + sqrt(2);
    const rl_lattice *lattice = b->plasma->lattice;
    const rl_run *run = &lattice->runs.items[r];
    for (int i = b->reached[r].first; i < b->reached[r].end; i++) {
        const rl_vec3 point = rl_run_point(run, i);
        const double distance = wall_distance(geometry, &lattice->grid, point);
        int near = distance < b->set->widest_film + farthest;
        for (int body = 0; body < b->set->count; body++)
            near += rl_body_may_reach(b->set, body, point);
        if (near < 2)
            continue;
        rl_film_site site = {.run = r, .offset = i, .is_open = is_open(lattice, run, i)};
        if (distance < b->set->widest_film + deepest)
            find_walls(b, geometry, distance, &site);
        RL_TRY(RL_APPEND(patch->sites, site));
    }
    return RL_OK;
}

rl_status rl_gaps_survey(const rl_bodies *b, const rl_geometry *geometry) {
    const rl_lattice *lattice = b->plasma->lattice;
    bool failed = false;
#pragma omp parallel for schedule(dynamic) reduction(|| : failed)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        for (int r = lattice->chunks.items[c].first_run; r < lattice->chunks.items[c].end_run; r++)
            failed = failed || survey_run(b, geometry, r, &b->films.patches[c]) != RL_OK;
    return failed ? RL_ERROR(RL_FAILED, "out of memory while looking for narrow gaps") : RL_OK;
}

static double distance_to(const rl_bodies *b, int body, rl_vec3 point) {
    return rl_body_distance(b, body, &b->placed[body], point);
}

/* From a point of a surface along its normal, to a body that faces it. Zero if there is none. */
static double width_to(const rl_bodies *b, int body, rl_vec3 foot, rl_vec3 normal) {
    enum { MOST_STRIDES = 10 };
    double width = 0;
    for (int stride = 0; stride < MOST_STRIDES; stride++) {
        const double distance = distance_to(b, body, rl_add_scaled(foot, width, normal));
        width += distance;
        if (width < RL_SEALED_GAP || width > b->set->widest_film)
            return 0;
        if (fabs(distance) < HIT)
            return distance_to(b, body, rl_add_scaled(foot, width - SLOPE_STEP, normal)) >
                           FACING * SLOPE_STEP
                       ? width
                       : 0;
    }
    return 0;
}

/* A node that lies in the fluid beyond a thin body is no part of the gap. */
static void keep_narrower(rl_slab gap, bool covered, rl_slab *narrowest) {
    const double reach = rl_cube_reach(gap.normal), level = rl_slab_level(&gap);
    if (gap.width > 0 && level > -reach && level < gap.width + reach &&
        (covered || fabs(gap.height - gap.width / 2) < gap.width / 2 + SLOPE_STEP) &&
        (narrowest->width == 0 || gap.width < narrowest->width))
        *narrowest = gap;
}

static void look_from_body(const rl_bodies *b, int own, rl_vec3 point, bool covered,
                           rl_slab *narrowest) {
    const double height = distance_to(b, own, point);
    if (height < -1 || height > RL_BODY_REACH - 2 * SLOPE_STEP)
        return;
    rl_vec3 normal;
    for (int k = 0; k < 3; k++) {
        const rl_vec3 step = rl_scale(SLOPE_STEP, rl_direction(2 * k + 1));
        normal.at[k] =
            distance_to(b, own, rl_add(point, step)) - distance_to(b, own, rl_sub(point, step));
    }
    normal = rl_unit(normal);
    for (int other = 0; other < b->set->count && rl_norm(normal) > 0; other++) {
        const double width =
            other == own ? 0 : width_to(b, other, rl_add_scaled(point, -height, normal), normal);
        keep_narrower(
            own < other
                ? (rl_slab){width, height, normal, {own, other}, false}
                : (rl_slab){width, width - height, rl_scale(-1, normal), {other, own}, false},
            covered, narrowest);
    }
}

rl_slab rl_gap_at(const rl_bodies *b, const rl_film_site *site) {
    const rl_run *run = &b->plasma->lattice->runs.items[site->run];
    const rl_node node = rl_run_start(run) + site->offset;
    const rl_vec3 point = rl_run_point(run, site->offset);
    const double clearance = rl_bodies_clearance(b, node);
    rl_slab narrowest = {0};
    if (site->is_open || clearance < -2)
        return narrowest;
    for (int w = 0; w < site->walls; w++) {
        const float *n = site->normal[w];
        const rl_vec3 normal = rl_vec(n[0], n[1], n[2]),
                      foot = rl_add_scaled(point, -site->height[w], normal);
        if (clearance > 0 && site->height[w] + FACING * clearance > b->set->widest_film)
            continue;
        for (int body = 0; body < b->set->count; body++) {
            const double width = width_to(b, body, foot, normal);
            if (!site->is_past_edge[w] || width < WIDEST_PAST_EDGE)
                keep_narrower((rl_slab){width, site->height[w], normal, {RL_VESSEL, body}, false},
                              clearance < 0, &narrowest);
        }
    }
    for (int body = 0;
         b->set->count > 1 && clearance < RL_BODY_REACH - SLOPE_STEP && body < b->set->count;
         body++)
        look_from_body(b, body, point, clearance < 0, &narrowest);
    return narrowest;
}

double rl_face_share_under(rl_vec3 normal, int q, double depth) {
    const int axis = (q - 1) / 2;
    const double a = fabs(normal.at[(axis + 1) % 3]), c = fabs(normal.at[(axis + 2) % 3]),
                 small = rl_min(a, c), large = rl_max(a, c),
                 rise = (small + large) / 2 - fabs(depth);
    /* Of the smaller part, which is a triangle at first. */
    double share = 0;
    if (rise > 0)
        share = rise < small ? rise * rise / (2 * small * large) : (rise - small / 2) / large;
    return depth > 0 ? 1 - share : share;
}
