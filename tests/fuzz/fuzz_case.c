#include "fuzz.h"

#include "plan/planner.h"

/* Up to the plan, unless the case names a file. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static rl_document document = {.name = {"case"}, .folder = {"."}};
    static rl_plan plan;
    if (!was_read(rl_entry_parse((const char *)data, size, "case", &document.root)))
        return 0;
    if (!rl_entry_find(document.root, "geometry.stl") &&
        !rl_entry_find(document.root, "openings")) {
        if (was_read(rl_plan_make(&document, NULL, &plan)) &&
            !(plan.plasma.tau > 0.5 && plan.units.time > 0))
            abort();
        rl_plan_free(&plan);
    }
    rl_entry_destroy(document.root);
    return 0;
}
