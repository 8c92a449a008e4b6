/* A cell as the plasma meets it. */
#ifndef RL_CELLS_ENVELOPE_H
#define RL_CELLS_ENVELOPE_H

#include "cells/thin_walls.h"

/* The occupancy is 1 - (1 - w)^n of the kernel w. Melchionna's has n = 20. A full one has 80, and
 * where two of those overlap the larger counts; the others add up. A core has 4, which leaves it an
 * elastic cell's own volume within that cell's wider kernel. */
typedef enum { RL_MELCHIONNAS_ENVELOPE, RL_FULL_ENVELOPE, RL_CORE_ENVELOPE } rl_envelope_form;

typedef struct {
    rl_vec3 centre;
    const rl_mat3 *axes;
    rl_vec3 half_widths;
    double occupancy; /* in its middle */
    rl_envelope_form form;
    const rl_thin_walls *thin_walls; /* which it does not reach through; or null */
} rl_envelope;

/* The integral of each occupancy, over the volume of the ellipsoid with those half-widths. */
static inline double rl_envelope_fill(rl_envelope_form form) {
    static const double fills[] = {
        [RL_MELCHIONNAS_ENVELOPE] = 0.957, [RL_FULL_ENVELOPE] = 1.26, [RL_CORE_ENVELOPE] = 0.542};
    return fills[form];
}

#endif
