#include "geometry/duct.h"

/* The fluid is sampled on the plane of the axis and the face's longer side. */
enum { COLUMNS = 25, ROWS_A_WIDTH = 16, ROWS = 4 * ROWS_A_WIDTH };

/* The columns at each side that a taper or a bend may take, and the rows that a pillar may. */
enum { MARGIN = 4, LONGEST_PILLAR = 13 };

/* In half widths, where a wall that follows the outline has been passed. */
static const double OUTSIDE = 1.2;

typedef struct {
    const rl_bvh *tree;
    rl_vec3 centre, half_width, half_height, step;
    rl_crossings line;
} raster;

/* Half the face's span along a direction across the axis, as a vector in the face's plane. */
static rl_vec3 half_span(const rl_cap *face, rl_vec3 direction) {
    double low = 0, high = 0;
    for (const rl_segment *s = face->rim.items; s < face->rim.items + face->rim.count; s++) {
        low = rl_min(rl_dot(rl_sub(s->from, face->centre), direction), low);
        high = rl_max(rl_dot(rl_sub(s->from, face->centre), direction), high);
    }
    const double slant = rl_dot(direction, face->normal) / rl_dot(face->axis, face->normal);
    return rl_scale((high - low) / 2, rl_add_scaled(direction, -slant, face->axis));
}

/* The shorter side is where the outline is narrowest. */
static raster raster_of(const rl_bvh *tree, const rl_cap *face) {
    enum { DIRECTIONS = 180 };
    const rl_mat3 frame = rl_cap_frame(face);
    raster r = {.tree = tree, .centre = face->centre};
    rl_vec3 shorter = frame.row[1];
    double narrowest = HUGE_VAL;
    for (int d = 0; d < DIRECTIONS; d++) {
        const rl_vec3 direction = rl_apply_transposed(
            &frame, rl_vec(0, cos(M_PI * d / DIRECTIONS), sin(M_PI * d / DIRECTIONS)));
        const double span = rl_dot(half_span(face, direction), direction);
        shorter = span < narrowest ? direction : shorter;
        narrowest = rl_min(span, narrowest);
    }
    const rl_vec3 longer = rl_cross(face->axis, shorter);
    r.half_height = half_span(face, shorter);
    r.half_width = half_span(face, longer);
    r.step = rl_scale(2 * rl_dot(r.half_width, longer) / ROWS_A_WIDTH, face->axis);
    return r;
}

/* A place within cell n. It never repeats, so that no regular array hides between the samples. */
static double uneven(int n) {
    const double golden_angle = 2.4, spread = 0.45;
    return 0.5 + spread * sin(golden_angle * n);
}

static rl_vec3 point_at(const raster *r, int row, double across, double up) {
    return rl_add_scaled(
        rl_add_scaled(rl_add_scaled(r->centre, row + uneven(row), r->step), across, r->half_width),
        up, r->half_height);
}

static rl_status is_fluid(raster *r, rl_vec3 point, bool *fluid) {
    r->line.count = 0;
    RL_TRY(rl_bvh_crossings(r->tree, point.y, point.z, &r->line));
    *fluid = false;
    for (size_t i = 0; i < r->line.count; i++)
        *fluid ^= r->line.items[i] < point.x;
    return RL_OK;
}

/* Moves each column's last row in the fluid on to this one. `barred` says that a wall, and no
 * pillar, crosses the row: one that reaches from a side over more than half of it. */
static rl_status sample_row(raster *r, int row, int last_fluid[COLUMNS], bool *barred) {
    int first_free = COLUMNS, last_free = -1;
    for (int column = 0; column < COLUMNS; column++) {
        const double across = 2 * (column + uneven(column - COLUMNS / 2)) / COLUMNS - 1;
        bool fluid;
        RL_TRY(is_fluid(r, point_at(r, row, across, 0), &fluid));
        if (!fluid)
            continue;
        last_fluid[column] = row;
        first_free = rl_imin(column, first_free);
        last_free = column;
    }
    *barred = first_free > COLUMNS / 2 + MARGIN || last_free < COLUMNS / 2 - MARGIN;
    return RL_OK;
}

static rl_status is_enclosed(raster *r, int row, bool *enclosed) {
    static const double sides[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    *enclosed = true;
    for (size_t n = 0; n < RL_COUNT(sides) && *enclosed; n++) {
        bool fluid;
        RL_TRY(is_fluid(r, point_at(r, row, OUTSIDE * sides[n][0], OUTSIDE * sides[n][1]), &fluid));
        *enclosed = !fluid;
    }
    return RL_OK;
}

static rl_status follow(raster *r, rl_duct *duct) {
    int last_fluid[COLUMNS], rows = 0;
    bool enclosed[ROWS];
    for (int column = 0; column < COLUMNS; column++)
        last_fluid[column] = -1;
    for (int row = 0; row < ROWS && row - rows <= LONGEST_PILLAR; row++) {
        bool barred;
        RL_TRY(sample_row(r, row, last_fluid, &barred));
        RL_TRY(is_enclosed(r, row, &enclosed[row]));
        if (barred)
            break;
        rows = row + 1;
        for (int column = MARGIN; column < COLUMNS - MARGIN; column++)
            rows = rl_imin(last_fluid[column] + 1, rows);
    }
    *duct = (rl_duct){.depth = (double)rows / ROWS_A_WIDTH};
    int all = 0, longest = 0;
    for (int row = 0, unbroken = 0; row < rows; row++) {
        unbroken = enclosed[row] ? unbroken + 1 : 0;
        longest = rl_imax(unbroken, longest);
        all += enclosed[row];
    }
    duct->enclosed = rl_max(longest, all / 2.0) / ROWS_A_WIDTH;
    return RL_OK;
}

rl_status rl_duct_behind(const rl_bvh *tree, const rl_cap *face, rl_duct *duct) {
    raster r = raster_of(tree, face);
    const rl_status status = follow(&r, duct);
    free(r.line.items);
    return status;
}
