/* The models of the cells that a case may choose. */
#ifndef RL_CELLS_MODELS_H
#define RL_CELLS_MODELS_H

#include "cells/laws.h"

typedef enum { RL_MELCHIONNA, RL_CALIBRATED, RL_ELASTIC, RL_CELL_MODEL_COUNT } rl_cell_model;

/* As a case spells them. A null ends the list. */
extern const char *const rl_cell_model_names[RL_CELL_MODEL_COUNT + 1];

static inline const char *rl_cell_model_name(rl_cell_model model) {
    return rl_cell_model_names[model];
}

const rl_cell_laws *rl_cell_model_laws(rl_cell_model model);

#endif
