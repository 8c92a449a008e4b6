#include "checkpoint/carrier_state.h"

#include "checkpoint/state_columns.h"

rl_status rl_departed_transfer(const char *name, rl_carried_list *departed, bool are_elastic,
                               rl_archive *archive) {
    const rl_column columns[] = {
        INTEGER(rl_carried, "id", id),
        INTEGER(rl_carried, "step", step),
        INTEGER(rl_carried, "opening", opening),
        REALS(rl_carried, "weight", weight),
        REALS(rl_carried, "state", state),
        REALS(rl_carried, are_elastic ? "membrane_doses" : NULL, membrane_doses),
        {0}};
    return RL_TRANSFER_LIST(archive, (&(rl_table){name, columns, sizeof(rl_carried), true}),
                            *departed);
}

rl_status rl_trajectories_transfer(rl_trajectories *trajectories, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_waypoint, "id", id),
                                        INTEGER(rl_waypoint, "kind", kind),
                                        INTEGER(rl_waypoint, "step", step),
                                        REALS(rl_waypoint, "position", position),
                                        REALS(rl_waypoint, "velocity", velocity),
                                        REALS(rl_waypoint, "axis", axis),
                                        REALS(rl_waypoint, "semi_axes", semi_axes),
                                        {0}};
    static const rl_table table = {"trajectories", columns, sizeof(rl_waypoint), true};
    const bool none = archive->mode == RL_LOAD
                          ? rl_archive_lacks(archive, table.name)
                          : rl_comm_total(&archive->comm, (int64_t)trajectories->count) == 0;
    return none ? RL_OK : RL_TRANSFER_LIST(archive, &table, *trajectories);
}

typedef struct {
    rl_tracer_totals totals;
    rl_tracer_losses losses; /* of all ranks */
} counts;

/* Of a checkpoint from before they were counted, all that it holds are taken to have entered. */
static rl_status transfer_counts(rl_tracers *tracers, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(counts, "drawn", totals.drawn),
                                        REALS(counts, "due", totals.due),
                                        LATER_INTEGER(counts, "initial", totals.initial),
                                        LATER_INTEGER(counts, "released", totals.released),
                                        LATER_INTEGER(counts, "paths", totals.paths),
                                        LATER_INTEGER(counts, "returned", losses.returned),
                                        LATER_INTEGER(counts, "idle", losses.idle),
                                        {0}};
    const rl_comm *comm = &archive->comm;
    counts all = {.totals = tracers->totals,
                  .losses = {.returned = rl_comm_total(comm, tracers->losses.returned),
                             .idle = rl_comm_total(comm, tracers->losses.idle)}};
    RL_TRY(
        rl_archive_struct(archive, &(rl_table){"tracer_totals", columns, sizeof all, false}, &all));
    if (archive->mode != RL_LOAD)
        return RL_OK;
    const int64_t held =
        rl_comm_total(comm, (int64_t)(tracers->own.count + tracers->departed.count));
    if (rl_archive_lacks(archive, "tracer_totals/released"))
        *(tracers->geometry->openings.count > 0 ? &all.totals.released : &all.totals.initial) =
            held;
    tracers->totals = all.totals;
    tracers->losses = comm->rank == 0 ? all.losses : (rl_tracer_losses){0};
    return RL_OK;
}

static rl_status transfer_paths(rl_tracers *tracers, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_tracer_move, "id", id),
                                        REALS(rl_tracer_move, "time", time),
                                        REALS(rl_tracer_move, "duration", duration),
                                        REALS(rl_tracer_move, "weight", weight),
                                        REALS(rl_tracer_move, "position", position),
                                        REALS(rl_tracer_move, "load", load),
                                        {0}};
    static const rl_table table = {"tracer_paths", columns, sizeof(rl_tracer_move), true};
    return rl_archive_lacks(archive, table.name)
               ? RL_OK
               : RL_TRANSFER_LIST(archive, &table, tracers->paths);
}

rl_status rl_tracers_transfer(rl_tracers *tracers, rl_archive *archive) {
    static const rl_column columns[] = {INTEGER(rl_tracer, "id", carried.id),
                                        INTEGER(rl_tracer, "opening", carried.opening),
                                        REALS(rl_tracer, "weight", carried.weight),
                                        REALS(rl_tracer, "state", carried.state),
                                        REALS(rl_tracer, "position", position),
                                        LATER_INTEGER(rl_tracer, "rows_left", rows_left),
                                        {0}};
    RL_TRY(RL_TRANSFER_LIST(archive, (&(rl_table){"tracers", columns, sizeof(rl_tracer), true}),
                            tracers->own));
    if (archive->mode == RL_LOAD)
        RL_TRY(rl_tracers_send_home(tracers));
    RL_TRY(rl_departed_transfer("departed_tracers", &tracers->departed, false, archive));
    RL_TRY(transfer_counts(tracers, archive));
    return transfer_paths(tracers, archive);
}
