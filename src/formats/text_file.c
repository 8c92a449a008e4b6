#include "formats/text_file.h"

#include "base/file.h"
#include "base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

rl_status rl_text_file_begin(rl_text_file *file) {
    *file = (rl_text_file){0};
    file->stream = open_memstream(&file->data, &file->size);
    return file->stream ? RL_OK : RL_ERROR(RL_FAILED, "out of memory while writing text");
}

rl_status rl_text_file_end(rl_text_file *file) {
    const bool failed = ferror(file->stream);
    return fclose(file->stream) == 0 && !failed
               ? RL_OK
               : RL_ERROR(RL_FAILED, "out of memory while writing text");
}

rl_status rl_text_file_save(rl_text_file *file, const char *path) {
    rl_status status = rl_text_file_end(file);
    if (status == RL_OK)
        status = rl_file_write(path, file->data, file->size);
    free(file->data);
    return status;
}

void rl_csv_put_name(FILE *stream, const char *name) {
    const bool quoted = strpbrk(name, ",;\"\r");
    fprintf(stream, "%s%s", quoted ? "\"" : "", name[0] && strchr("=+-@", name[0]) ? "'" : "");
    for (; *name; name++)
        fprintf(stream, "%s%c", *name == '"' ? "\"" : "", *name);
    fputs(quoted ? "\"" : "", stream);
}

rl_status rl_json_text(const json_t *json, char **text) {
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    json_dumpf(json, file.stream, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', file.stream);
    const rl_status status = rl_text_file_end(&file);
    *text = file.data;
    return status;
}

void rl_json_put(json_t *object, const char *path, json_t *value) {
    if (!value)
        return;
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1) {
        const rl_path key = rl_path_format("%.*s", (int)(dot - path), path);
        if (!json_object_get(object, key.text))
            json_object_set_new(object, key.text, json_object());
        object = json_object_get(object, key.text);
    }
    json_object_set_new(object, path, value);
}

void rl_json_put_real(json_t *object, const char *path, double value) {
    rl_json_put(object, path, json_real(value));
}

json_t *rl_json_get(const json_t *object, const char *path) {
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1)
        object = json_object_get(object, rl_path_format("%.*s", (int)(dot - path), path).text);
    return json_object_get(object, path);
}

double rl_json_number(const json_t *object, const char *path) {
    const json_t *value = rl_json_get(object, path);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *rl_json_opening(json_t *summary, const char *group, const char *name) {
    const rl_path path = rl_path_format("%s.openings", group);
    if (!rl_json_get(summary, path.text))
        rl_json_put(summary, path.text, json_object());
    json_t *openings = rl_json_get(summary, path.text);
    if (!json_object_get(openings, name))
        json_object_set_new(openings, name, json_object());
    return json_object_get(openings, name);
}
