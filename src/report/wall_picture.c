/* The wall in three dimensions, from its two broadest sides. */
#include "report/pictures.h"

#include "report/page.h"

#include "report/raster.h"

enum { TALLEST = 620, GAP = 24 };

typedef struct {
    const rl_wall_mesh *mesh;
    const double *values;
    rl_axis range;
    rl_mat3 frame;    /* right, down, and towards the eye */
    rl_box box;       /* in that frame */
    double scale;     /* rays a metre */
    rl_raster raster; /* of one side */
} drawing;

static void choose_frame(drawing *d) {
    const rl_wall_point *first = d->mesh->points.items, *end = first + d->mesh->points.count;
    rl_cloud cloud = {0};
    for (const rl_wall_point *p = first; p < end; p++)
        rl_cloud_add(&cloud, p->position, 1);
    d->frame = rl_broadest_view(&cloud);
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

typedef struct {
    const drawing *d;
    const rl_wall_face *face;
    int side;
} seen_face;

static uint32_t shade(const void *context, rl_vec3 shares) {
    const seen_face *f = context;
    rl_vec3 inward = {{0}};
    double value = 0;
    for (int c = 0; c < 3; c++) {
        value += shares.at[c] * f->d->values[f->face->corner[c]];
        inward = rl_add_scaled(inward, shares.at[c],
                               f->d->mesh->points.items[f->face->corner[c]].normal);
    }
    return lit(f->d, value, seen(f->d, inward, f->side));
}

static void draw_side(const drawing *d, int side, double left, double top, cairo_t *canvas) {
    const rl_vec3 origin = rl_vec(d->box.low.x, side ? -d->box.high.y : d->box.low.y, 0);
    rl_raster_clear(&d->raster);
    for (size_t f = 0; f < d->mesh->faces.count; f++) {
        const rl_wall_face *face = &d->mesh->faces.items[f];
        rl_vec3 p[3];
        for (int c = 0; c < 3; c++)
            p[c] = rl_scale(
                d->scale,
                rl_sub(seen(d, d->mesh->points.items[face->corner[c]].position, side), origin));
        rl_raster_triangle(&d->raster, p, 0.05, shade, &(seen_face){d, face, side});
    }
    rl_raster_paint(&d->raster, canvas, left, top);
}

double rl_wall_nearly_largest(const rl_wall_mesh *mesh, const double *values) {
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
    drawing d = {
        mesh, values,
        rl_axis_over(0, largest > 0 ? largest : rl_wall_nearly_largest(mesh, values), unit)};
    choose_frame(&d);
    const rl_vec3 size = rl_sub(d.box.high, d.box.low);
    const double stacked = rl_min(RL_WIDEST_VIEW / size.x, (TALLEST - GAP) / (2 * size.y)),
                 abreast = rl_min((RL_WIDEST_VIEW - GAP) / (2 * size.x), TALLEST / size.y);
    const bool stack = stacked > abreast;
    d.scale = RL_RAYS * rl_max(stacked, abreast);
    d.raster.width = (int)(d.scale * size.x) + 2;
    d.raster.height = (int)(d.scale * size.y) + 2;
    RL_SCOPED rl_ray *rays = NULL;
    RL_TRY(RL_NEW(rays, d.raster.width * d.raster.height));
    d.raster.rays = rays;
    const int across = d.raster.width / RL_RAYS + GAP, down = d.raster.height / RL_RAYS + GAP,
              width = (stack ? 1 : 2) * across,
              height = rl_imax(RL_HEAD + (stack ? 2 : 1) * down + RL_FOOT - GAP, RL_SHORTEST_PAGE);
    cairo_t *canvas = rl_canvas_create(
        rl_imax(RL_SIDE + width + RL_LEGEND - GAP, RL_NARROWEST_PAGE), height, title);
    draw_side(&d, 0, RL_SIDE, RL_HEAD, canvas);
    draw_side(&d, 1, RL_SIDE + (stack ? 0 : across), RL_HEAD + (stack ? down : 0), canvas);
    rl_canvas_colour_bar(canvas, &d.range, RL_SIDE + width + 2, height);
    rl_canvas_scale_bar(canvas, RL_SIDE, height - RL_FOOT / 2.0, RL_RAYS / d.scale);
    return rl_canvas_save(canvas, path);
}
