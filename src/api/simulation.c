/* The public functions on cases and simulations that are thin covers of the internal ones. */
#include "analysis/cell_properties.h"
#include "base/c_locale.h"
#include "checkpoint/checkpoint.h"
#include "results/measure.h"
#include "results/subjects.h"
#include "results/summary.h"
#include "simulation/damage_step.h"
#include "simulation/monitor.h"
#include "simulation/set_up.h"
#include "simulation/step.h"

#include <libgen.h>
#include <string.h>

const char *rl_version(void) {
    return RL_VERSION;
}

static rl_status make_case(const char *bytes, size_t size, const char *name, rl_case **result) {
    RL_TRY(RL_NEW(*result, 1));
    rl_document *document = &(*result)->document;
    rl_path folder = document->name = rl_path_format("%s", name);
    if (!realpath(dirname(folder.text), document->folder.text))
        document->folder = (rl_path){"."};
    rl_status status = rl_subjects_list_sums((*result)->declared_sums);
    if (status == RL_OK)
        status = rl_entry_parse(bytes, size, name, &document->root);
    if (status != RL_OK) {
        rl_case_destroy(*result);
        *result = NULL;
    }
    return status;
}

rl_status rl_case_load(const char *path, rl_case **result) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(path && result, __func__));
    RL_SCOPED char *bytes = NULL;
    size_t size;
    *result = NULL;
    RL_TRY(rl_file_read(path, RL_LARGEST_CASE_FILE, &bytes, &size));
    return make_case(bytes, size, path, result);
}

rl_status rl_case_parse(const char *yaml, rl_case **result) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(yaml && result, __func__));
    return make_case(yaml, strlen(yaml), "case", result);
}

rl_status rl_case_set(rl_case *c, const char *key, const char *value) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(c && key && value, __func__));
    return rl_settings_override(&c->document, key, value);
}

void rl_case_destroy(rl_case *c) {
    if (c)
        rl_entry_destroy(c->document.root);
    free(c);
}

static rl_status keep_if_sound(rl_status status, rl_simulation **simulation) {
    if (status != RL_OK) {
        rl_simulation_destroy(*simulation);
        *simulation = NULL;
    }
    return status;
}

rl_status rl_simulation_create(const rl_case *c, MPI_Comm comm, rl_simulation **result) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(c && result, __func__));
    *result = NULL;
    rl_status status = rl_simulation_plan(c, comm, NULL, result);
    if (status == RL_OK)
        status = rl_simulation_build(*result);
    if (status == RL_OK)
        status = rl_simulation_populate(*result);
    return keep_if_sound(status, result);
}

rl_status rl_simulation_restore(const rl_case *c, MPI_Comm comm, const char *checkpoint,
                                rl_simulation **result) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(c && checkpoint && result, __func__));
    *result = NULL;
    RL_TRY(rl_comm_check(comm));
    bool damaged;
    return keep_if_sound(rl_checkpoint_read(c, comm, checkpoint, result, &damaged), result);
}

rl_status rl_simulation_step(rl_simulation *simulation, int64_t steps) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(simulation, __func__));
    if (steps < 0 || steps > INT64_MAX - simulation->clock.step)
        return RL_ERROR(RL_BAD_INPUT, "cannot take %lld steps", (long long)steps);
    for (const int64_t target = simulation->clock.step + steps; simulation->clock.step < target;)
        RL_TRY(rl_simulation_advance(simulation, target));
    return RL_OK;
}

rl_status rl_simulation_checkpoint(rl_simulation *simulation, const char *path) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(simulation && path, __func__));
    RL_TRY(rl_checkpoint_write(simulation, path));
    return rl_agree(&simulation->comm, simulation->comm.rank == 0 ? rl_file_commit(path) : RL_OK);
}

rl_status rl_simulation_summary(rl_simulation *simulation, char **json) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(simulation && json, __func__));
    RL_SCOPED_RESULTS rl_results results = {0};
    rl_details details;
    *json = NULL;
    const bool completed = simulation->clock.step >= rl_simulation_last_step(simulation);
    if (simulation->damage && simulation->plan.damage.steady)
        RL_TRY(rl_simulation_catch_up(simulation));
    RL_TRY(rl_measure_run(simulation, completed ? RL_OK : RL_INTERRUPTED, &results, &details));
    return rl_summary_text(&results, json);
}

size_t rl_simulation_node_count(const rl_simulation *simulation) {
    return simulation ? (size_t)simulation->lattice->own_nodes : 0;
}

size_t rl_simulation_cell_count(const rl_simulation *simulation) {
    return simulation && simulation->suspension ? simulation->suspension->store.own : 0;
}

static rl_status check_room(const char *name, int components, size_t count, size_t capacity) {
    if (components == 0)
        return RL_ERROR(RL_BAD_INPUT, "this simulation has no array \"%.100s\"", name);
    if (capacity < (size_t)components * count)
        return RL_ERROR(RL_BAD_INPUT, "\"%s\" needs room for %zu numbers, and has %zu", name,
                        (size_t)components * count, capacity);
    return RL_OK;
}

static void node_position(const rl_scene *scene, const rl_run *run, rl_run_values values) {
    for (int i = 0; i < run->count; i++) {
        const rl_vec3 position =
            rl_grid_position(&scene->lattice->grid, rl_vec(run->x + i, run->y, run->z));
        for (int k = 0; k < 3; k++)
            values[k][i] = position.at[k];
    }
}

rl_status rl_simulation_field(const rl_simulation *simulation, const char *name, double *values,
                              size_t capacity) {
    static const rl_observable position = {.components = 3, .evaluate = node_position};
    RL_TRY(rl_require(simulation && name && (values || capacity == 0), __func__));
    const rl_scene scene = rl_simulation_scene(simulation);
    const rl_observable *field =
        strcmp(name, "position") == 0 ? &position : rl_scene_find(&scene, name);
    RL_TRY(check_room(name, field ? field->components : 0, rl_simulation_node_count(simulation),
                      capacity));
    for (size_t r = 0; field && values && r < scene.lattice->runs.count; r++) {
        rl_run_values run;
        field->evaluate(&scene, &scene.lattice->runs.items[r], run);
        for (int i = 0; i < scene.lattice->runs.items[r].count; i++)
            for (int k = 0; k < field->components; k++)
                *values++ = run[k][i];
    }
    return RL_OK;
}

static void cell_id(const rl_scene *scene, const rl_cell *cell, double *values) {
    (void)scene;
    *values = (double)cell->pose.id;
}

rl_status rl_simulation_cells(const rl_simulation *simulation, const char *name, double *values,
                              size_t capacity) {
    static const rl_cell_property id = {"id", 1, cell_id};
    RL_TRY(rl_require(simulation && name && (values || capacity == 0), __func__));
    const rl_scene scene = rl_simulation_scene(simulation);
    const rl_cell_property *property = strcmp(name, id.name) == 0 ? &id : rl_cell_properties;
    while (property->name && strcmp(property->name, name) != 0)
        property++;
    const size_t count = rl_simulation_cell_count(simulation);
    RL_TRY(check_room(name, rl_cells_have(&scene, property) ? property->components : 0, count,
                      capacity));
    for (size_t i = 0; values && i < count; i++)
        property->evaluate(&scene, &scene.suspension->store.cells.items[i],
                           values + i * (size_t)property->components);
    return RL_OK;
}
