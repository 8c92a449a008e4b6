#include "report/view.h"

#include "report/page.h"

#include <stdio.h>

enum { TALLEST = 440, WALL = 3 };

rl_view rl_view_of(const rl_scene *scene, rl_plane plane) {
    const int *size = scene->lattice->grid.size;
    rl_view view = {.scene = scene, .plane = plane, .left = RL_SIDE};
    view.scale =
        rl_min((double)RL_WIDEST_VIEW / size[plane.across], (double)TALLEST / size[plane.up]);
    view.width = rl_imax((int)lround(view.scale * size[plane.across]), 1);
    view.height = rl_imax((int)lround(view.scale * size[plane.up]), 1);
    view.page_width = rl_imax(RL_SIDE + view.width + RL_LEGEND, RL_NARROWEST_PAGE);
    view.page_height = rl_imax(RL_HEAD + view.height + RL_FOOT, RL_SHORTEST_PAGE);
    view.top = RL_HEAD + (view.page_height - RL_HEAD - RL_FOOT - view.height) / 2;
    return view;
}

rl_vec3 rl_view_point(const rl_view *view, double x, double y) {
    rl_vec3 point;
    point.at[view->plane.across] = x / view->scale - 0.5;
    point.at[view->plane.up] = (view->height - y) / view->scale - 0.5;
    point.at[view->plane.normal] = view->plane.index;
    return point;
}

rl_vec3 rl_view_project(const rl_view *view, rl_vec3 point) {
    return rl_vec((point.at[view->plane.across] + 0.5) * view->scale,
                  view->height - (point.at[view->plane.up] + 0.5) * view->scale,
                  (point.at[view->plane.normal] - view->plane.index) * view->scale);
}

rl_mat3 rl_view_shape(const rl_view *view, const rl_pose *pose) {
    const rl_mat3 shape = rl_ellipsoid_of(pose).shape;
    const int axis[] = {view->plane.across, view->plane.up, view->plane.normal};
    const double scale[] = {view->scale, -view->scale, view->scale};
    rl_mat3 seen;
    for (int n = 0; n < 9; n++)
        seen.row[n / 3].at[n % 3] =
            scale[n / 3] * scale[n % 3] * shape.row[axis[n / 3]].at[axis[n % 3]];
    return seen;
}

int rl_view_images(const rl_view *view, const rl_pose *pose, rl_vec3 centres[9]) {
    const rl_grid *grid = &view->scene->lattice->grid;
    const int across = view->plane.across, up = view->plane.up;
    const double radius = rl_largest(pose->semi_axes) * view->scale;
    int count = 0;
    for (int j = -grid->periodic[up]; j <= grid->periodic[up]; j++)
        for (int i = -grid->periodic[across]; i <= grid->periodic[across]; i++) {
            rl_vec3 image = pose->position;
            image.at[across] += i * grid->size[across];
            image.at[up] += j * grid->size[up];
            const rl_vec3 centre = rl_view_project(view, image);
            if (centre.x > -radius && centre.x < view->width + radius && centre.y > -radius &&
                centre.y < view->height + radius)
                centres[count++] = centre;
        }
    return count;
}

static bool is_in_body(const rl_bodies *bodies, rl_vec3 point) {
    for (int b = 0; bodies && b < bodies->set->count; b++)
        if (rl_body_distance(bodies, b, &bodies->placed[b], point) < 0)
            return true;
    return false;
}

/* In pixels. A distance that is found holds for the next ones too, less the way to them. */
enum { WALL_REACH = WALL + 1, FARTHEST = 6 * WALL };

/* No opening is nearer to the point than this. */
static double clear_of_openings(const rl_geometry *geometry, rl_vec3 point) {
    double clear = HUGE_VAL;
    for (const rl_cap *cap = geometry->openings.items;
         cap < geometry->openings.items + geometry->openings.count; cap++)
        clear = rl_min(rl_norm(rl_sub(point, cap->centre)) - cap->extent - cap->stub, clear);
    return clear;
}

/* The true surface bounds the picture, not the nodes. */
static rl_status paint_row(const rl_view *view, rl_shader *shade, const void *context, int y,
                           uint32_t *pixels) {
    const rl_scene *scene = view->scene;
    const double pixel = scene->units.length / view->scale;
    RL_SCOPED_ROW rl_row row = {0};
    double distance = 0, clear = 0; /* from the wall, and from all of the surface */
    bool inside = false;
    for (int x = -WALL; x < view->width + WALL; x++) {
        const rl_vec3 node = rl_view_point(view, x + 0.5, y + 0.5),
                      point = rl_grid_position(&scene->lattice->grid, node);
        if (--distance < WALL_REACH)
            distance = rl_geometry_distance(scene->geometry, point, FARTHEST * pixel) / pixel;
        if (--clear <= 0) {
            if (x == -WALL || view->plane.across != 0)
                RL_TRY(rl_geometry_row(scene->geometry, point.y, point.z, &row.crossings));
            inside = rl_geometry_row_contains(scene->geometry, &row.crossings, point.x);
            clear = rl_min(distance, clear_of_openings(scene->geometry, point) / pixel);
        }
        const bool beyond_ends =
            scene->geometry->periodic[view->plane.across] && (x < 0 || x >= view->width);
        const bool in_box = x >= 0 && x < view->width && y >= 0 && y < view->height;
        const double depth = inside ? -distance : distance; /* into the wall */
        rl_vec3 ground = rl_vec(1, 1, 1);
        if (in_box && inside)
            ground =
                is_in_body(scene->bodies, node) ? rl_vec(0.62, 0.64, 0.68) : shade(context, x, y);
        const double ink = beyond_ends ? 0 : rl_clamp(rl_min(depth + 1, WALL - depth), 0, 1);
        pixels[x + WALL] =
            rl_pixel_of(rl_add_scaled(ground, ink, rl_sub(rl_vec(0.3, 0.31, 0.34), ground)));
    }
    return RL_OK;
}

static bool paint_rows(const rl_view *view, rl_shader *shade, const void *context,
                       cairo_surface_t *image) {
    unsigned char *data = cairo_image_surface_get_data(image);
    const ptrdiff_t stride = cairo_image_surface_get_stride(image);
    int failures = 0;
#pragma omp parallel for schedule(dynamic, 8) reduction(+ : failures)
    for (int y = -WALL; y < view->height + WALL; y++)
        failures +=
            paint_row(view, shade, context, y, (uint32_t *)(data + (y + WALL) * stride)) != RL_OK;
    return failures == 0;
}

rl_status rl_view_paint(const rl_view *view, cairo_t *canvas, rl_shader *shade,
                        const void *context) {
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, view->width + 2 * WALL,
                                                        view->height + 2 * WALL);
    const rl_status status = cairo_surface_status(image) == CAIRO_STATUS_SUCCESS &&
                                     paint_rows(view, shade, context, image)
                                 ? RL_OK
                                 : RL_ERROR(RL_FAILED, "out of memory while drawing");
    cairo_surface_mark_dirty(image);
    cairo_set_source_surface(canvas, image, view->left - WALL, view->top - WALL);
    cairo_paint(canvas);
    cairo_surface_destroy(image);
    return status;
}

void rl_view_annotate(const rl_view *view, cairo_t *canvas) {
    const double pixel = view->scene->units.length / view->scale,
                 y = view->page_height - RL_FOOT / 2.0;
    rl_canvas_scale_bar(canvas, view->left, y, pixel);
    const rl_plane *p = &view->plane;
    const double place =
        rl_grid_position(&view->scene->lattice->grid, rl_view_point(view, 0, 0)).at[p->normal];
    char text[256];
    snprintf(text, sizeof text, "%c →  %c ↑   %c = %s,  t = %s", 'x' + p->across, 'x' + p->up,
             'x' + p->normal, rl_format_si(fabs(place) < 1e-6 * pixel ? 0 : place, "m").text,
             rl_format_si(view->scene->time, "s").text);
    rl_canvas_text(canvas, view->page_width - RL_SIDE, y, 1, text);
}
