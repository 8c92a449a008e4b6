/* Triangles drawn in three dimensions, the nearer over the farther. */
#ifndef RL_REPORT_RASTER_H
#define RL_REPORT_RASTER_H

#include "report/canvas.h"

/* Along each side of a pixel. */
enum { RL_RAYS = 2 };

typedef struct {
    float height;
    uint32_t colour;
} rl_ray;

typedef struct {
    int width, height;
    rl_ray *rays;
} rl_raster;

void rl_raster_clear(const rl_raster *raster);

/* The colour at a point of a triangle, given by the shares of its corners. */
typedef uint32_t rl_face_shader(const void *context, rl_vec3 shares);

/* The corners are in rays: right, down, and towards the eye. The triangle is widened by the share
 * `overlap`, to close cracks. */
void rl_raster_triangle(const rl_raster *raster, const rl_vec3 corners[3], double overlap,
                        rl_face_shader *shade, const void *context);

void rl_raster_paint(const rl_raster *raster, cairo_t *canvas, double left, double top);

/* The mean and spread of weighted points. All zero is empty. */
typedef struct {
    double weight;
    rl_vec3 centre;
    rl_mat3 spread;
} rl_cloud;

void rl_cloud_add(rl_cloud *cloud, rl_vec3 point, double weight);

/* Rows: right, down, and towards the eye. The longest direction runs across the page, and the view
 * is tilted a little to show depth. */
rl_mat3 rl_broadest_view(const rl_cloud *cloud);

#endif
