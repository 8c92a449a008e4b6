#include "api/snapshots.h"

#include "formats/vtk_series.h"
#include "formats/vtkhdf.h"

typedef struct {
    const rl_simulation *simulation;
    const char *folder;
} snapshot;

static rl_path file_of(const snapshot *now, const char *kind) {
    return rl_series_file(now->folder, kind, now->simulation->clock.step);
}

static rl_status list(const snapshot *now, const char *name, const char *kind) {
    const rl_simulation *s = now->simulation;
    rl_status status = RL_OK;
    if (s->comm.rank == 0)
        status = rl_series_write(now->folder, name, kind, s->clock.step, s->plan.units.time);
    return rl_agree(&s->comm, status);
}

/* An image that is too large for ParaView is still written, since scripts can read it in parts. */
static rl_status write_fields(const snapshot *now, const rl_scene *scene, rl_notes *notes) {
    RL_TRY(rl_write_fields(scene, file_of(now, "fields").text));
    if (!rl_image_is_too_large(scene->lattice))
        return list(now, "fields", "fields");
    const int *size = scene->lattice->grid.size;
    rl_note(notes,
            "a box of %d x %d x %d nodes is too large for ParaView to read as an image: open "
            "fields.vtkhdf.series or voxels_*.vtkhdf, which hold the fluid alone, and not "
            "fields_*.vtkhdf",
            size[0], size[1], size[2]);
    RL_TRY(rl_write_voxels(scene, RL_MOST_VOXELS_IN_A_PIECE, file_of(now, "voxels").text));
    return list(now, "fields", "voxels");
}

rl_status rl_results_write_snapshot(rl_simulation *s, const char *folder) {
    if (!s->plan.settings.output.fields)
        return RL_OK;
    const rl_scene scene = rl_simulation_scene(s);
    const snapshot now = {.simulation = s, .folder = folder};
    RL_TRY(write_fields(&now, &scene, &s->plan.notes));
    if (s->record.wall) {
        RL_TRY(rl_write_wall(&scene, s->record.wall, file_of(&now, "wall").text));
        RL_TRY(list(&now, "wall", "wall"));
    }
    for (int b = 0; b < s->plan.bodies.count; b++) {
        const rl_path kind = rl_path_format("body%d", b);
        RL_TRY(rl_write_body(&scene, b, &s->record.body_shears[b], file_of(&now, kind.text).text));
        RL_TRY(list(&now, kind.text, kind.text));
    }
    if (s->plan.bodies.membrane) {
        RL_TRY(rl_write_membrane(&scene, file_of(&now, "membrane").text));
        RL_TRY(list(&now, "membrane", "membrane"));
    }
    if (s->plan.packing.count == 0)
        return RL_OK;
    RL_TRY(rl_write_cells(&scene, file_of(&now, "cells").text));
    return list(&now, "cells", "cells");
}

rl_status rl_results_write_phases(const rl_simulation *s, const char *folder) {
    rl_scene scene = rl_simulation_scene(s);
    scene.shows_only_means = true;
    for (size_t n = 1; n < s->flow_means.count && s->plan.settings.output.fields; n++) {
        scene.flow_means = &s->flow_means.items[n];
        if (scene.flow_means->samples > 0)
            RL_TRY(rl_write_fields(&scene, rl_path_format("%s/phase_%zu.vtkhdf", folder, n).text));
    }
    return RL_OK;
}
