#include "results/kinds.h"

const char *rl_kind_name(const rl_simulation *s, int kind) {
    return kind == 0
               ? "red"
               : ((const rl_kind_settings *)s->plan.settings.cells.kinds.items)[kind - 1].name.text;
}

double rl_kind_centres(const rl_cell_tally *tally, int kind) {
    double count = 0;
    for (int b = 0; b < RL_CENTRE_BINS; b++)
        count += tally->centres[kind][b];
    return count;
}

/* Each node stands for a layer of fluid as thick as the spacing. */
void rl_kind_profile(const rl_simulation *s, const rl_blood *blood, int kind,
                     double fraction[RL_CENTRE_BINS]) {
    const rl_scene scene = rl_simulation_scene(s);
    const rl_profile *p = &blood->profile;
    const rl_cell_tally *tally = &blood->tally.cells;
    const double width = rl_centre_bin_width(&scene), node = scene.units.length;
    for (int b = 0; b < RL_CENTRE_BINS; b++) {
        double nodes = 0;
        for (int n = 0; n < p->count; n++)
            nodes += p->nodes[n] *
                     rl_max(rl_min((b + 1) * width, p->distance[n] + node / 2) -
                                rl_max(b * width, p->distance[n] - node / 2),
                            0) /
                     node;
        fraction[b] = nodes > 0
                          ? tally->centres[kind][b] * tally->volume[kind] * RL_VOLUME_TALLY /
                                (rl_max(rl_kind_centres(tally, kind), 1) * tally->samples * nodes)
                          : NAN;
    }
}
