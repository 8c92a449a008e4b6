#include "checkpoint/checkpoint.h"

#include "base/format.h"
#include "base/random.h"
#include "checkpoint/origin.h"
#include "checkpoint/state.h"

#include <string.h>

/* A checkpoint of an open vessel that lacks this key has its lattice in the surface as drawn. */
static const char ENDS_KEY[] = "geometry.ends";

static void put_surface(const rl_surface *surface, double unit, const char *key, json_t *identity) {
    uint64_t hash = 0;
    for (size_t t = 0; t < surface->count; t++)
        for (int n = 0; n < 9; n++) {
            const float coordinate = (float)(surface->items[t].corner[n / 3].at[n % 3] / unit);
            hash += rl_hash_bytes((uint64_t)n % 3, &coordinate, sizeof coordinate);
        }
    json_object_set_new(identity, key,
                        json_sprintf("a surface of %zu triangles with the checksum %016llx",
                                     surface->count, (unsigned long long)hash));
}

/* What a case must have in common with a checkpoint. A surface counts by its triangles, so that its
 * file may move. */
static json_t *identity_of(const rl_plan *plan) {
    json_t *identity = rl_schema_identity(rl_case_keys, &plan->settings);
    const rl_body_settings *bodies = plan->settings.bodies.items;
    if (rl_surface_paths(&plan->settings)->count > 0)
        put_surface(&plan->geometry->surface, plan->geometry->options.unit, "geometry.stl",
                    identity);
    if (plan->opening_count > 0 && !plan->choices.as_drawn)
        json_object_set_new(identity, ENDS_KEY, json_string("squared off"));
    for (int b = 0; b < plan->bodies.count; b++)
        if (bodies[b].stl.text[0])
            put_surface(&plan->bodies.each[b].solid.surface, bodies[b].unit,
                        rl_path_format("bodies.%d.stl", b).text, identity);
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_waveform *signal = &plan->conditions[o].signal;
        if (signal->period > 0)
            json_object_set_new(
                identity, rl_path_format("openings.%s", plan->opening_names[o]).text,
                json_sprintf(
                    "a waveform of %zu rows with the mean %.9g and the first harmonic %.9g",
                    signal->count, signal->mean, cabs(rl_waveform_harmonic(signal, 1))));
    }
    return identity;
}

static rl_status transfer_text(rl_archive *archive, const char *name, void **text) {
    static const rl_column columns[] = {{"text", 0, RL_BYTE_COLUMN, 1, false}, {0}};
    size_t size = *text ? strlen(*text) : 0;
    return rl_archive_table(archive, &(rl_table){name, columns, 1, false}, text, &size);
}

static rl_status save_all(rl_simulation *s, rl_archive *archive) {
    json_t *identity = identity_of(&s->plan);
    RL_SCOPED void *text = json_dumps(identity, JSON_INDENT(1));
    json_decref(identity);
    RL_TRY(transfer_text(archive, "case", &text));
    RL_TRY(rl_origin_transfer(&(rl_origin){s->plan.choices, s->plasma_resistance}, archive));
    return rl_state_transfer(s, archive, true);
}

rl_status rl_checkpoint_write(rl_simulation *s, const char *path) {
    rl_archive sizing = {.mode = RL_HASH, .comm = s->comm},
               archive = {.mode = RL_SAVE, .comm = s->comm};
    RL_TRY(save_all(s, &sizing));
    RL_TRY(rl_h5_create(&s->comm, path, sizing.bytes, &archive.h5));
    rl_h5_attribute(&archive.h5, archive.h5.file, "format", H5T_NATIVE_INT,
                    &(int){RL_CHECKPOINT_FORMAT}, 1);
    rl_h5_text_attribute(&archive.h5, archive.h5.file, "written_by", "Rouleau " RL_VERSION);
    if (save_all(s, &archive) != RL_OK)
        archive.h5.failed = true;
    return rl_h5_finish(&archive.h5);
}

rl_status rl_state_checksum(rl_simulation *simulation, uint64_t *checksum) {
    rl_archive archive = {.mode = RL_HASH, .comm = simulation->comm};
    RL_TRY(rl_state_transfer(simulation, &archive, false));
    *checksum = archive.checksum;
    return RL_OK;
}

static rl_status check_format(rl_h5 *h5) {
    int format = 0;
    const int held = h5->held;
    const hid_t attribute = rl_h5_hold(h5, H5Aopen(h5->file, "format", H5P_DEFAULT));
    if (H5Sget_simple_extent_npoints(rl_h5_hold(h5, H5Aget_space(attribute))) == 1)
        rl_h5_check(h5, H5Aread(attribute, H5T_NATIVE_INT, &format));
    rl_h5_release(h5, held);
    if (h5->failed || format < 1)
        return RL_ERROR(RL_FAILED, "it cannot be opened as a checkpoint");
    if (format > RL_CHECKPOINT_FORMAT)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s has format %d, and this release reads up to %d: use a later one",
                        h5->path.text, format, RL_CHECKPOINT_FORMAT);
    return RL_OK;
}

static rl_status check_key(const rl_document *document, const char *path, const char *key,
                           const json_t *stored, const json_t *asked) {
    const char *was = json_string_value(json_object_get(stored, key)),
               *is = json_string_value(json_object_get(asked, key));
    /* A default that the checkpoint does not know of is that of a later release's key. */
    if ((was && is && strcmp(was, is) == 0) ||
        (!was && rl_entry_is_unset(rl_entry_find(document->root, key))))
        return RL_OK;
    return RL_BAD_KEY(document, key,
                      "the case has %s, but %s was written with %s: change it back, or start a new "
                      "run in another folder",
                      is ? is : "no such key", path, was ? was : "no such key");
}

/* A checkpoint that names no model of the cells is from when Melchionna's was the only one. */
static json_t *stored_identity(const char *text) {
    json_t *identity = json_loads(text, 0, NULL);
    if (json_object_get(identity, "cells.seed") && !json_object_get(identity, "cells.model"))
        json_object_set_new(identity, "cells.model", json_string("melchionna"));
    return identity;
}

static rl_cell_model stored_model(const char *text) {
    json_t *identity = stored_identity(text);
    const char *name = json_string_value(json_object_get(identity, "cells.model"));
    const rl_cell_model model =
        name && strcmp(name, "melchionna") == 0 ? RL_MELCHIONNA : RL_CALIBRATED;
    json_decref(identity);
    return model;
}

static bool is_as_drawn(const char *text) {
    json_t *identity = stored_identity(text);
    const bool as_drawn =
        json_object_get(identity, "openings.0.name") && !json_object_get(identity, ENDS_KEY);
    json_decref(identity);
    return as_drawn;
}

static rl_status check_fit(const rl_case *c, const rl_plan *plan, const char *path,
                           const char *text) {
    json_t *both[] = {stored_identity(text), identity_of(plan)};
    rl_status status = RL_OK;
    for (int side = 0; side < 2; side++)
        for (void *at = json_object_iter(both[side]); at && status == RL_OK;
             at = json_object_iter_next(both[side], at))
            status = check_key(&c->document, path, json_object_iter_key(at), both[0], both[1]);
    json_decref(both[0]);
    json_decref(both[1]);
    return status;
}

/* A longer run moves the start of its averages. What is already in them cannot be taken out. */
static void reconcile_averages(rl_simulation *s) {
    const int64_t asked = s->plan.schedule.average_from;
    const rl_scene scene = rl_simulation_scene(s);
    if (asked == s->record.average_from || s->plan.schedule.rolling_averages)
        return;
    if (asked >= s->clock.step)
        rl_record_restart_averages(&s->record, &scene, asked);
    else if (s->record.average_from > s->clock.step)
        rl_record_restart_averages(&s->record, &scene, s->clock.step);
    if (asked != s->record.average_from)
        rl_note(&s->plan.notes,
                "averages begin at %s, since the checkpoint cannot give them from %s",
                rl_format_si((double)s->record.average_from * s->plan.units.time, "s").text,
                rl_format_si((double)asked * s->plan.units.time, "s").text);
}

static rl_status load_all(const rl_case *c, rl_archive *archive, rl_simulation **simulation,
                          bool *damaged) {
    RL_SCOPED void *identity = NULL;
    rl_origin origin = {0};
    rl_status status = rl_agree(&archive->comm, check_format(&archive->h5));
    *damaged = status != RL_BAD_INPUT;
    RL_TRY(status);
    RL_TRY(transfer_text(archive, "case", &identity));
    RL_TRY(rl_origin_transfer(&origin, archive));

    *damaged = false;
    origin.choices.cell_model = stored_model(identity);
    origin.choices.as_drawn = is_as_drawn(identity);
    RL_TRY(rl_simulation_plan(c, archive->comm.mpi, &origin, simulation));
    RL_TRY(check_fit(c, &(*simulation)->plan, archive->h5.path.text, identity));
    RL_TRY(rl_simulation_build(*simulation));

    status = rl_state_transfer(*simulation, archive, true);
    *damaged = status != RL_OK;
    RL_TRY(status);
    reconcile_averages(*simulation);
    return RL_OK;
}

rl_status rl_checkpoint_read(const rl_case *c, MPI_Comm comm, const char *path,
                             rl_simulation **simulation, bool *damaged) {
    rl_archive archive = {.mode = RL_LOAD, .comm = rl_comm_wrap(comm)};
    *simulation = NULL;
    rl_h5_open(&archive.comm, path, &archive.h5);
    const rl_status status = load_all(c, &archive, simulation, damaged);
    rl_h5_close(&archive.h5);
    if (*damaged)
        rl_error_prefix("%s is damaged", path);
    return status;
}
