/* The wall in three dimensions, from its two broadest sides. */
#include "io/pictures.h"

#include "io/page.h"

#include "io/canvas.h"

enum { RAYS = 2, TALLEST = 620, GAP = 24 };

typedef struct {
    float height;
    uint32_t colour;
} ray;

typedef struct {
    const rl_wall_mesh *mesh;
    const double *values;
    rl_axis range;
    rl_mat3 frame;     /* right, down, and towards the eye */
    rl_box box;        /* in that frame */
    double scale;      /* rays a metre */
    int width, height; /* of one side, in rays */
    ray *rays;
} drawing;

static rl_vec3 principal_axis(const rl_mat3 *spread, rl_vec3 start, rl_vec3 excluded) {
    for (int n = 0; n < 200; n++) {
        const rl_vec3 next = rl_apply(spread, start);
        start = rl_unit(rl_add_scaled(next, -rl_dot(next, excluded), excluded));
    }
    return start;
}

/* The longest direction runs across the page, and the view is tilted a little to show depth. */
static void choose_frame(drawing *d) {
    const rl_wall_point *first = d->mesh->points.items, *end = first + d->mesh->points.count;
    rl_vec3 centre = {{0}};
    rl_mat3 spread = {0};
    for (const rl_wall_point *p = first; p < end; p++)
        centre = rl_add_scaled(centre, 1.0 / (double)d->mesh->points.count, p->position);
    for (const rl_wall_point *p = first; p < end; p++)
        for (int k = 0; k < 3; k++)
            spread.row[k] = rl_add_scaled(spread.row[k], p->position.at[k] - centre.at[k],
                                          rl_sub(p->position, centre));
    const rl_vec3 right = principal_axis(&spread, rl_vec(1, 0.01, 0.02), rl_vec(0, 0, 0));
    const rl_vec3 down = principal_axis(&spread, rl_vec(0.02, -1, 0.01), right),
                  near = rl_cross(down, right);
    d->frame.row[0] = rl_unit(rl_add_scaled(right, 0.2, near));
    d->frame.row[2] = rl_unit(rl_cross(rl_add_scaled(down, 0.25, near), d->frame.row[0]));
    d->frame.row[1] = rl_cross(d->frame.row[0], d->frame.row[2]);
    d->box = rl_box_empty();
    for (const rl_wall_point *p = first; p < end; p++)
        rl_box_include(&d->box, rl_apply(&d->frame, p->position));
}

/* The second side is the first turned half a turn about the horizontal. */
static rl_vec3 seen(const drawing *d, rl_vec3 vector, int side) {
    const rl_vec3 v = rl_apply(&d->frame, vector);
    return side ? rl_vec(v.x, -v.y, -v.z) : v;
}

static uint32_t lit(const drawing *d, double value, rl_vec3 inward) {
    const rl_vec3 light = rl_unit(rl_vec(-0.3, -0.5, 0.8)),
                  normal = rl_scale(inward.z > 0 ? 1 : -1, rl_unit(inward));
    const double brightness = (inward.z > 0.2 ? 0.55 : 1) *
                              (0.5 + 0.2 * normal.z + 0.35 * rl_max(rl_dot(normal, light), 0));
    const double gleam =
        0.2 * pow(rl_max(rl_dot(normal, rl_unit(rl_add(light, rl_vec(0, 0, 1)))), 0), 60);
    return rl_pixel_of(rl_add_scaled(rl_vec(gleam, gleam, gleam), brightness,
                                     rl_colour_at(rl_axis_share(&d->range, value))));
}

static void draw_face(const drawing *d, const rl_wall_face *face, int side) {
    rl_vec3 p[3];
    rl_box around = rl_box_empty();
    for (int c = 0; c < 3; c++) {
        p[c] = rl_scale(d->scale,
                        rl_sub(seen(d, d->mesh->points.items[face->corner[c]].position, side),
                               rl_vec(d->box.low.x, side ? -d->box.high.y : d->box.low.y, 0)));
        rl_box_include(&around, p[c]);
    }
    const double area = rl_cross(rl_sub(p[1], p[0]), rl_sub(p[2], p[0])).z;
    for (int y = rl_imax((int)around.low.y, 0); area != 0 && y < d->height && y <= around.high.y;
         y++)
        for (int x = rl_imax((int)around.low.x, 0); x < d->width && x <= around.high.x; x++) {
            rl_vec3 share, inward = {{0}};
            double value = 0, height = 0;
            for (int c = 0; c < 3; c++) {
                share.at[c] = rl_cross(rl_sub(p[(c + 1) % 3], rl_vec(x, y, 0)),
                                       rl_sub(p[(c + 2) % 3], rl_vec(x, y, 0)))
                                  .z /
                              area;
                height += share.at[c] * p[c].z;
                value += share.at[c] * d->values[face->corner[c]];
                inward = rl_add_scaled(inward, share.at[c],
                                       d->mesh->points.items[face->corner[c]].normal);
            }
            ray *hit = &d->rays[y * d->width + x];
            if (rl_smallest(share) > -0.05 && height > hit->height)
                *hit = (ray){(float)height, lit(d, value, seen(d, inward, side))};
        }
}

static void draw_side(const drawing *d, int side, double left, double top, cairo_t *canvas) {
    for (int n = 0; n < d->width * d->height; n++)
        d->rays[n] = (ray){-HUGE_VALF, 0xffffff};
    for (size_t f = 0; f < d->mesh->faces.count; f++)
        draw_face(d, &d->mesh->faces.items[f], side);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, d->width, d->height);
    for (int n = 0; cairo_surface_status(image) == CAIRO_STATUS_SUCCESS && n < d->width * d->height;
         n++)
        ((uint32_t *)cairo_image_surface_get_data(image))[n] = d->rays[n].colour;
    cairo_surface_mark_dirty(image);
    cairo_save(canvas);
    cairo_translate(canvas, left, top);
    cairo_scale(canvas, 1.0 / RAYS, 1.0 / RAYS);
    cairo_set_source_surface(canvas, image, 0, 0);
    cairo_paint(canvas);
    cairo_restore(canvas);
    cairo_surface_destroy(image);
}

/* The value below which 99 % of the wall lies, so that one hot spot does not darken the rest. */
static double nearly_largest(const rl_wall_mesh *mesh, const double *values) {
    double low = 0, high = 0;
    for (size_t p = 0; p < mesh->points.count; p++)
        high = rl_max(values[p], high);
    for (int round = 0; round < 40; round++) {
        double excess = 0;
        for (size_t p = 0; p < mesh->points.count; p++)
            excess += mesh->points.items[p].area * ((values[p] > (low + high) / 2) - 0.01);
        *(excess > 0 ? &low : &high) = (low + high) / 2;
    }
    return high;
}

rl_status rl_draw_wall(const rl_wall_mesh *mesh, const double *values, const char *title,
                       const char *unit, double largest, const char *path) {
    drawing d = {mesh, values,
                 rl_axis_over(0, largest > 0 ? largest : nearly_largest(mesh, values), unit)};
    choose_frame(&d);
    const rl_vec3 size = rl_sub(d.box.high, d.box.low);
    const double stacked = rl_min(RL_WIDEST_VIEW / size.x, (TALLEST - GAP) / (2 * size.y)),
                 abreast = rl_min((RL_WIDEST_VIEW - GAP) / (2 * size.x), TALLEST / size.y);
    const bool stack = stacked > abreast;
    d.scale = RAYS * rl_max(stacked, abreast);
    d.width = (int)(d.scale * size.x) + 2;
    d.height = (int)(d.scale * size.y) + 2;
    RL_SCOPED ray *rays = NULL;
    RL_TRY(RL_NEW(rays, d.width * d.height));
    d.rays = rays;
    const int across = d.width / RAYS + GAP, down = d.height / RAYS + GAP,
              width = (stack ? 1 : 2) * across,
              height = rl_imax(RL_HEAD + (stack ? 2 : 1) * down + RL_FOOT - GAP, RL_SHORTEST_PAGE);
    cairo_t *canvas = rl_canvas_create(
        rl_imax(RL_SIDE + width + RL_LEGEND - GAP, RL_NARROWEST_PAGE), height, title);
    draw_side(&d, 0, RL_SIDE, RL_HEAD, canvas);
    draw_side(&d, 1, RL_SIDE + (stack ? 0 : across), RL_HEAD + (stack ? down : 0), canvas);
    rl_canvas_colour_bar(canvas, &d.range, RL_SIDE + width + 2, height);
    rl_canvas_scale_bar(canvas, RL_SIDE, height - RL_FOOT / 2.0, RAYS / d.scale);
    return rl_canvas_save(canvas, path);
}
