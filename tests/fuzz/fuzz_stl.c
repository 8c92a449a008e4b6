#include "surface.h"

#include "geometry/bvh.h"
#include "geometry/repair.h"

/* Whatever is read must, once closed, be crossed an even number of times by any line. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    rl_surface surface = {0};
    rl_diagnosis findings = {0};
    rl_bvh tree = {0};
    rl_crossings crossings = {0};
    if (read_surface(rl_surface_parse, data, size, &surface) &&
        was_read(rl_surface_repair(&surface, (rl_hints){0}, &findings)) &&
        was_read(rl_bvh_build(surface.items, surface.count, &tree)) &&
        was_read(rl_bvh_crossings(&tree, 0.25, 0.25, &crossings)) && crossings.count % 2)
        abort();
    free(crossings.items);
    rl_bvh_free(&tree);
    rl_caps_free(&findings.caps);
    free(surface.items);
    return 0;
}
