#include "cells/models.h"

#include "cells/calibrated.h"
#include "cells/elastic.h"
#include "cells/melchionna.h"

const char *const rl_cell_model_names[RL_CELL_MODEL_COUNT + 1] = {
    [RL_MELCHIONNA] = "melchionna",
    [RL_CALIBRATED] = "calibrated",
    [RL_ELASTIC] = "elastic",
};

static const rl_cell_laws *const LAWS[RL_CELL_MODEL_COUNT] = {
    [RL_MELCHIONNA] = &rl_melchionna_cell,
    [RL_CALIBRATED] = &rl_calibrated_cell,
    [RL_ELASTIC] = &rl_elastic_cell,
};

const rl_cell_laws *rl_cell_model_laws(rl_cell_model model) {
    return LAWS[model];
}
