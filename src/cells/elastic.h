/* The model `elastic`: an ellipsoid that the flow deforms. */
#ifndef RL_CELLS_ELASTIC_H
#define RL_CELLS_ELASTIC_H

#include "cells/laws.h"

extern const rl_cell_laws rl_elastic_cell;

#endif
