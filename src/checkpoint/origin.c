#include "checkpoint/origin.h"

#include "checkpoint/state_columns.h"

rl_status rl_origin_transfer(rl_origin *origin, rl_archive *archive) {
    static const rl_column columns[] = {REALS(rl_origin, "time_step", choices.time_step),
                                        REALS(rl_origin, "inertia_factor", choices.inertia_factor),
                                        REALS(rl_origin, "move_every", choices.move_every),
                                        REALS(rl_origin, "damage_every", choices.damage_every),
                                        REALS(rl_origin, "steady_damage", choices.steady_damage),
                                        REALS(rl_origin, "collision", choices.collision),
                                        REALS(rl_origin, "smagorinsky", choices.smagorinsky),
                                        REALS(rl_origin, "plasma_resistance", plasma_resistance),
                                        {0}};
    return rl_archive_struct(archive, &(rl_table){"origin", columns, sizeof *origin, false},
                             origin);
}
