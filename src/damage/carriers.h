/* Damage that is carried along a path of its own: by each red cell, or by massless tracers. */
#ifndef RL_DAMAGE_CARRIERS_H
#define RL_DAMAGE_CARRIERS_H

#include "damage/damage.h"
#include "suspension/throughflow.h"

/* One that has left by an outlet, or a snapshot of one that has not. */
typedef struct {
    int64_t id, step, opening;
    double weight;
    double state[RL_MOST_COMPONENTS];
    /* Of an elastic cell: its index in percent by each law, to the power 1 / beta. */
    double membrane_doses[RL_MEMBRANE_DOSES];
} rl_carried;

typedef RL_LIST(rl_carried) rl_carried_list;

/* Advances each own cell, over its moves since the last call, under the load around it, and an
 * elastic one under its own membrane's too. Collective. */
rl_status rl_cells_take_damage(const rl_damage *damage, rl_suspension *suspension,
                               double unit_pressure);

rl_carried rl_carried_by(const rl_cell *cell);

/* Appends the cells that left by an outlet in the last move, having entered during the run. */
rl_status rl_cells_note_departures(const rl_throughflow *throughflow, int64_t first_entered_id,
                                   int64_t step, rl_carried_list *departed);

#endif
