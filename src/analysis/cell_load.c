#include "analysis/cell_load.h"

double rl_cell_elongation(const rl_cell *cell) {
    const rl_vec3 a = cell->pose.semi_axes;
    const double length = rl_largest(a), breadth = a.x + a.y + a.z - length - rl_smallest(a);
    return (length - breadth) / (length + breadth);
}

/* A membrane that circulates at w in the plane of the semi-axes a and c shears the cell at
 * w (c^2 - a^2) / (a c) (Keller and Skalak 1982). The semi-axes are in rising order. A disc may
 * tread along its breadth too, and the length then stands for that. */
double rl_cell_treading(const rl_cell *cell) {
    const rl_vec3 a = cell->pose.semi_axes;
    const rl_mat3 axes = rl_body_axes(cell->pose.orientation),
                  rate = rl_turned(&axes, &cell->deformation.rate);
    const double shear = hypot(rate.row[0].z + rate.row[2].x, rate.row[0].y + rate.row[1].x);
    return a.z > a.x ? shear * a.x * a.z / (2 * M_PI * (a.z * a.z - a.x * a.x)) : 0;
}

double rl_cell_inclination(const rl_scene *scene, const rl_cell *cell) {
    const rl_vec3 axis = rl_body_axes(cell->pose.orientation).row[0],
                  path = scene->geometry->survey.straight && !scene->openings
                             ? rl_direction(2 * scene->lattice->grid.flow_axis + 1)
                             : rl_unit(cell->velocity);
    return asin(rl_min(fabs(rl_dot(axis, path)), 1));
}
