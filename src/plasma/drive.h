/* What moves a periodic flow: a set body force, or one that holds a set flux. Lattice units. */
#ifndef RL_PLASMA_DRIVE_H
#define RL_PLASMA_DRIVE_H

#include "plasma/plasma.h"

/* Steps between two looks at the whole flow, each of which costs a few scalar reductions. */
enum { RL_CONTROL_INTERVAL = 16 };

/* What the controller needs of a step, counted from 1. */
static inline rl_keeping rl_drive_needs(int64_t step) {
    return step % RL_CONTROL_INTERVAL == 0 ? RL_KEEP_TALLY : RL_KEEP_NOTHING;
}

typedef struct {
    bool holds_speed;
    bool under_way;    /* whether the flow is there from the start */
    double target;     /* the mean of u_x over the nodes, if that is held */
    double drag;       /* about the force that a unit of that mean needs */
    double force;      /* along x */
    double last_speed; /* that mean at the last look, less what the target had changed by */
    /* Of a drive that varies: the target and the force are those at its peak, and it is now that
     * share of them above it, and rising at so much a step. */
    double change, rise;
} rl_drive;

/* Sets a drive that varies, for the coming step: the body force, and the speed of any walls that
 * slide. */
void rl_drive_follow(rl_drive *drive, rl_plasma *plasma, double share, double rise);

/* To be called every RL_CONTROL_INTERVAL steps: sets the body force, has the walls balance their
 * mass, and returns the totals of the last step. Collective. */
rl_plasma_tally rl_drive_control(rl_drive *drive, rl_plasma *plasma);

#endif
