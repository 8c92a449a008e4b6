/* A plane through the vessel, placed on a page. */
#ifndef RL_REPORT_VIEW_H
#define RL_REPORT_VIEW_H

#include "analysis/slice.h"
#include "report/canvas.h"

typedef struct {
    const rl_scene *scene;
    rl_plane plane;
    double scale;                 /* pixels a node */
    int left, top, width, height; /* of the vessel's box on the page */
    int page_width, page_height;
} rl_view;

rl_view rl_view_of(const rl_scene *scene, rl_plane plane);

/* The lattice coordinates of a point of the box, in pixels from its upper left corner. */
rl_vec3 rl_view_point(const rl_view *view, double x, double y);

/* The reverse, with z the height in pixels above the plane. */
rl_vec3 rl_view_project(const rl_view *view, rl_vec3 point);

/* A cell's shape matrix in those same axes, in pixels squared. */
rl_mat3 rl_view_shape(const rl_view *view, const rl_pose *pose);

/* Lists where a cell and its periodic images appear, and returns how many there are. */
int rl_view_images(const rl_view *view, const rl_pose *pose, rl_vec3 centres[9]);

/* Paints the box. `shade` gives the colour of each pixel inside the vessel; around it is the wall.
 */
typedef rl_vec3 rl_shader(const void *context, int x, int y);
rl_status rl_view_paint(const rl_view *view, cairo_t *canvas, rl_shader *shade,
                        const void *context);

/* The scale bar, and which plane this is. */
void rl_view_annotate(const rl_view *view, cairo_t *canvas);

#endif
