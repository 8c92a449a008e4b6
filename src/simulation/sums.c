#include "simulation/sums.h"

#include "base/vec.h"

#include <string.h>

static size_t values_in(const rl_sum_slot *slot) {
    return slot->items * slot->parts;
}

rl_status rl_sums_create(const rl_sum *const *list, const rl_simulation *s, bool has_period,
                         rl_sums *sums) {
    *sums = (rl_sums){0};
    for (; *list; list++) {
        const rl_sum *sum = *list;
        rl_sum_slot slot = {.sum = sum,
                            .items = sum->items(s),
                            .offset = sums->size,
                            .is_final = sum->reduction == RL_SUM_FINAL ||
                                        (sum->samples_a_cycle > 0 && !has_period)};
        while (sum->parts[slot.parts])
            slot.parts++;
        if (slot.items == 0)
            continue;
        sums->slots[sums->count++] = slot;
        sums->size += 1 + values_in(&slot);
    }
    RL_TRY(RL_NEW(sums->current, sums->size));
    RL_TRY(RL_NEW(sums->whole, sums->size));
    RL_TRY(RL_NEW(sums->last, sums->size));
    return RL_NEW(sums->scratch, sums->size);
}

void rl_sums_free(rl_sums *sums) {
    free(sums->current);
    free(sums->whole);
    free(sums->last);
    free(sums->scratch);
    free(sums->blocks.items);
    *sums = (rl_sums){0};
}

const rl_sum_slot *rl_sums_find(const rl_sums *sums, const char *name) {
    for (size_t n = 0; n < sums->count; n++)
        if (strcmp(sums->slots[n].sum->name, name) == 0)
            return &sums->slots[n];
    return NULL;
}

void rl_sums_restart(rl_sums *sums) {
    memset(sums->current, 0, sums->size * sizeof(double));
    memset(sums->whole, 0, sums->size * sizeof(double));
    for (size_t n = 0; n < sums->count; n++)
        sums->last[sums->slots[n].offset] = 0;
    sums->blocks.count = 0;
}

static bool is_additive(const rl_sum_slot *slot) {
    return slot->sum->reduction == RL_SUM_MEAN || slot->sum->reduction == RL_SUM_RATE;
}

/* Takes the slot of one set into that of another. */
static void merge(const rl_sum_slot *slot, double *into, const double *from) {
    double *total = into + slot->offset;
    const double *part = from + slot->offset;
    if (part[0] == 0)
        return;
    const bool replaces =
        total[0] == 0 || (slot->sum->reduction == RL_SUM_AT_PEAK && part[1] > total[1]);
    for (size_t v = 1; v <= values_in(slot); v++) {
        if (replaces)
            total[v] = part[v];
        else if (is_additive(slot))
            total[v] += part[v];
        else if (slot->sum->reduction == RL_SUM_GREATEST)
            total[v] = rl_max(part[v], total[v]);
    }
    total[0] += part[0];
}

static rl_status sample(const rl_sum_slot *slot, const rl_simulation *s, double *set) {
    double *values = set + slot->offset + 1;
    memset(values, 0, values_in(slot) * sizeof *values);
    return slot->sum->sample(s, values);
}

/* The last sample of a cycle falls on its end. */
static bool is_due(const rl_sum *sum, const rl_interval *interval) {
    if (!interval->is_averaged)
        return sum->reduction == RL_SUM_RATE;
    const double n = sum->samples_a_cycle;
    return n == 0 || floor(interval->phase * n / interval->cycle) >
                         floor((interval->phase - interval->steps) * n / interval->cycle);
}

rl_status rl_sums_add(rl_sums *sums, const rl_simulation *s, const rl_interval *interval) {
    for (const rl_sum_slot *slot = sums->slots; slot < sums->slots + sums->count; slot++) {
        double *last = sums->last + slot->offset, *now = sums->scratch + slot->offset;
        if (slot->is_final)
            continue;
        if (interval->is_averaged)
            last[0] += interval->steps;
        if (!is_due(slot->sum, interval))
            continue;
        RL_TRY(sample(slot, s, sums->scratch));
        now[0] = last[0];
        last[0] = 0;
        for (size_t v = 1; v <= values_in(slot); v++) {
            const double before = last[v];
            last[v] = now[v];
            if (slot->sum->reduction == RL_SUM_MEAN)
                now[v] *= now[0];
            else if (slot->sum->reduction == RL_SUM_RATE)
                now[v] -= before;
        }
        merge(slot, sums->current, sums->scratch);
    }
    return RL_OK;
}

void rl_sums_close_cycle(rl_sums *sums, bool keep_earlier) {
    if (!keep_earlier)
        memset(sums->whole, 0, sums->size * sizeof(double));
    for (size_t n = 0; n < sums->count; n++)
        merge(&sums->slots[n], sums->whole, sums->current);
    memset(sums->current, 0, sums->size * sizeof(double));
}

rl_status rl_sums_close_block(rl_sums *sums) {
    RL_TRY(RL_RESERVE(sums->blocks, sums->blocks.count + sums->size + 1));
    memcpy(sums->blocks.items + sums->blocks.count, sums->current, sums->size * sizeof(double));
    sums->blocks.count += sums->size;
    return RL_OK;
}

rl_status rl_sums_reduce(const rl_sums *sums, const rl_simulation *s, const double *set,
                         double *results) {
    memcpy(results, set, sums->size * sizeof *results);
    rl_sums_between(sums, NULL, set, results);
    for (const rl_sum_slot *slot = sums->slots; slot < sums->slots + sums->count; slot++)
        if (set[slot->offset] == 0 && slot->sum->reduction != RL_SUM_RATE)
            RL_TRY(sample(slot, s, results));
    return RL_OK;
}

void rl_sums_between(const rl_sums *sums, const double *earlier, const double *later,
                     double *results) {
    for (const rl_sum_slot *slot = sums->slots; slot < sums->slots + sums->count; slot++) {
        if (slot->is_final || !is_additive(slot))
            continue;
        const size_t first = slot->offset;
        const double steps = results[first] = later[first] - (earlier ? earlier[first] : 0);
        for (size_t v = first + 1; v <= first + values_in(slot); v++)
            results[v] = steps > 0 ? (later[v] - (earlier ? earlier[v] : 0)) / steps : NAN;
    }
}
