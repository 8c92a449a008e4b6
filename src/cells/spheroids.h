/* The area of an ellipsoid, and the extreme shapes that an area and a volume allow. */
#ifndef RL_CELLS_SPHEROIDS_H
#define RL_CELLS_SPHEROIDS_H

#include "base/vec.h"

/* The logarithms of the semi-axes over the radius of the sphere of equal volume. */
rl_vec3 rl_log_shape(rl_vec3 semi_axes);

/* The logarithm of the area over that sphere's, by Thomsen's formula, which is within 1.1 %. Sets
 * its derivatives by the logarithms of the semi-axes. */
double rl_log_area(rl_vec3 log_shape, rl_vec3 *slope);

/* The prolate spheroid, with its long axis last, and the oblate one, with its short axis first,
 * that have the volume of `semi_axes` and `growth` times its area. No ellipsoid with that volume
 * and no more area is longer than the first, or thinner than the second. */
rl_vec3 rl_prolate_of(rl_vec3 semi_axes, double growth);
rl_vec3 rl_oblate_of(rl_vec3 semi_axes, double growth);

#endif
