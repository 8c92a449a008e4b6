/* A triangulated surface, in any winding. */
#ifndef RL_GEOMETRY_SURFACE_H
#define RL_GEOMETRY_SURFACE_H

#include "base/memory.h"
#include "base/notes.h"
#include "base/vec.h"

typedef struct {
    rl_vec3 corner[3];
} rl_triangle;

typedef RL_LIST(rl_triangle) rl_surface;

typedef struct {
    rl_vec3 low, high;
} rl_box;

static inline rl_box rl_box_empty(void) {
    return (rl_box){rl_vec(HUGE_VAL, HUGE_VAL, HUGE_VAL), rl_vec(-HUGE_VAL, -HUGE_VAL, -HUGE_VAL)};
}

static inline void rl_box_include(rl_box *box, rl_vec3 point) {
    for (int k = 0; k < 3; k++) {
        box->low.at[k] = rl_min(box->low.at[k], point.at[k]);
        box->high.at[k] = rl_max(box->high.at[k], point.at[k]);
    }
}

rl_box rl_surface_box(const rl_surface *surface);
double rl_triangle_area(const rl_triangle *triangle);

/* Whether the triangle lies in the plane of the box's lowest or highest x. */
bool rl_triangle_on_end(const rl_triangle *triangle, const rl_box *box);

/* Closes the surface: caps open ends at the lowest and highest x, and patches holes and cracks up
 * to the area `largest_hole`. A larger hole is an error that gives its place. */
rl_status rl_surface_close(rl_surface *surface, double largest_hole, rl_notes *notes);

#endif
