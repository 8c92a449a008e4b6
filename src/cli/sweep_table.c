#include "cli/sweep.h"

#include "formats/text_file.h"

/* Adds each number under `value` to `flat`, by its whole path. */
static void flatten(const char *path, json_t *value, json_t *flat) {
    if (json_is_number(value))
        json_object_set(flat, path, value);
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        flatten(rl_path_format("%s.%s", path, json_object_iter_key(at)).text,
                json_object_iter_value(at), flat);
}

static void add_figures(const json_t *summary, json_t *flat) {
    static const char *const groups[] = {"flow",   "cells",    "reference", "damage",
                                         "bodies", "geometry", "lattice"};
    for (size_t g = 0; g < RL_COUNT(groups); g++)
        flatten(groups[g], json_object_get(summary, groups[g]), flat);
}

static void put_row(const rl_sweep *sweep, size_t point, json_t *columns, FILE *stream) {
    const json_t *summary = json_array_get(sweep->summaries, point);
    json_t *flat = json_object();
    add_figures(summary, flat);
    rl_csv_put_name(stream, rl_sweep_point_name(sweep, point).text);
    for (int k = 0; k < sweep->keys; k++) {
        fputc(',', stream);
        rl_csv_put_name(stream, rl_sweep_value(sweep, point, k));
    }
    fprintf(stream, ",%s", json_string_value(json_object_get(summary, "status")));
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at)) {
        const json_t *value = json_object_get(flat, json_object_iter_key(at));
        fputc(',', stream);
        if (value)
            fprintf(stream, "%.12g", json_number_value(value));
    }
    fputc('\n', stream);
    json_decref(flat);
}

/* A varied key heads its values as they were typed, so a result of the same name is marked. */
rl_status rl_sweep_write_table(const rl_sweep *sweep) {
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    json_t *columns = json_object(), *varied = json_object();
    fputs("folder", file.stream);
    for (int k = 0; k < sweep->keys; k++) {
        json_object_set_new(varied, sweep->varied[k].key, json_true());
        fputc(',', file.stream);
        rl_csv_put_name(file.stream, sweep->varied[k].key);
    }
    fputs(",status", file.stream);
    for (size_t point = 0; point < json_array_size(sweep->summaries); point++)
        add_figures(json_array_get(sweep->summaries, point), columns);
    for (void *at = json_object_iter(columns); at; at = json_object_iter_next(columns, at)) {
        const char *key = json_object_iter_key(at);
        fputc(',', file.stream);
        rl_csv_put_name(
            file.stream,
            rl_path_format("%s%s", json_object_get(varied, key) ? "result." : "", key).text);
    }
    fputc('\n', file.stream);
    for (size_t point = 0; point < json_array_size(sweep->summaries); point++)
        put_row(sweep, point, columns, file.stream);
    json_decref(columns);
    json_decref(varied);
    return rl_text_file_save(&file, rl_path_format("%s/sweep.csv", sweep->folder.text).text);
}
