#include "case/rivals.h"

#include "base/memory.h"

#include <string.h>
#include <strings.h>

enum { DRIVES };

/* At most one key of each group may be given. */
static const char *const RIVALS[][6] = {
    [DRIVES] = {"flow.mean_velocity", "flow.flow_rate", "flow.pressure_gradient", "flow.shear_rate",
                "flow.wall_shear_rate"},
    {"run.duration", "run.steps", "run.cycles", "run.until"},
    {"lattice.time_step", "lattice.tau"},
    {"geometry.shape", "geometry.surface", "geometry.stl", "geometry.field"},
    {"cells.hematocrit", "cells.discharge_hematocrit", "cells.place", "cells.positions"}};

bool rl_key_is_set(const rl_document *document, const char *path) {
    const rl_entry *entry = rl_entry_find(document->root, path);
    return !rl_entry_is_unset(entry) && !(entry->text && strcasecmp(entry->text, "auto") == 0);
}

/* An opening's new condition displaces the keys of its old one. */
static rl_status displace_condition(rl_document *document, const char *path) {
    static const struct {
        const char *key, *displaces[9];
    } conditions[] = {
        {"flow_rate",
         {"mean_velocity", "share", "pressure", "resistance", "compliance", "distal_resistance"}},
        {"mean_velocity",
         {"flow_rate", "share", "pressure", "resistance", "compliance", "distal_resistance"}},
        {"share",
         {"flow_rate", "mean_velocity", "profile", "pressure", "resistance", "compliance",
          "distal_resistance"}},
        {"pressure", {"flow_rate", "mean_velocity", "share", "profile"}},
        {"resistance", {"flow_rate", "mean_velocity", "share", "profile"}}};
    const char *last = strrchr(path, '.');
    if (strncasecmp(path, "openings.", 9) != 0 || !last || !rl_key_is_set(document, path))
        return RL_OK;
    for (size_t c = 0; c < RL_COUNT(conditions); c++)
        for (const char *const *key = conditions[c].displaces;
             *key && strcasecmp(last + 1, conditions[c].key) == 0; key++)
            RL_TRY(rl_document_set(
                document, rl_path_format("%.*s.%s", (int)(last - path), path, *key).text, "null"));
    return RL_OK;
}

rl_status rl_rivals_displace(rl_document *document, const char *path) {
    RL_TRY(displace_condition(document, path));
    for (size_t g = 0; g < RL_COUNT(RIVALS); g++) {
        bool in_group = false;
        for (const char *const *key = RIVALS[g]; *key; key++)
            in_group = in_group || strcasecmp(*key, path) == 0;
        for (const char *const *key = RIVALS[g]; *key && in_group && rl_key_is_set(document, path);
             key++)
            if (strcasecmp(*key, path) != 0 && rl_key_is_set(document, *key))
                RL_TRY(rl_document_set(document, *key, "null"));
    }
    return RL_OK;
}

rl_status rl_rivals_check(const rl_document *document) {
    for (size_t g = 0; g < RL_COUNT(RIVALS); g++) {
        const char *first = NULL;
        for (const char *const *key = RIVALS[g]; *key; key++) {
            if (!rl_key_is_set(document, *key))
                continue;
            if (first)
                return RL_BAD_KEY(document, *key, "this conflicts with %s: keep one of the two",
                                  first);
            first = *key;
        }
    }
    return RL_OK;
}

const char *rl_rivals_drive(const rl_document *document) {
    for (const char *const *key = RIVALS[DRIVES]; *key; key++)
        if (rl_key_is_set(document, *key))
            return *key;
    return NULL;
}
