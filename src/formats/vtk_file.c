#include "formats/vtk_file.h"

#include <string.h>

hid_t rl_vtk_begin(rl_h5 *h5, double time, const char *type) {
    const hid_t root = rl_h5_group(h5, h5->file, "VTKHDF");
    rl_h5_attribute(h5, root, "Version", H5T_NATIVE_INT, (int[]){1, 0}, 2);
    rl_h5_text_attribute(h5, root, "Type", type);
    rl_h5_attribute(h5, h5->file, "time", H5T_NATIVE_DOUBLE, &time, 1);
    return root;
}

rl_status rl_vtk_finish(rl_h5 *h5) {
    RL_TRY(rl_h5_finish(h5));
    return rl_agree(&h5->comm, h5->comm.rank == 0 ? rl_file_commit(h5->path.text) : RL_OK);
}

static void is_fluid(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    for (int i = 0; i < run->count; i++)
        values[0][i] =
            scene->shows_only_means
                ? rl_flow_means_at(scene->flow_means, RL_MEAN_SAMPLES, rl_run_start(run) + i) > 0.5
                : !rl_bodies_cover(scene->bodies, rl_run_start(run) + i);
}

static const rl_observable FLUID = {
    .name = "fluid", .unit = "", .components = 1, .evaluate = is_fluid};

const rl_observable *rl_vtk_next_field(const rl_scene *scene, const rl_observable *previous) {
    if (!previous)
        return &FLUID;
    return rl_scene_next(scene, previous == &FLUID ? NULL : previous);
}

hid_t rl_vtk_field_type(const rl_scene *scene, const rl_observable *field) {
    if (field == &FLUID)
        return H5T_NATIVE_UINT8;
    return scene->plasma->options.precision == RL_SINGLE ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE;
}

void rl_vtk_convert(const double *values, size_t count, size_t size, void *stored) {
    if (size == sizeof(uint8_t)) {
        for (size_t i = 0; i < count; i++)
            ((uint8_t *)stored)[i] = (uint8_t)values[i];
    } else if (size == sizeof(float)) {
        for (size_t i = 0; i < count; i++)
            ((float *)stored)[i] = (float)values[i];
    } else {
        memcpy(stored, values, count * sizeof *values);
    }
}
