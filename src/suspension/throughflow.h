/* Cells entering and leaving an open vessel.
 *
 * When a cell of an inlet's feeder crosses the inlet's plane, a copy is born there. The copy
 * follows it for the depth of one contact's range and is then let go, so no newcomer can touch a
 * free cell. A cell whose centre crosses any opening outwards has left. */
#ifndef RL_SUSPENSION_THROUGHFLOW_H
#define RL_SUSPENSION_THROUGHFLOW_H

#include "plasma/openings.h"
#include "suspension/feeder.h"
#include "suspension/guides.h"

/* Over all ranks, since the start. */
typedef struct {
    int64_t entered, left;
    int64_t volume;  /* net, into the vessel, in units of RL_VOLUME_UNIT */
    int64_t next_id; /* the same for all openings */
} rl_cell_counter;

static const double RL_VOLUME_UNIT = 0x1p-16;

typedef struct {
    rl_cell cell;
    int opening;
} rl_departure;

typedef struct {
    rl_suspension *suspension;
    const rl_openings *openings;
    const rl_geometry *geometry;
    RL_LIST(rl_feeder) feeders;
    rl_comm entrance_ranks; /* the ranks at an entrance, or at its image in a feeder; null on the
                               others */
    rl_cell_counter *counters;
    rl_cell_counter *changes; /* on this rank, in one move */
    rl_guides guides;
    RL_LIST(rl_departure) departed; /* from this rank, in the last move */
    double cargo[RL_CARGO_SIZE];    /* of each cell that enters */
} rl_throughflow;

/* Whether an opening expects inflow that is not plasma alone. */
static inline bool rl_is_fed(const rl_condition *condition) {
    return condition->is_inlet && condition->hematocrit != 0;
}

/* With `feed`, each such opening gets a feeder. It must be destroyed in any case.
 * Collective. */
rl_status rl_throughflow_create(rl_suspension *suspension, const rl_openings *openings,
                                const rl_geometry *geometry, bool feed,
                                rl_throughflow **throughflow);
void rl_throughflow_destroy(rl_throughflow *throughflow);

/* Develops the feeders for `steps`, and packs the vessel around what is in its entrances.
 * Collective. */
rl_status rl_throughflow_fill(rl_throughflow *throughflow, const rl_hematocrit_control *control,
                              int64_t steps, rl_notes *notes);

/* A step of the feeders, to go with each of the vessel's plasma. Collective. */
void rl_throughflow_step(rl_throughflow *throughflow);

/* Between the drift and the coupling of the vessel's cells: lets cells in and out. Collective. */
rl_status rl_throughflow_exchange(rl_throughflow *throughflow);

/* In nodes along the axis: how deep an opening's entrance is. */
double rl_throughflow_entrance(const rl_throughflow *throughflow, size_t opening);

#endif
