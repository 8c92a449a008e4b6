#include "imported/cell_flow.h"

#include "base/random.h"

#include <string.h>

enum { MOST_MEMBERS = 1024, SLOTS = 2 * MOST_MEMBERS, MOST_RINGS = 3, FEWEST_SAMPLES = 16 };

/* In the order of their coming. A slot holds a member plus one. */
typedef struct {
    int count, members[MOST_MEMBERS], slots[SLOTS];
} index_set;

static void include(index_set *set, int member) {
    size_t at = rl_hash(0, (uint64_t)member) % SLOTS;
    while (set->slots[at] && set->slots[at] != member + 1)
        at = (at + 1) % SLOTS;
    if (set->slots[at] || set->count == MOST_MEMBERS)
        return;
    set->slots[at] = member + 1;
    set->members[set->count++] = member;
}

typedef struct {
    index_set cells, points; /* the points are the cells' corners */
    int points_searched;
} neighbourhood;

static void include_corners(const rl_volume_mesh *mesh, int first_cell, neighbourhood *near) {
    for (int n = first_cell; n < near->cells.count; n++) {
        const int cell = near->cells.members[n];
        for (int k = 0; k < mesh->cells.items[cell].count; k++)
            include(&near->points, rl_cell_corners(mesh, cell)[k]);
    }
}

static void add_ring(const rl_volume_mesh *mesh, neighbourhood *near) {
    const int first_cell = near->cells.count;
    while (near->points_searched < near->points.count) {
        const int point = near->points.members[near->points_searched++];
        for (size_t n = mesh->first_around[point]; n < mesh->first_around[point + 1]; n++)
            include(&near->cells, mesh->around[n]);
    }
    include_corners(mesh, first_cell, near);
}

static int list_samples(const rl_volume_mesh *mesh, const neighbourhood *near,
                        rl_field_sample *samples) {
    int count = 0;
    for (int n = 0; mesh->at_cells && n < near->cells.count; n++) {
        const int cell = near->cells.members[n];
        samples[count++] = (rl_field_sample){mesh->centres[cell], mesh->velocity.items[cell]};
    }
    for (int n = 0; n < (mesh->at_cells ? near->points_searched : near->points.count); n++) {
        const int point = near->points.members[n];
        if (!mesh->at_cells)
            samples[count++] =
                (rl_field_sample){mesh->points.items[point], mesh->velocity.items[point]};
        else if (mesh->at_rest[point])
            samples[count++] = (rl_field_sample){.place = mesh->points.items[point]};
    }
    return count;
}

void rl_cell_flow_fit(const rl_volume_mesh *mesh, int cell, rl_quadratic *flow) {
    const rl_vec3 origin = mesh->at_cells ? mesh->centres[cell] : rl_cell_middle(mesh, cell);
    rl_field_sample samples[2 * MOST_MEMBERS];
    neighbourhood near;
    memset(&near, 0, sizeof near);
    include(&near.cells, cell);
    include_corners(mesh, 0, &near);
    for (int ring = 0; ring < MOST_RINGS; ring++) {
        add_ring(mesh, &near);
        const int count = list_samples(mesh, &near, samples);
        if (rl_quadratic_fit(samples, count, origin, flow) && count >= FEWEST_SAMPLES)
            return;
    }
}
