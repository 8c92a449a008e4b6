#include "checkpoint/flow_mean_state.h"

#include "base/format.h"
#include "checkpoint/state_columns.h"

/* Sets whether the archive has these very means. */
static rl_status transfer_means(const rl_lattice *lattice, size_t index, rl_flow_means *means,
                                rl_archive *archive, bool *found) {
    static const rl_column columns[] = {REALS(rl_flow_means, "samples", samples),
                                        REALS(rl_flow_means, "since", since),
                                        REALS(rl_flow_means, "phase", phase),
                                        REALS(rl_flow_means, "repeats", repeats),
                                        {0}};
    const rl_path name = rl_path_format("flow_means_%zu", index);
    rl_flow_means stored = *means;
    *found = !rl_archive_lacks(archive, name.text);
    if (*found)
        RL_TRY(rl_archive_struct(archive, &(rl_table){name.text, columns, sizeof stored, false},
                                 &stored));
    *found = *found && stored.phase == means->phase && stored.repeats == means->repeats;
    if (!*found)
        return RL_OK;
    *means = stored;
    return rl_archive_fields(
        archive, rl_path_format("flow_sums_%zu/runs", index).text, lattice,
        &(rl_nodal_part){rl_path_format("flow_sums_%zu/sums", index).text, &means->sums, NULL}, 1);
}

rl_status rl_flow_means_transfer(rl_simulation *s, rl_archive *archive) {
    for (size_t n = 0; n < s->flow_means.count; n++) {
        bool found;
        RL_TRY(transfer_means(s->lattice, n, &s->flow_means.items[n], archive, &found));
        if (!found && s->clock.step > s->plan.schedule.average_from)
            rl_note(&s->plan.notes,
                    "the checkpoint lacks some of the flow's averages, so those begin at %s",
                    rl_format_si(rl_simulation_time(s), "s").text);
    }
    return RL_OK;
}
