/* The viscosity that a wall model adds near walls, as one number for each node. Lattice units.
 *
 * A node that has no link into a modelled wall holds the eddy viscosity of a logarithmic layer, as
 * tau - 1/2 over the speed. The vessel marks its own nodes with RL_LINED. A body marks its own by
 * multiplying with a power of two, which it can undo exactly when it has passed. */
#ifndef RL_PLASMA_LINING_H
#define RL_PLASMA_LINING_H

#include "base/vec.h"

static const double RL_LINED = 0x1p40, RL_BODY_LINING = 0x1p80, RL_LINED_TWICE = 0x1p120;

/* The least lining and the least speed, at which a mark still shows. */
static const double RL_LEAST_LINING = 0x1p-30, RL_LINING_AT_REST = 0x1p-35;

/* On a marked node, tau - 1/2 is the first times the speed plus the second. With less, the steps of
 * an oblique wall stir the flow; with much more, bends and edges lose pressure. */
static const double RL_WALL_LINING = 0.5, RL_LINING_SPEED = 0.02;

/* In nodes: the lattice carries no eddies that are small enough for the layer this near a wall. */
static const double RL_MIXING_DEPTH = 12;

/* Over the speed squared: no attached layer bears a greater stress. The lining gives no more, so
 * that it leaves a jet near a wall free to break up. */
static const double RL_ATTACHED_STRESS = 0.004;

static inline double rl_mixing_lining(double distance) {
    /* kappa u_tau y over u y. It is within 15 % of that, with van Driest's damping, from y+ = 30 to
     * 300. */
    const double mixing = 0.024;
    return rl_max(3 * mixing * distance * (1 - distance / RL_MIXING_DEPTH), RL_LEAST_LINING);
}

/* The least that tau - 1/2 may be. A node between the vessel and a body has no neighbour to steady
 * it, so it relaxes at once. `flux` is the root of 2 P:P, and not zero. */
static inline double rl_lining_excess(double lining, double speed, double flux) {
    speed += RL_LINING_AT_REST;
    const double attached = RL_ATTACHED_STRESS * speed * speed / flux + lining * RL_LEAST_LINING;
    return rl_max(
        rl_min(rl_min(speed * lining, attached), RL_WALL_LINING * (speed + RL_LINING_SPEED)),
        0.5 * lining / RL_LINED_TWICE);
}

#endif
