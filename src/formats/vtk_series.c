#include "formats/vtk_series.h"

#include "base/memory.h"
#include "base/order.h"
#include "formats/text_file.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

typedef RL_LIST(double) step_list;

static rl_path file_name(const char *kind, int64_t step) {
    return rl_path_format("%s_%010lld.vtkhdf", kind, (long long)step);
}

rl_path rl_series_file(const char *folder, const char *kind, int64_t step) {
    return rl_path_format("%s/%s", folder, file_name(kind, step).text);
}

/* Negative if it is not the name of a whole file of that kind. */
static int64_t step_in(const char *name, const char *kind) {
    const size_t length = strlen(kind);
    if (strncmp(name, kind, length) != 0 || name[length] != '_')
        return -1;
    const int64_t step = strtoll(name + length + 1, NULL, 10);
    return strcmp(name, file_name(kind, step).text) == 0 ? step : -1;
}

static rl_status find_steps(const char *folder, const char *kind, int64_t last, step_list *steps) {
    DIR *entries = opendir(folder);
    if (!entries)
        return RL_ERROR(RL_FAILED, "cannot list the folder %s: %s", folder, strerror(errno));
    rl_status status = RL_OK;
    for (const struct dirent *entry; status == RL_OK && (entry = readdir(entries));) {
        const int64_t step = step_in(entry->d_name, kind);
        if (step >= 0 && step <= last)
            status = RL_APPEND(*steps, (double)step);
    }
    closedir(entries);
    if (steps->count > 0)
        qsort(steps->items, steps->count, sizeof *steps->items, rl_compare_numbers);
    return status;
}

static rl_status save_list(const step_list *steps, const char *kind, double time_step,
                           const char *path) {
    json_t *series = json_pack("{s:s, s:[]}", "file-series-version", "1.0", "files");
    bool whole = series != NULL;
    for (size_t s = 0; whole && s < steps->count; s++)
        whole = json_array_append_new(json_object_get(series, "files"),
                                      json_pack("{s:s, s:f}", "name",
                                                file_name(kind, (int64_t)steps->items[s]).text,
                                                "time", steps->items[s] * time_step)) == 0;
    RL_SCOPED char *text = NULL;
    const rl_status status = whole ? rl_json_text(series, &text)
                                   : RL_ERROR(RL_FAILED, "out of memory while writing %s", path);
    json_decref(series);
    RL_TRY(status);
    return rl_file_write(path, text, strlen(text));
}

rl_status rl_series_write(const char *folder, const char *name, const char *kind, int64_t last_step,
                          double time_step) {
    step_list steps = {0};
    rl_status status = find_steps(folder, kind, last_step, &steps);
    if (status == RL_OK)
        status = save_list(&steps, kind, time_step,
                           rl_path_format("%s/%s.vtkhdf.series", folder, name).text);
    free(steps.items);
    return status;
}
