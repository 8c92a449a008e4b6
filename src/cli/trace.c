/* Damage along pathlines from any solver. */
#include "cli/cli.h"

#include "formats/pathlines.h"
#include "formats/text_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char HEADER[] =
    "t,lambda1,lambda2,lambda3,effective_shear,hemolysis_percent,hemolysis_percent_stress";

static rl_status choose_model(const rl_arguments *a, rl_damage_model *model) {
    double viscosity = 3.5e-3;
    if (a->viscosity &&
        (rl_quantity_parse(a->viscosity, &rl_viscosity, &viscosity) != RL_OK || !(viscosity > 0)))
        return RL_ERROR(RL_BAD_INPUT, "--viscosity %s is no viscosity: write it as \"3.5 mPa s\"",
                        a->viscosity);
    RL_TRY(rl_damage_model_named(a->morphology ? a->morphology : "tank_treading",
                                 a->hemolysis ? a->hemolysis : "zhang", viscosity, model));
    return a->stress ? rl_choose_word("stress measure", a->stress, rl_stress_measure_names,
                                      (int *)&model->measure)
                     : RL_OK;
}

static rl_status tabulate(const rl_pathlines *paths, const rl_damage_model *model,
                          const double *states, char **text) {
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fprintf(file.stream, "%s%s\n", HEADER, paths->has_ids ? ",id" : "");
    for (size_t row = 0; row < paths->count; row++) {
        const double *state = states + row * (size_t)rl_component_count(model),
                     first = state[RL_LOG_LAMBDA1], third = state[RL_LOG_LAMBDA3];
        fprintf(file.stream, "%.15g,%.12g,%.12g,%.12g,%.10g,%.10g,%.10g%s", paths->rows[row].time,
                exp(first), exp(-first - third), exp(third),
                rl_effective_shear(model, first, third),
                rl_hemolysis_percent(model->laws, state[rl_dose_index(0, RL_BY_STRAIN)]),
                rl_hemolysis_percent(model->laws, state[rl_dose_index(0, RL_BY_STRESS)]),
                paths->has_ids ? "," : "");
        if (paths->rows[row].label)
            rl_csv_put_name(file.stream, paths->rows[row].label);
        else if (paths->has_ids)
            fprintf(file.stream, "%zu", paths->rows[row].path);
        fputc('\n', file.stream);
    }
    const rl_status status = rl_text_file_end(&file);
    *text = file.data;
    return status;
}

static bool begins_with(const char *path, const char *text) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    while (*text && getc(file) == (unsigned char)*text)
        text++;
    fclose(file);
    return !*text;
}

static rl_status check_output(const rl_arguments *a) {
    struct stat in, out;
    if (!a->output)
        return RL_ERROR(RL_BAD_INPUT, "trace needs a file for its results: add -o OUT.csv");
    if (stat(a->output, &out) != 0)
        return RL_OK;
    if (stat(a->file, &in) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
        return RL_ERROR(RL_BAD_INPUT,
                        "-o %s would replace the pathlines themselves: choose another name",
                        a->output);
    if (!S_ISREG(out.st_mode))
        return RL_ERROR(RL_BAD_INPUT, "-o %s is a folder, a pipe or a device: name a file",
                        a->output);
    if (a->overwrite || out.st_size == 0 || begins_with(a->output, HEADER))
        return RL_OK;
    return RL_ERROR(RL_BAD_INPUT, "%s exists: choose another name, or add --overwrite", a->output);
}

/* Scripts trace again and again into one file, so an earlier trace is no reason to stop. Nor may it
 * be lost: it gets a numbered name, as from `cp --backup`. */
static rl_status set_aside(const char *path) {
    rl_path kept;
    int number = 0;
    do
        kept = rl_path_format("%s.~%d~", path, ++number);
    while (access(kept.text, F_OK) == 0);
    if (rename(path, kept.text) != 0)
        return RL_ERROR(RL_FAILED, "cannot keep the earlier %s: %s", path, strerror(errno));
    fprintf(stderr, "note: the earlier trace is kept as %s; --overwrite would replace it\n",
            kept.text);
    return RL_OK;
}

static rl_status save(const rl_arguments *a, const char *text) {
    rl_path path; /* of the file itself, if -o names a link to it */
    struct stat old;
    if (!realpath(a->output, path.text) || stat(path.text, &old) != 0)
        return rl_file_write(a->output, text, strlen(text));
    const bool is_same = (size_t)old.st_size == strlen(text) && begins_with(path.text, text);
    if (!a->overwrite && old.st_size > 0 && !is_same)
        RL_TRY(set_aside(path.text));
    return rl_file_write(path.text, text, strlen(text));
}

static rl_status trace(const rl_arguments *a, rl_pathlines *paths) {
    rl_damage_model model;
    rl_pathline_choices choices = {0};
    rl_notes notes = {0};
    RL_SCOPED double *states = NULL;
    RL_SCOPED char *text = NULL;
    RL_TRY(check_output(a));
    RL_TRY(choose_model(a, &model));
    for (int n = 0; n < a->column_count; n++)
        RL_TRY(rl_pathline_choose(a->columns[n], &choices));
    RL_TRY(rl_pathlines_read(a->file, &choices, model.viscosity, paths, &notes));
    RL_TRY(rl_pathlines_follow(paths, &model, &states, &notes));
    for (int n = 0; n < notes.count; n++)
        fprintf(stderr, "note: %s\n", notes.text[n]);
    RL_TRY(tabulate(paths, &model, states, &text));
    return save(a, text);
}

rl_status rl_command_trace(const rl_arguments *arguments) {
    rl_pathlines paths = {0};
    const rl_status status = trace(arguments, &paths);
    rl_pathlines_free(&paths);
    return status;
}
