/* A surface from the front and from behind, with its ends numbered. */
#include "report/pictures.h"

#include "report/page.h"
#include "report/raster.h"

#include <stdio.h>

/* In pixels: the room for a view's labels, a label's radius, and its distance from its end. */
enum { TALLEST = 440, BORDER = 64, BADGE = 15, LEADER = 38, LINE = 34 };

static const rl_vec3 WALL = {{0.8, 0.81, 0.84}}, OPENING = {{0.84, 0.16, 0.16}},
                     SEALED = {{0.16, 0.42, 0.8}}, WHITE = {{1, 1, 1}};

typedef struct {
    const rl_surface *surface;
    const rl_caps *caps;
    rl_mat3 frame;
    rl_box box;   /* in that frame */
    double scale; /* pixels a unit of length */
    rl_raster raster;
} drawing;

/* The second side is the first turned half a turn about the vertical. */
static rl_vec3 turned(const drawing *d, rl_vec3 vector, int side) {
    const rl_vec3 v = rl_apply(&d->frame, vector);
    return side ? rl_vec(-v.x, v.y, -v.z) : v;
}

static rl_vec3 in_pixels(const drawing *d, rl_vec3 point, int side) {
    const rl_vec3 origin = rl_vec(side ? -d->box.high.x : d->box.low.x, d->box.low.y, 0);
    return rl_scale(d->scale, rl_sub(turned(d, point, side), origin));
}

static rl_vec3 colour_of(const rl_cap *cap) {
    if (cap->certain)
        return OPENING;
    return cap->suspect ? SEALED : WALL;
}

static uint32_t uniform(const void *colour, rl_vec3 shares) {
    (void)shares;
    return *(const uint32_t *)colour;
}

static void draw_surface(const drawing *d, int side) {
    const rl_vec3 light = rl_unit(rl_vec(-0.3, -0.5, 0.8));
    rl_raster_clear(&d->raster);
    for (const rl_triangle *t = d->surface->items; t < d->surface->items + d->surface->count; t++) {
        const rl_vec3 normal = turned(d, rl_unit(rl_triangle_vector(t)), side);
        const uint32_t colour =
            rl_pixel_of(rl_scale(0.5 + 0.15 * normal.z + 0.4 * rl_max(rl_dot(normal, light), 0),
                                 t->cap == RL_WALL ? WALL : colour_of(&d->caps->items[t->cap])));
        rl_vec3 corners[3];
        for (int c = 0; c < 3; c++)
            corners[c] = rl_scale(RL_RAYS, in_pixels(d, t->corner[c], side));
        rl_raster_triangle(&d->raster, corners, 1e-9, uniform, &colour);
    }
}

/* An opening's is round, and that of an end taken for wall is square. */
static void draw_badge(cairo_t *canvas, double x, double y, bool open, const char *text) {
    if (open)
        cairo_arc(canvas, x, y, BADGE, 0, 2 * M_PI);
    else
        cairo_rectangle(canvas, x - BADGE, y - BADGE, 2 * BADGE, 2 * BADGE);
    rl_canvas_colour(canvas, WHITE);
    cairo_fill_preserve(canvas);
    rl_canvas_colour(canvas, open ? OPENING : SEALED);
    cairo_set_line_width(canvas, 2.5);
    cairo_stroke(canvas);
    rl_canvas_text(canvas, x, y, 0.5, text);
}

static void label_ends(const drawing *d, int side, cairo_t *canvas) {
    for (const rl_cap *cap = d->caps->items; cap < d->caps->items + d->caps->count; cap++) {
        const int number = rl_cap_number(d->caps, cap);
        if (number == 0)
            continue;
        const rl_vec3 centre = in_pixels(d, cap->centre, side), out = turned(d, cap->normal, side);
        const rl_vec3 label =
            rl_add_scaled(centre, LEADER, rl_unit(rl_vec(out.x, out.y - 1e-3, 0)));
        rl_canvas_colour(canvas, colour_of(cap));
        cairo_set_line_width(canvas, 2);
        rl_canvas_line(canvas, centre.x, centre.y, label.x, label.y);
        char text[16];
        snprintf(text, sizeof text, "%d", number);
        draw_badge(canvas, label.x, label.y, cap->certain, text);
    }
}

/* The directions of the file's axes, about the origin of the canvas. */
static void draw_axes(const drawing *d, int side, cairo_t *canvas) {
    cairo_set_line_width(canvas, 1.5);
    for (int k = 0; k < 3; k++) {
        const rl_vec3 axis = turned(d, rl_vec(k == 0, k == 1, k == 2), side);
        const rl_vec3 end =
            rl_add_scaled(rl_scale(26, axis), 10, rl_unit(rl_vec(axis.x, axis.y, 0)));
        rl_canvas_text(canvas, end.x, end.y, 0.5, (const char[]){(char)('x' + k), 0});
        rl_canvas_line(canvas, 0, 0, 26 * axis.x, 26 * axis.y);
    }
}

/* Draws the names of the ends that have one, a line each, unless the canvas is null. Counts them.
 */
static int list_names(const rl_caps *caps, const rl_patch_names *patches, cairo_t *canvas,
                      double top) {
    enum { MOST_LINES = 40 };
    int lines = 0;
    for (const rl_cap *cap = caps->items; cap < caps->items + caps->count; cap++) {
        if (!cap->patch || lines == MOST_LINES)
            continue;
        const double y = top + LINE * lines++;
        char text[16];
        snprintf(text, sizeof text, "%d", rl_cap_number(caps, cap));
        if (canvas) {
            draw_badge(canvas, RL_SIDE + BADGE, y, cap->certain, text);
            rl_canvas_text(canvas, RL_SIDE + 3 * BADGE, y, 0, patches->items[cap->patch - 1].text);
        }
    }
    return lines;
}

static void draw_legend(cairo_t *canvas, double right, double y) {
    const double left = right - rl_canvas_text(canvas, right, y, 1, "taken for wall") - BADGE - 8;
    draw_badge(canvas, left, y, false, "");
    const double width = rl_canvas_text(canvas, left - 3 * BADGE, y, 1, "opening");
    draw_badge(canvas, left - 4 * BADGE - 8 - width, y, true, "");
}

static void choose_frame(drawing *d) {
    const rl_triangle *first = d->surface->items, *end = first + d->surface->count;
    rl_cloud cloud = {0};
    for (const rl_triangle *t = first; t < end; t++)
        for (int c = 0; c < 3; c++)
            rl_cloud_add(&cloud, t->corner[c], rl_triangle_area(t));
    d->frame = rl_broadest_view(&cloud);
    d->box = rl_box_empty();
    for (const rl_triangle *t = first; t < end; t++)
        for (int c = 0; c < 3; c++)
            rl_box_include(&d->box, rl_apply(&d->frame, t->corner[c]));
}

rl_status rl_draw_ends(const rl_surface *surface, const rl_caps *caps,
                       const rl_patch_names *patches, bool in_metres, const char *path) {
    drawing d = {.surface = surface, .caps = caps};
    choose_frame(&d);
    const rl_vec3 size = rl_sub(d.box.high, d.box.low);
    if (!(size.x > 0 && size.y > 0))
        return RL_ERROR(RL_BAD_INPUT, "the surface has no area to draw: export the whole vessel");
    d.scale = rl_min((RL_WIDEST_VIEW - 3 * BORDER) / size.x, TALLEST / size.y);
    d.raster.width = (int)(RL_RAYS * d.scale * size.x) + 2;
    d.raster.height = (int)(RL_RAYS * d.scale * size.y) + 2;
    RL_SCOPED rl_ray *rays = NULL;
    RL_TRY(RL_NEW(rays, d.raster.width * d.raster.height));
    d.raster.rays = rays;
    const int across = d.raster.width / RL_RAYS, down = d.raster.height / RL_RAYS + 2 * BORDER,
              width = rl_imax(across + 4 * BORDER, RL_NARROWEST_PAGE), foot = RL_HEAD + 2 * down,
              height = foot + LINE * list_names(caps, patches, NULL, 0) + RL_FOOT;
    cairo_t *canvas = rl_canvas_create(width, height, "Ends of the vessel, from two sides");
    for (int side = 0; side < 2; side++) {
        cairo_save(canvas);
        cairo_translate(canvas, (width - across + BORDER) / 2.0, RL_HEAD + BORDER + side * down);
        draw_surface(&d, side);
        rl_raster_paint(&d.raster, canvas, 0, 0);
        label_ends(&d, side, canvas);
        cairo_restore(canvas);
        cairo_save(canvas);
        cairo_translate(canvas, 0.75 * BORDER, RL_HEAD + 0.5 * BORDER + side * down);
        draw_axes(&d, side, canvas);
        cairo_restore(canvas);
    }
    list_names(caps, patches, canvas, foot + BADGE);
    if (in_metres)
        rl_canvas_scale_bar(canvas, RL_SIDE, height - RL_FOOT / 2.0, 1 / d.scale);
    draw_legend(canvas, width - RL_SIDE, height - RL_FOOT / 2.0);
    return rl_canvas_save(canvas, path);
}
