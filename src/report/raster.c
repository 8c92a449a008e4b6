#include "report/raster.h"

#include "geometry/surface.h"

void rl_raster_clear(const rl_raster *raster) {
    for (int n = 0; n < raster->width * raster->height; n++)
        raster->rays[n] = (rl_ray){-HUGE_VALF, 0xffffff};
}

void rl_raster_triangle(const rl_raster *raster, const rl_vec3 p[3], double overlap,
                        rl_face_shader *shade, const void *context) {
    rl_box around = rl_box_empty();
    for (int c = 0; c < 3; c++)
        rl_box_include(&around, p[c]);
    const double area = rl_cross(rl_sub(p[1], p[0]), rl_sub(p[2], p[0])).z;
    for (int y = rl_imax((int)around.low.y, 0);
         area != 0 && y < raster->height && y <= around.high.y; y++)
        for (int x = rl_imax((int)around.low.x, 0); x < raster->width && x <= around.high.x; x++) {
            rl_vec3 shares;
            for (int c = 0; c < 3; c++)
                shares.at[c] = rl_cross(rl_sub(p[(c + 1) % 3], rl_vec(x, y, 0)),
                                        rl_sub(p[(c + 2) % 3], rl_vec(x, y, 0)))
                                   .z /
                               area;
            const double height = rl_dot(shares, rl_vec(p[0].z, p[1].z, p[2].z));
            rl_ray *hit = &raster->rays[y * raster->width + x];
            if (rl_smallest(shares) > -overlap && height > hit->height)
                *hit = (rl_ray){(float)height, shade(context, shares)};
        }
}

void rl_raster_paint(const rl_raster *raster, cairo_t *canvas, double left, double top) {
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, raster->width, raster->height);
    for (int n = 0;
         cairo_surface_status(image) == CAIRO_STATUS_SUCCESS && n < raster->width * raster->height;
         n++)
        ((uint32_t *)cairo_image_surface_get_data(image))[n] = raster->rays[n].colour;
    cairo_surface_mark_dirty(image);
    cairo_save(canvas);
    cairo_translate(canvas, left, top);
    cairo_scale(canvas, 1.0 / RL_RAYS, 1.0 / RL_RAYS);
    cairo_set_source_surface(canvas, image, 0, 0);
    cairo_paint(canvas);
    cairo_restore(canvas);
    cairo_surface_destroy(image);
}

/* Welford's update. */
void rl_cloud_add(rl_cloud *cloud, rl_vec3 point, double weight) {
    if (!(weight > 0))
        return;
    const rl_vec3 before = rl_sub(point, cloud->centre);
    cloud->weight += weight;
    cloud->centre = rl_add_scaled(cloud->centre, weight / cloud->weight, before);
    for (int k = 0; k < 3; k++)
        cloud->spread.row[k] = rl_add_scaled(cloud->spread.row[k], weight * before.at[k],
                                             rl_sub(point, cloud->centre));
}

static rl_vec3 principal_axis(const rl_mat3 *spread, rl_vec3 start, rl_vec3 excluded) {
    for (int n = 0; n < 200; n++) {
        const rl_vec3 next = rl_apply(spread, start);
        start = rl_unit(rl_add_scaled(next, -rl_dot(next, excluded), excluded));
    }
    return start;
}

rl_mat3 rl_broadest_view(const rl_cloud *cloud) {
    const rl_vec3 right = principal_axis(&cloud->spread, rl_vec(1, 0.01, 0.02), rl_vec(0, 0, 0));
    const rl_vec3 down = principal_axis(&cloud->spread, rl_vec(0.02, -1, 0.01), right),
                  near = rl_cross(down, right);
    rl_mat3 frame;
    frame.row[0] = rl_unit(rl_add_scaled(right, 0.2, near));
    frame.row[2] = rl_unit(rl_cross(rl_add_scaled(down, 0.25, near), frame.row[0]));
    frame.row[1] = rl_cross(frame.row[0], frame.row[2]);
    return frame;
}
