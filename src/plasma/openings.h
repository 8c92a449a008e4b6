/* Inlets and outlets at any angle, as rules on the links that cross them.
 *
 * A pressure is imposed by anti-bounce-back, and a flow into the vessel by bounce-back from a
 * moving wall. A flow out of it is drawn by a pressure, which leaves its profile to the vessel.
 * Only differences of pressure reach the lattice: what all openings have in common is kept apart,
 * so that 100 mmHg does not compress the fluid. */
#ifndef RL_PLASMA_OPENINGS_H
#define RL_PLASMA_OPENINGS_H

#include "plasma/opening_links.h"
#include "plasma/plasma.h"

/* The lattice's fluid is compressible, so a vessel stores some of a pulse. With the option `stiff`,
 * the openings lower the mean pressure by this many times what that compression adds to it, and the
 * vessel stores only 1 / (1 + RL_OPENING_STIFFNESS) as much. More would let less sound out. */
static const double RL_OPENING_STIFFNESS = 4;

/* Completes the plasma's last step. Collective. */
void rl_openings_step(rl_openings *openings);

/* In SI. */
double rl_opening_flow_rate(const rl_openings *openings, size_t index);
double rl_opening_pressure(const rl_openings *openings, size_t index);

#endif
