#include "imported/field_arrays.h"

#include "base/file.h"

#include <string.h>
#include <strings.h>

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcasecmp(name, *names) != 0)
        names++;
    return *names != NULL;
}

static bool is_eligible(const rl_field_array *array, const rl_velocity_wanted *wanted) {
    return array->components == 3 &&
           (wanted->place == RL_AT_EITHER || array->at_cells == (wanted->place == RL_AT_CELLS));
}

static rl_path listed(const rl_field_arrays *arrays) {
    enum { MOST_NAMED = 12 };
    rl_path text = {"it has no array of three components"};
    int named = 0;
    for (size_t n = 0; n < arrays->count && named < MOST_NAMED; n++) {
        const rl_field_array *a = &arrays->items[n];
        if (a->components == 3)
            text = rl_path_format("%s \"%s\" (%s)",
                                  named++ ? rl_path_format("%s,", text.text).text
                                          : "those of three components are",
                                  a->name.text, a->at_cells ? "cells" : "points");
    }
    return text;
}

rl_status rl_velocity_choose(const rl_field_arrays *arrays, const rl_velocity_wanted *wanted,
                             rl_field_array *chosen) {
    static const char *const usual[] = {"u", "v", "velocity", "vel", NULL};
    const rl_field_array *found = NULL;
    bool ambiguous = false;
    for (size_t n = 0; n < arrays->count; n++) {
        const rl_field_array *a = &arrays->items[n];
        if (!is_eligible(a, wanted) || !(*wanted->array ? strcmp(a->name.text, wanted->array) == 0
                                                        : is_among(a->name.text, usual)))
            continue;
        ambiguous = ambiguous || (found && strcmp(found->name.text, a->name.text) != 0);
        found = !found || a->at_cells ? a : found;
    }
    if (!found && *wanted->array)
        return RL_ERROR(
            RL_BAD_INPUT, "it has no velocity \"%s\"%s: correct flow.velocity_array; %s",
            wanted->array, wanted->place == RL_AT_EITHER ? "" : " where flow.velocity_at says",
            listed(arrays).text);
    if (!found || ambiguous)
        return RL_ERROR(RL_BAD_INPUT,
                        "which array is the velocity is not clear: give flow.velocity_array; %s",
                        listed(arrays).text);
    if (!*wanted->array)
        rl_note(wanted->notes,
                "the array \"%s\" is taken for the velocity: flow.velocity_array chooses another",
                found->name.text);
    *chosen = *found;
    return RL_OK;
}

const char *rl_mask_choose(const rl_field_arrays *arrays, bool at_cells) {
    static const char *const usual[] = {"fluid", "vtkValidPointMask", NULL};
    for (size_t n = 0; n < arrays->count; n++) {
        const rl_field_array *a = &arrays->items[n];
        if (a->components == 1 && a->at_cells == at_cells && is_among(a->name.text, usual))
            return a->name.text;
    }
    return NULL;
}

rl_status rl_field_check_size(double numbers) {
    /* As read, as unpacked, and in the mesh. */
    const double bytes_a_number = 24, needed = bytes_a_number * numbers;
    if (needed <= rl_memory_limit() && numbers <= RL_MOST_MESH_ITEMS)
        return RL_OK;
    return RL_ERROR(
        RL_BAD_INPUT,
        "it is too large: its %.3g numbers need %s of memory, and the limit here is %s. If its "
        "counts are right, crop or resample it",
        numbers, rl_format_si(needed, "B").text,
        rl_format_si(rl_min(rl_memory_limit(), bytes_a_number * RL_MOST_MESH_ITEMS), "B").text);
}
