#include "geometry/geometry.h"

#include "geometry/shapes.h"
#include "geometry/vessel.h"

static rl_status set_up(rl_geometry *geometry, double spacing, rl_notes *notes) {
    const rl_geometry_options *o = &geometry->options;
    if (o->shape != RL_SURFACE) {
        RL_TRY(rl_shape_set_up(geometry));
        return o->open ? rl_vessel_set_up(geometry, spacing, notes) : RL_OK;
    }
    RL_TRY(rl_surface_read(&o->files, &geometry->surface, &geometry->patches, notes));
    rl_surface_scale(&geometry->surface, o->unit);
    const rl_status status = rl_vessel_set_up(geometry, spacing, notes);
    if (status != RL_OK)
        rl_error_prefix("%s%s", o->files.paths[0].text, o->files.count > 1 ? " and the rest" : "");
    return status;
}

rl_status rl_geometry_create(const rl_geometry_options *options, double spacing, rl_notes *notes,
                             rl_geometry **geometry) {
    RL_TRY(RL_NEW(*geometry, 1));
    (*geometry)->options = *options;
    return set_up(*geometry, spacing, notes);
}

rl_status rl_geometry_extrude(const rl_cap *cap, double length, double spacing,
                              rl_geometry **geometry) {
    const rl_mat3 frame = rl_cap_frame(cap);
    RL_TRY(RL_NEW(*geometry, 1));
    (*geometry)->options.shape = RL_SURFACE;
    for (size_t s = 0; s < cap->rim.count; s++) {
        const rl_vec3 a = rl_apply(&frame, rl_sub(cap->rim.items[s].from, cap->centre)),
                      b = rl_apply(&frame, rl_sub(cap->rim.items[s].to, cap->centre));
        RL_TRY(rl_surface_add_quad(&(*geometry)->surface, rl_vec(0, a.y, a.z), rl_vec(0, b.y, b.z),
                                   rl_vec(length, b.y, b.z), rl_vec(length, a.y, a.z)));
    }
    return rl_vessel_set_up(*geometry, spacing, NULL);
}

void rl_geometry_destroy(rl_geometry *geometry) {
    if (!geometry)
        return;
    rl_bvh_free(&geometry->walls);
    rl_bvh_free(&geometry->ends);
    rl_caps_free(&geometry->openings);
    free(geometry->surface.items);
    free(geometry->patches.items);
    free(geometry);
}
