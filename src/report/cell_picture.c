#include "report/pictures.h"

#include "report/view.h"

/* Rays a pixel along each axis, and how far behind the plane they see, in cell radii. */
enum { RAYS = 2, DEPTH = 6 };

typedef struct {
    float height; /* of the nearest surface so far */
    uint32_t pixel;
} ray;

typedef struct {
    rl_view view;
    double depth; /* in pixels */
    ray *rays;
    bool by_damage;
    rl_axis range;
} cutaway;

static const rl_vec3 PLASMA = {{0.99, 0.95, 0.84}};

static const rl_vec3 PAINTS[RL_MOST_KINDS] = {{{0.86, 0.13, 0.14}}, {{0.2, 0.45, 0.85}},
                                              {{0.95, 0.8, 0.2}},   {{0.2, 0.7, 0.45}},
                                              {{0.7, 0.4, 0.8}},    {{0.6, 0.6, 0.6}}};

static rl_vec3 lit(rl_vec3 paint, rl_vec3 normal, double remoteness) {
    const rl_vec3 light = rl_unit(rl_vec(-0.4, -0.55, 0.73));
    const double diffuse = rl_max(rl_dot(normal, light), 0);
    const double gleam =
        0.35 * pow(rl_max(rl_dot(normal, rl_unit(rl_add(light, rl_vec(0, 0, 1)))), 0), 40);
    const rl_vec3 colour = rl_add(rl_scale(0.25 + 0.25 * normal.z + 0.6 * diffuse, paint),
                                  rl_vec(gleam, gleam, gleam));
    return rl_scale(1 - 0.75 * rl_clamp(remoteness, 0, 1), colour);
}

static void cast_at_cell(const cutaway *c, const rl_mat3 *shape, rl_vec3 centre, rl_vec3 paint) {
    rl_mat3 form; /* r . form r = determinant on the surface */
    const double determinant = rl_cofactors(shape, &form);
    const double half_width = sqrt(shape->row[0].x), half_height = sqrt(shape->row[1].y);
    const int columns = RAYS * c->view.width, rows = RAYS * c->view.height;
    for (int j = rl_imax((int)(RAYS * (centre.y - half_height)), 0);
         j < rows && j < RAYS * (centre.y + half_height); j++)
        for (int i = rl_imax((int)(RAYS * (centre.x - half_width)), 0);
             i < columns && i < RAYS * (centre.x + half_width); i++) {
            rl_vec3 r = rl_vec((i + 0.5) / RAYS - centre.x, (j + 0.5) / RAYS - centre.y, 0);
            const rl_vec3 slope = rl_apply(&form, r);
            const double discriminant =
                slope.z * slope.z - form.row[2].z * (rl_dot(r, slope) - determinant);
            if (discriminant < 0)
                continue;
            r.z = (sqrt(discriminant) - slope.z) / form.row[2].z;
            ray *hit = &c->rays[j * columns + i];
            if (centre.z + r.z > hit->height)
                *hit = (ray){(float)(centre.z + r.z),
                             rl_pixel_of(lit(paint, rl_unit(rl_apply(&form, r)),
                                             -2 * (centre.z + r.z) / c->depth))};
        }
}

static rl_vec3 shade(const void *context, int x, int y) {
    const cutaway *c = context;
    rl_vec3 colour = {{0}};
    for (int n = 0; n < RAYS * RAYS; n++) {
        const uint32_t pixel =
            c->rays[(RAYS * y + n / RAYS) * RAYS * c->view.width + RAYS * x + n % RAYS].pixel;
        colour = rl_add_scaled(colour, 1.0 / (255 * RAYS * RAYS),
                               rl_vec(pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255));
    }
    return colour;
}

static double shear_of(const cutaway *c, const rl_delivery *cells, size_t i) {
    const double *state = ((const rl_cell *)cells->items)[i].cargo;
    return rl_effective_shear(&c->view.scene->damage->options.model, state[RL_LOG_LAMBDA1],
                              state[RL_LOG_LAMBDA3]);
}

static rl_status draw(cutaway *c, const rl_delivery *cells, const char *path) {
    const int count = RAYS * RAYS * c->view.width * c->view.height;
    RL_SCOPED ray *rays = NULL;
    RL_TRY(RL_NEW(rays, count));
    for (int n = 0; n < count; n++)
        rays[n] = (ray){-HUGE_VALF, rl_pixel_of(PLASMA)};
    c->rays = rays;
    double largest = 0;
    for (size_t i = 0; c->by_damage && i < cells->count; i++)
        largest = rl_max(shear_of(c, cells, i), largest);
    c->range = rl_axis_over(0, largest, "1/s");
    for (size_t i = 0; i < cells->count; i++) {
        const rl_pose *pose = &((const rl_cell *)cells->items)[i].pose;
        const rl_mat3 shape = rl_view_shape(&c->view, pose);
        rl_vec3 centres[9];
        for (int n = rl_view_images(&c->view, pose, centres); n-- > 0;)
            cast_at_cell(c, &shape, centres[n],
                         c->by_damage
                             ? rl_colour_at(rl_axis_share(&c->range, shear_of(c, cells, i)))
                             : PAINTS[pose->kind]);
    }
    cairo_t *canvas =
        rl_canvas_create(c->view.page_width, c->view.page_height,
                         c->by_damage ? "Effective shear rate of each cell"
                                      : "Cells, with the near half of the vessel cut away");
    if (c->by_damage)
        rl_canvas_colour_bar(canvas, &c->range, c->view.left + c->view.width + 26,
                             c->view.page_height);
    const rl_status painted = rl_view_paint(&c->view, canvas, shade, c);
    rl_view_annotate(&c->view, canvas);
    RL_TRY(rl_canvas_save(canvas, path));
    return painted;
}

rl_status rl_draw_cells(const rl_scene *scene, rl_plane plane, bool by_damage, const char *path) {
    const rl_comm *comm = &scene->lattice->comm;
    const double radius = scene->suspension->options.longest;
    RL_SCOPED_DELIVERY rl_delivery cells = {0};
    RL_TRY(rl_slice_cells(scene, plane, -DEPTH * radius, radius / 2, &cells));
    cutaway c = {.view = rl_view_of(scene, plane), .by_damage = by_damage};
    if (!by_damage)
        c.view.page_width = rl_imax(c.view.width + 2 * c.view.left, 720);
    c.depth = DEPTH * radius * c.view.scale;
    return rl_agree(comm, comm->rank == 0 ? draw(&c, &cells, path) : RL_OK);
}
