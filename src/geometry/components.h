/* The connected parts of a closed surface. */
#ifndef RL_GEOMETRY_COMPONENTS_H
#define RL_GEOMETRY_COMPONENTS_H

#include "geometry/mesh.h"

typedef struct {
    double volume; /* negative for a solid in the fluid */
    rl_box box;
    bool kept;     /* it has an opening */
    bool cut_away; /* it lies beyond a cut */
} rl_component;

typedef struct {
    RL_LIST(rl_component) each;
    int *of_triangle;
} rl_components;

/* Also tells each cap its piece. Free them also after a failure. */
rl_status rl_components_find(const rl_mesh *mesh, rl_caps *caps, rl_components *pieces);
void rl_components_free(rl_components *pieces);

enum { RL_DROPPED = -1 };

/* Keeps also the solids in what is kept, unless a cut took them away, and removes all else. A cap
 * of which nothing is left gets the piece RL_DROPPED. */
rl_status rl_components_drop(rl_surface *surface, rl_caps *caps, rl_components *pieces);

static inline rl_vec3 rl_component_centre(const rl_component *piece) {
    return rl_scale(0.5, rl_add(piece->box.low, piece->box.high));
}

#endif
