/* Makes the wall's linear rule exact for a parabola.
 *
 * A line through the last two nodes misses a wall at the fraction q of a link by q^2 u'' / 2. The
 * error differs from link to link, and the regularised collision dissipates such detail at a rate
 * that does not fall with the viscosity. Near tau = 1/2 the wall would therefore act as if it were
 * rough. Each link is given what it misses, from the parabola through the wall and those two nodes.
 * The flow changes slowly, so that is found only every RL_CURVATURE_INTERVAL steps. */
#ifndef RL_PLASMA_WALL_CURVATURE_H
#define RL_PLASMA_WALL_CURVATURE_H

#include "plasma/populations.h"

enum { RL_CURVATURE_INTERVAL = 32 };

/* Above this the collision's own error at a wall, which is of the other sign, makes up for it. */
static const double RL_CURVATURE_BELOW_TAU = 0.6;

/* A link's term is this, times its fraction q, times the second derivative of c . u along it. */
static inline double rl_wall_curvature_factor(int direction, double q) {
    return 6 * rl_weight(direction) * q / (1 + 2 * q);
}

/* From the velocity that the last step kept. Collective among neighbouring ranks. */
void rl_wall_curvature_update(const rl_plasma *plasma);

#endif
