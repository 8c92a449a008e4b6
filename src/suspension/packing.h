/* Filling a vessel with cells that overlap neither each other nor the wall. */
#ifndef RL_SUSPENSION_PACKING_H
#define RL_SUSPENSION_PACKING_H

#include "base/notes.h"
#include "suspension/contacts.h"
#include "suspension/territory.h"

typedef struct {
    int64_t count;
    uint64_t seed;
    rl_vec3 semi_axes; /* of a red cell as it is packed, which need not be at rest */
    rl_deformation at_rest[RL_MOST_KINDS];
    /* In an open vessel: the first cells, which are given and stay put, and how deep inside each
     * opening the centres of the others must be. */
    const rl_cell *held;
    int64_t held_count;
    const double *least_depths;
    /* The last ids go to the other kinds, in their order. */
    struct {
        int64_t count;
        rl_vec3 semi_axes;
    } others[RL_MOST_KINDS - 1];
    rl_gauge gauges[RL_MOST_KINDS]; /* of each kind; zero if no place is too narrow */
    rl_territory *territory;        /* or null for an even start */
    const rl_body_walls *bodies;    /* or null */
} rl_packing;

/* Sets the counts for a volume in nodes, with the red cells at `hematocrit`. */
void rl_packing_count(rl_packing *packing, const rl_kind *kinds, int kind_count, double hematocrit,
                      double volume);

static inline int64_t rl_packing_red_count(const rl_packing *packing) {
    int64_t count = packing->count;
    for (int k = 0; k < RL_MOST_KINDS - 1; k++)
        count -= packing->others[k].count;
    return count;
}

/* A cell at a part of its size, anywhere that it has room when grown. */
rl_status rl_seed_cell(const rl_packing *packing, const rl_geometry *geometry, const rl_grid *grid,
                       int64_t id, int64_t kind, rl_cell *cell);

/* Replaces the store's cells. The result is the same to the bit on any number of ranks and threads.
 * Collective. */
rl_status rl_pack_cells(const rl_packing *packing, const rl_geometry *geometry, rl_wall_map *wall,
                        rl_cell_store *store, rl_notes *notes);

#endif
