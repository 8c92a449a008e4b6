#include "suspension/visits.h"

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS, WORTH_THREADS = 512 };

static uint64_t place_of(const rl_grid *grid, rl_vec3 position) {
    static const int tile[] = {RL_VISIT_TILE / 2, RL_VISIT_TILE, RL_VISIT_TILE};
    uint64_t place = 0;
    for (int k = 2; k >= 0; k--)
        place = place * (uint64_t)(grid->size[k] / tile[k] + 1) +
                (uint64_t)((int)rl_clamp(position.at[k], 0, grid->size[k]) / tile[k]);
    return place;
}

/* One stable pass of a radix sort. */
static void sort_by_digit(const rl_visit *from, size_t count, int shift, rl_visit *to) {
    size_t next[DIGITS + 1] = {0};
    for (size_t v = 0; v < count; v++)
        next[(from[v].place >> shift) % DIGITS + 1]++;
    for (int digit = 0; digit < DIGITS; digit++)
        next[digit + 1] += next[digit];
    for (size_t v = 0; v < count; v++)
        to[next[(from[v].place >> shift) % DIGITS]++] = from[v];
}

rl_status rl_visits_reserve(rl_visits *visits, size_t count) {
    RL_TRY(RL_RESERVE(visits->order, count));
    return RL_RESERVE(visits->spare, count);
}

void rl_visits_order(rl_visits *visits, const rl_grid *grid, const rl_cell *cells, size_t count) {
    visits->order.count = count;
    const uint64_t last = place_of(grid, rl_vec(HUGE_VAL, HUGE_VAL, HUGE_VAL));
    int passes = 0;
    while (last >> DIGIT_BITS * passes)
        passes++;
    rl_visit *const lists[] = {visits->order.items, visits->spare.items};
#pragma omp parallel for schedule(static) if (count > WORTH_THREADS)
    for (size_t i = 0; i < count; i++)
        lists[passes % 2][i] =
            (rl_visit){.place = place_of(grid, cells[i].pose.position), .cell = (int)i};
    for (int pass = 0; pass < passes; pass++)
        sort_by_digit(lists[(passes - pass) % 2], count, DIGIT_BITS * pass,
                      lists[(passes - pass - 1) % 2]);

    rl_visit *order = visits->order.items;
    for (size_t v = 1; v < count; v++) {
        const rl_visit visit = order[v];
        size_t to = v;
        for (; to > 0 && order[to - 1].place == visit.place &&
               cells[order[to - 1].cell].pose.id > cells[visit.cell].pose.id;
             to--)
            order[to] = order[to - 1];
        order[to] = visit;
    }
}

void rl_visits_free(rl_visits *visits) {
    free(visits->order.items);
    free(visits->spare.items);
    *visits = (rl_visits){0};
}
