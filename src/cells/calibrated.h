/* A rigid cell with closures that stand for its deformation: a viscous sheath, tank treading and a
 * lift. They were fitted to the laws of Pries and others (1992) for blood in glass tubes. */
#ifndef RL_CELLS_CALIBRATED_H
#define RL_CELLS_CALIBRATED_H

#include "cells/laws.h"

extern const rl_cell_laws rl_calibrated_cell;
extern const rl_lift_law rl_calibrated_lift;

#endif
