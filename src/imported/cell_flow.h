/* The flow within one cell of a linked mesh, from the values in and around it. */
#ifndef RL_IMPORTED_CELL_FLOW_H
#define RL_IMPORTED_CELL_FLOW_H

#include "imported/quadratic.h"
#include "imported/volume_mesh.h"

void rl_cell_flow_fit(const rl_volume_mesh *mesh, int cell, rl_quadratic *flow);

#endif
