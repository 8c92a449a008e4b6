/* Whether a body has room in the vessel, and is resolved by the lattice. */
#ifndef RL_PLAN_BODY_FIT_H
#define RL_PLAN_BODY_FIT_H

#include "bodies/bodies.h"

/* Between a body and what is near it. */
typedef struct {
    bool may_close; /* it is a membrane, or near another body */
    double
        narrowest; /* to the wall, in nodes, but at most the body's radius, or 4 if that is more */
    rl_vec3 place;
    double squeezing; /* angular frequency times (length / width)^2, of a gap that it squeezes */
    bool is_cut_off;  /* by a periodic face */
} rl_body_gaps;

/* Of the last body of the set, over its whole motion. What would spoil the run is an error, and
 * what costs accuracy a note. */
rl_status rl_body_check_fit(const rl_geometry *geometry, const rl_grid *grid,
                            const rl_body_set *set, const char *name, rl_notes *notes,
                            rl_body_gaps *gaps);

/* Chooses the fade of a frozen body's frame. */
rl_status rl_body_fit_zone(const rl_geometry *geometry, const rl_grid *grid, rl_body *body,
                           rl_notes *notes);

#endif
