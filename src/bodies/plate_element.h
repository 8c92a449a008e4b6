/* The discrete Kirchhoff-Mindlin triangle (Katili 1993): a plate in bending, thin or thick.
 *
 * A corner has a deflection w and two rotations b, with the shear strain grad w + b. */
#ifndef RL_BODIES_PLATE_ELEMENT_H
#define RL_BODIES_PLATE_ELEMENT_H

#include "base/vec.h"

enum { RL_PLATE_FREEDOMS = 3, RL_ELEMENT_FREEDOMS = 3 * RL_PLATE_FREEDOMS };

/* Corners go anticlockwise, each as x, y and the thickness. The stiffness is for a Young's modulus
 * of 1. Returns the area. */
double rl_plate_element(const rl_vec3 corners[3], double poisson_ratio,
                        double stiffness[RL_ELEMENT_FREEDOMS][RL_ELEMENT_FREEDOMS]);

#endif
