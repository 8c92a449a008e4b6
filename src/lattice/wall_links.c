#include "lattice/wall_links.h"

/* Links are numbered run by run, then by direction, then along the run. */
static rl_status count_links(rl_lattice *lattice, size_t *first_link) {
    size_t count = 0;
    for (size_t r = 0; r < lattice->runs.count; r++) {
        first_link[r] = count;
        for (int q = 1; q < RL_Q; q++)
            for (int i = 0; i < lattice->runs.items[r].count; i++)
                count += rl_lattice_is_cut(lattice, &lattice->runs.items[r], i, q);
    }
    lattice->wall_fraction.count = count;
    if (count > INT32_MAX)
        return RL_ERROR(RL_BAD_INPUT, "one rank would hold too much wall: use more ranks");
    return RL_NEW(lattice->wall_fraction.items, count);
}

static void measure_links(rl_lattice *lattice, const rl_geometry *geometry, const rl_run *run,
                          size_t link, int16_t *opening) {
    for (int q = 1; q < RL_Q; q++)
        for (int i = 0; i < run->count; i++) {
            if (!rl_lattice_is_cut(lattice, run, i, q))
                continue;
            const rl_vec3 start =
                rl_grid_position(&lattice->grid, rl_vec(run->x + i, run->y, run->z));
            const rl_exit exit =
                rl_geometry_exit(geometry, start, rl_scale(lattice->grid.spacing, rl_direction(q)));
            lattice->wall_fraction.items[link] = (float)exit.fraction;
            /* What lies beyond an opening is kept in the node there, so that must not be fluid. */
            const bool blocked = exit.opening != RL_WALL &&
                                 rl_lattice_is_thin_wall(lattice, rl_run_start(run) + i, q);
            opening[link++] = (int16_t)(blocked ? RL_WALL : exit.opening);
            if (blocked) {
#pragma omp atomic
                lattice->blocked_links[exit.opening]++;
            }
        }
}

static rl_status add_strips(rl_lattice *lattice, const rl_run *run, size_t link,
                            const int16_t *opening, bool open, int16_t *count) {
    for (int q = 1; q < RL_Q; q++)
        for (int i = 0; i < run->count; i++) {
            if (!rl_lattice_is_cut(lattice, run, i, q))
                continue;
            rl_strip strip = {.first_link = (int)link,
                              .offset = (unsigned)i,
                              .count = 1,
                              .direction = (unsigned)q,
                              .opening = opening[link]};
            for (link++; i + 1 < run->count && rl_lattice_is_cut(lattice, run, i + 1, q) &&
                         opening[link] == strip.opening && strip.count < RL_LONGEST_STRIP;
                 i++, link++)
                strip.count++;
            if ((strip.opening != RL_WALL) != open)
                continue;
            RL_TRY(RL_APPEND(lattice->strips, strip));
            ++*count;
        }
    return RL_OK;
}

rl_status rl_wall_links_find(rl_lattice *lattice, const rl_geometry *geometry) {
    RL_SCOPED size_t *first_link = NULL;
    RL_SCOPED int16_t *opening = NULL;
    RL_TRY(RL_NEW(first_link, lattice->runs.count));
    RL_TRY(count_links(lattice, first_link));
    RL_TRY(RL_NEW(opening, lattice->wall_fraction.count));
    RL_TRY(RL_NEW(lattice->blocked_links, geometry->openings.count));
    RL_TRY(RL_RESERVE(lattice->strips, 1));
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t r = 0; r < lattice->runs.count; r++)
        measure_links(lattice, geometry, &lattice->runs.items[r], first_link[r], opening);
    for (size_t r = 0; r < lattice->runs.count; r++) {
        rl_run *run = &lattice->runs.items[r];
        run->first_strip = (int)lattice->strips.count;
        RL_TRY(add_strips(lattice, run, first_link[r], opening, false, &run->strips));
        if (geometry->openings.count > 0)
            RL_TRY(add_strips(lattice, run, first_link[r], opening, true, &run->open_strips));
    }
    return RL_OK;
}
