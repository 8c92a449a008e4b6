/* A cell as the plasma meets it. */
#ifndef RL_CELLS_ENVELOPE_H
#define RL_CELLS_ENVELOPE_H

#include "cells/thin_walls.h"

/* A kernel's factor along one axis, with t = 1 - (offset / half-width)^2. */
#define RL_KERNEL_FACTOR(t, real) ((t) * (t) * ((real)(9.0 / 16) + (real)(7.0 / 16) * (t)))

/* The occupancy is 1 - (1 - w)^n of the kernel w. Melchionna's has n = 20. A full one has 80, and
 * where two of those overlap the larger counts; the others add up. A core has 4, which leaves it an
 * elastic cell's own volume within that cell's wider kernel. Its edge is sheared as layers are, so
 * there the fluidities mix, and not the viscosities. */
typedef enum { RL_MELCHIONNAS_ENVELOPE, RL_FULL_ENVELOPE, RL_CORE_ENVELOPE } rl_envelope_form;

typedef struct {
    rl_vec3 centre;
    const rl_mat3 *axes;
    rl_vec3 half_widths;
    double occupancy; /* in its middle */
    rl_envelope_form form;
    double viscosity_ratio;          /* of a core */
    const rl_thin_walls *thin_walls; /* which it does not reach through; or null */
    const float *clearance; /* of each node from the bodies, whose inside it leaves out; or null */
} rl_envelope;

/* The occupancy that gives the harmonic mean of the viscosities, where a core fills that share. */
#define RL_LAYERED(share, ratio) ((share) / ((ratio) - ((ratio)-1) * (share)))

/* The integral of each occupancy, over the volume of the ellipsoid with those half-widths. */
double rl_envelope_fill(rl_envelope_form form, double viscosity_ratio);

#endif
