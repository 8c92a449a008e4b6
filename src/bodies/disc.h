/* A disc of varying thickness, with or without a hole, as rings of triangles in the plane z = 0. */
#ifndef RL_BODIES_DISC_H
#define RL_BODIES_DISC_H

#include "base/memory.h"
#include "base/vec.h"
#include "geometry/wall_mesh.h"

enum { RL_MOST_RINGS = 32 };

/* The tip is the edge of the hole, or else the centre. */
typedef struct {
    double radius, tip_radius, thickness, tip_thickness;
} rl_disc_sizes;

typedef struct {
    rl_disc_sizes sizes;
    int rim;                            /* the number of the outermost ring; the tip's is 0 */
    int first_point[RL_MOST_RINGS + 2]; /* of each ring */
    int first_face[RL_MOST_RINGS + 1];  /* of the band outside each ring */
    RL_LIST(rl_vec3) points;            /* x, y and the thickness */
    RL_LIST(rl_wall_face) faces;        /* anticlockwise */
} rl_disc;

/* Where a point of the plane lies on the mesh. */
typedef struct {
    int corner[3];
    float weight[3];
} rl_foot;

/* Rings lie about `spacing` apart, but there are at least twelve. It must be freed in any case. */
rl_status rl_disc_create(const rl_disc_sizes *sizes, double spacing, rl_disc *disc);
void rl_disc_free(rl_disc *disc);

static inline double rl_disc_thickness(const rl_disc_sizes *s, double radius) {
    return s->tip_thickness +
           (s->thickness - s->tip_thickness) *
               rl_clamp((radius - s->tip_radius) / (s->radius - s->tip_radius), 0, 1);
}

/* A point off the disc has the foot of the edge beside it. */
rl_foot rl_disc_locate(const rl_disc *disc, double x, double y);

static inline double rl_foot_value(const rl_foot *foot, const double *values) {
    return values[foot->corner[0]] +
           foot->weight[1] * (values[foot->corner[1]] - values[foot->corner[0]]) +
           foot->weight[2] * (values[foot->corner[2]] - values[foot->corner[0]]);
}

#endif
