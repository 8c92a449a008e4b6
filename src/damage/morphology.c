#include "damage/morphology.h"

RL_KERNEL_TABLE(rl_morphology_kernel, rl_advance_batch);

void rl_morphology_advance(const rl_damage_model *model, rl_isa isa, double time,
                           rl_damage_batch *batch) {
    rl_advance_batch[isa][RL_DOUBLE](model, time, batch);
}
