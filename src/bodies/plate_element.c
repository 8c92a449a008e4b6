#include "bodies/plate_element.h"

#include <string.h>

static const double SHEAR_FACTOR = 5.0 / 6;

/* Edge k runs from corner k to the next. */
typedef struct {
    rl_vec3 tangent;
    double length, thickness;
    double softness;                    /* in shear, over that in bending */
    double strain[RL_ELEMENT_FREEDOMS]; /* its mean shear, if the rotations were linear along it */
} edge;

/* For each freedom: the curvatures xx, yy and twice xy, and the shear. */
typedef struct {
    rl_vec3 curvature[RL_ELEMENT_FREEDOMS], shear[RL_ELEMENT_FREEDOMS];
} strains;

static edge edge_of(const rl_vec3 corners[3], size_t k, double poisson_ratio) {
    const size_t ends[] = {k, (k + 1) % 3};
    const rl_vec3 from = corners[ends[0]], to = corners[ends[1]],
                  along = rl_vec(to.x - from.x, to.y - from.y, 0);
    edge e = {
        .tangent = rl_unit(along), .length = rl_norm(along), .thickness = (from.z + to.z) / 2};
    e.softness = 2 / (SHEAR_FACTOR * (1 - poisson_ratio)) * rl_square(e.thickness / e.length);
    for (int end = 0; end < 2; end++) {
        double *of = e.strain + RL_PLATE_FREEDOMS * ends[end];
        of[0] = (end ? 1 : -1) / e.length;
        of[1] = e.tangent.x / 2;
        of[2] = e.tangent.y / 2;
    }
    return e;
}

/* Of a rotation along `direction` whose size has the gradient `slope`. */
static rl_vec3 curvature_of(rl_vec3 direction, rl_vec3 slope) {
    return rl_vec(direction.x * slope.x, direction.y * slope.y,
                  direction.x * slope.y + direction.y * slope.x);
}

/* At the middle of an edge. `slopes` are the gradients of the three barycentric coordinates. */
static strains strains_at(const edge edges[3], const rl_vec3 slopes[3], int middle) {
    strains s = {0};
    double share[3] = {0.5, 0.5, 0.5};
    share[(middle + 2) % 3] = 0;
    for (int k = 0; k < 3; k++) {
        const int next = (k + 1) % 3;
        const edge *e = &edges[k];
        const rl_vec3 from = rl_scale(share[k], slopes[next]),
                      to = rl_scale(share[next], slopes[k]),
                      bulge = curvature_of(e->tangent, rl_scale(4, rl_add(from, to)));
        for (int f = 0; f < RL_ELEMENT_FREEDOMS; f++) {
            const double strain = e->strain[f] / (1 + e->softness);
            s.curvature[f] = rl_add_scaled(s.curvature[f], -1.5 * strain, bulge);
            s.shear[f] =
                rl_add_scaled(s.shear[f], e->softness * strain * e->length, rl_sub(from, to));
        }
        for (int axis = 0; axis < 2; axis++) {
            rl_vec3 *own = &s.curvature[RL_PLATE_FREEDOMS * k + 1 + axis];
            *own = rl_add(*own, curvature_of(rl_vec(1 - axis, axis, 0), slopes[k]));
        }
    }
    return s;
}

double rl_plate_element(const rl_vec3 corners[3], double poisson_ratio,
                        double stiffness[RL_ELEMENT_FREEDOMS][RL_ELEMENT_FREEDOMS]) {
    const double area =
        rl_cross(rl_sub(corners[1], corners[0]), rl_sub(corners[2], corners[0])).z / 2;
    edge edges[3];
    rl_vec3 slopes[3];
    for (size_t k = 0; k < 3; k++) {
        edges[k] = edge_of(corners, k, poisson_ratio);
        slopes[(k + 2) % 3] = rl_scale(edges[k].length / (2 * area),
                                       rl_vec(-edges[k].tangent.y, edges[k].tangent.x, 0));
    }
    memset(stiffness, 0, RL_ELEMENT_FREEDOMS * sizeof *stiffness);
    for (int middle = 0; middle < 3; middle++) {
        const strains s = strains_at(edges, slopes, middle);
        const double thickness = edges[middle].thickness,
                     bending = rl_cube(thickness) / (12 * (1 - rl_square(poisson_ratio))),
                     shearing = SHEAR_FACTOR * thickness / (2 * (1 + poisson_ratio));
        for (int f = 0; f < RL_ELEMENT_FREEDOMS; f++) {
            const rl_vec3 c = s.curvature[f],
                          moment = rl_vec(c.x + poisson_ratio * c.y, c.y + poisson_ratio * c.x,
                                          (1 - poisson_ratio) / 2 * c.z);
            for (int g = 0; g < RL_ELEMENT_FREEDOMS; g++)
                stiffness[f][g] += area / 3 *
                                   (bending * rl_dot(moment, s.curvature[g]) +
                                    shearing * rl_dot(s.shear[f], s.shear[g]));
        }
    }
    return area;
}
