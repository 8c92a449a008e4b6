#include "plasma/walls.h"

enum { SHORTEST_VECTOR = 3, BATCH_NODES = 128 };

typedef struct {
    const rl_lattice *lattice;
    double shear;
    bool modelled, lists_all;
    rl_walls *walls;
    size_t links;
} layout;

/* The strip that holds link q of a run's node, among those into the wall or through openings; or
 * -1. */
static int find_strip(const rl_lattice *lattice, const rl_run *run, int offset, int q) {
    for (int s = run->first_strip; s < run->first_strip + run->strips + run->open_strips; s++) {
        const rl_strip strip = lattice->strips.items[s];
        if (strip.direction == q && offset >= strip.offset && offset < strip.offset + strip.count)
            return s;
    }
    return -1;
}

int rl_walls_find_link(const rl_walls *walls, const rl_lattice *lattice, const rl_run *run,
                       int offset, int q) {
    const int s = find_strip(lattice, run, offset, q);
    if (s < 0 || lattice->strips.items[s].opening != RL_WALL || walls->link_of_strip[s] < 0)
        return -1;
    return walls->link_of_strip[s] + offset - lattice->strips.items[s].offset;
}

double rl_wall_fraction(const rl_lattice *lattice, const rl_run *run, rl_strip strip, int i) {
    const int offset = strip.offset + i, back = rl_opposite(strip.direction);
    if (rl_lattice_is_cut(lattice, run, offset, back) &&
        find_strip(lattice, run, offset, back) < run->first_strip + run->strips)
        return 0.5;
    return lattice->wall_fraction.items[strip.first_link + i];
}

static rl_status add_strip(layout *l, const rl_run *run, rl_strip strip, int piece) {
    const int q = strip.direction;
    for (int i = 0; i < strip.count; i++, l->links++) {
        const int at = strip.offset + i;
        const double fraction = rl_wall_fraction(l->lattice, run, strip, i);
        if (i % piece == 0)
            RL_TRY(RL_APPEND(l->walls->strips,
                             (rl_wall_strip){.node = rl_run_start(run) + at,
                                             .ahead = rl_run_neighbour(run, q) + at,
                                             .behind = rl_run_neighbour(run, rl_opposite(q)) + at,
                                             .direction = (uint16_t)q,
                                             .count = (uint16_t)piece}));
        rl_field_put(&l->walls->slope, l->links, l->modelled ? 0 : rl_wall_slope(fraction));
        if (l->walls->speed.data)
            rl_field_put(&l->walls->speed, l->links,
                         rl_c[q][0] * rl_wall_velocity(l->lattice, l->shear,
                                                       run->y + fraction * rl_c[q][1]));
    }
    return RL_OK;
}

static bool is_listed(const layout *l, const rl_run *run, rl_strip strip) {
    bool listed = l->lists_all;
    for (int i = strip.offset; i < strip.offset + strip.count && !listed; i++)
        listed = rl_lattice_is_thin_wall(l->lattice, rl_run_start(run) + i, strip.direction);
    return listed;
}

static rl_status add_runs(layout *l, int first, int end, bool vectors) {
    const rl_run *runs = l->lattice->runs.items;
    for (const rl_run *run = runs + first; run < runs + end; run++)
        for (int s = 0; s < run->strips; s++) {
            const rl_strip strip = l->lattice->strips.items[run->first_strip + s];
            if ((strip.count >= SHORTEST_VECTOR || l->shear != 0) != vectors)
                continue;
            const bool listed = is_listed(l, run, strip);
            l->walls->weight += strip.count * rl_weight(strip.direction);
            l->walls->link_of_strip[run->first_strip + s] = listed ? (int)l->links : -1;
            if (listed)
                RL_TRY(add_strip(l, run, strip, vectors ? strip.count : 1));
        }
    return RL_OK;
}

static rl_wall_batch begin_batch(const layout *l, int run) {
    return (rl_wall_batch){.first_run = run,
                           .first_strip = (int)l->walls->strips.count,
                           .first_single = 0,
                           .first_link = (int)l->links};
}

static rl_status add_chunk(layout *l, rl_chunk chunk) {
    for (int first = chunk.first_run, end = first; first < chunk.end_run; first = end) {
        for (int nodes = 0; end < chunk.end_run && nodes < BATCH_NODES; end++)
            nodes += l->lattice->runs.items[end].count;
        rl_wall_batch batch = begin_batch(l, first);
        RL_TRY(add_runs(l, first, end, true));
        batch.first_single = (int)l->walls->strips.count;
        RL_TRY(add_runs(l, first, end, false));
        RL_TRY(RL_APPEND(l->walls->batches, batch));
    }
    return RL_OK;
}

static rl_status create_link_field(const rl_lattice *lattice, rl_precision precision,
                                   rl_field *field) {
    *field = (rl_field){.components = 1, .precision = precision};
    field->data =
        rl_allocate(lattice->wall_fraction.count + RL_LONGEST_STRIP, rl_field_value_size(field));
    return field->data ? RL_OK : RL_FAILED;
}

rl_status rl_walls_create(const rl_lattice *lattice, const rl_walls_options *options,
                          rl_walls *walls) {
    const rl_precision precision = options->precision;
    layout l = {.lattice = lattice,
                .shear = options->shear,
                .modelled = options->modelled,
                .lists_all = options->lists_all,
                .walls = walls};
    RL_TRY(create_link_field(lattice, precision, &walls->slope));
    RL_TRY(create_link_field(lattice, options->storage, &walls->returning));
    RL_TRY(RL_NEW(walls->link_of_strip, lattice->strips.count));
    if (options->shear != 0)
        RL_TRY(create_link_field(lattice, precision, &walls->speed));
    if (options->corrected)
        RL_TRY(create_link_field(lattice, precision, &walls->correction));
    RL_TRY(RL_NEW(walls->first_batch, lattice->chunks.count + 1));
    RL_TRY(RL_RESERVE(walls->strips, 1));
    for (size_t c = 0; c < lattice->chunks.count; c++) {
        RL_TRY(add_chunk(&l, lattice->chunks.items[c]));
        walls->first_batch[c + 1] = (int)walls->batches.count;
    }
    return RL_APPEND(walls->batches, begin_batch(&l, (int)lattice->runs.count));
}

void rl_walls_free(rl_walls *walls) {
    free(walls->strips.items);
    free(walls->batches.items);
    free(walls->first_batch);
    free(walls->link_of_strip);
    rl_field_free(&walls->returning);
    rl_field_free(&walls->slope);
    rl_field_free(&walls->speed);
    rl_field_free(&walls->correction);
}
