#include "lattice/wall_links.h"

static rl_status find_strips(rl_lattice *lattice, rl_run *run) {
    run->first_strip = (int)lattice->strips.count;
    for (int q = 1; q < RL_Q; q++) {
        const uint8_t *kind = lattice->kind + rl_run_neighbour(run, q);
        for (int i = 0; i < run->count; i++) {
            if (kind[i] != RL_SOLID)
                continue;
            rl_strip strip = {(int)lattice->wall_fraction.count, (uint16_t)i, 1, (uint8_t)q};
            for (; i + 1 < run->count && kind[i + 1] == RL_SOLID && strip.count < RL_LONGEST_STRIP;
                 i++)
                strip.count++;
            lattice->wall_fraction.count += strip.count;
            if (lattice->wall_fraction.count > INT32_MAX)
                return RL_ERROR(RL_BAD_INPUT, "one rank would hold too much wall: use more ranks");
            RL_TRY(RL_APPEND(lattice->strips, strip));
        }
    }
    run->strips = (int)lattice->strips.count - run->first_strip;
    return RL_OK;
}

static void measure_strip(rl_lattice *lattice, const rl_geometry *geometry, const rl_run *run,
                          const rl_strip *strip) {
    const int *c = rl_c[strip->direction];
    const rl_vec3 step = rl_scale(lattice->grid.spacing, rl_vec(c[0], c[1], c[2]));
    for (int i = 0; i < strip->count; i++) {
        const rl_vec3 start =
            rl_grid_position(&lattice->grid, rl_vec(run->x + strip->offset + i, run->y, run->z));
        lattice->wall_fraction.items[strip->first_link + i] =
            (float)rl_geometry_wall_fraction(geometry, start, step);
    }
}

rl_status rl_wall_links_find(rl_lattice *lattice, const rl_geometry *geometry) {
    for (size_t r = 0; r < lattice->runs.count; r++)
        RL_TRY(find_strips(lattice, &lattice->runs.items[r]));
    RL_TRY(RL_NEW(lattice->wall_fraction.items, lattice->wall_fraction.count));
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int s = 0; s < run->strips; s++)
            measure_strip(lattice, geometry, run, &lattice->strips.items[run->first_strip + s]);
    }
    return RL_OK;
}
