/* What an elastic cell's shape, motion and membrane tell of its load, in lattice units. */
#ifndef RL_ANALYSIS_CELL_LOAD_H
#define RL_ANALYSIS_CELL_LOAD_H

#include "analysis/scene.h"

/* (L - B) / (L + B), of its length and its breadth, as an ektacytometer gives it. */
double rl_cell_elongation(const rl_cell *cell);

/* The revolutions of its membrane round its own shape, in a step. Zero for a rigid rotation. */
double rl_cell_treading(const rl_cell *cell);

/* In radians: the angle between its disc and its path, which in a straight periodic vessel is the
 * vessel's axis. */
double rl_cell_inclination(const rl_scene *scene, const rl_cell *cell);

#endif
