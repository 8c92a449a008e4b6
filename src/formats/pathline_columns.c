#include "formats/pathline_columns.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const TIME_NAMES[] = {
    "integration_time", "time", "t", "particle_age", "particle_residence_time", "flow_time",
    "residence_time",   "age",  NULL};

static const char *const ID_NAMES[] = {"id", "particle_id", "seed_ids", NULL};

/* These may number the rows instead, so they count only if their values recur. */
static const char *const LIKELY_ID_NAMES[] = {
    "pathline_id",    "path_id",    "track_id",   "trajectory_id", "streamline_id",
    "line_id",        "seed_id",    "tracer_id",  "parcel_id",     "parcel_index",
    "particle_index", "orig_id",    "pathline",   "path",          "particle",
    "track",          "trajectory", "streamline", "tracer",        "pid",
    "index",          NULL};

static const char *const RATE_NAMES[] = {
    "shear_rate", "strain_rate", "strain_rate_mag", "shear_strain_rate", "spf.sr",
    "gamma_dot",  NULL};
static const char *const STRESS_NAMES[] = {
    "shear_stress", "scalar_shear_stress", "scalar_stress", "stress", "tau", NULL};

static const char *const COMPONENTS[] = {"dudx", "dudy", "dudz", "dvdx", "dvdy",
                                         "dvdz", "dwdx", "dwdy", "dwdz"};

/* What follows a tensor's name, row by row. */
static const char *const SUFFIXES[][9] = {{"0", "1", "2", "3", "4", "5", "6", "7", "8"},
                                          {"xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"},
                                          {"11", "12", "13", "21", "22", "23", "31", "32", "33"}};

rl_status rl_pathline_choose(const char *choice, rl_pathline_choices *c) {
    const char *equals = strchr(choice, '=');
    if (!equals || !equals[1])
        return RL_ERROR(RL_BAD_INPUT,
                        "--column %.60s names no column: write it as --column id=particle", choice);
    enum { OTHERS = 7 };
    const char *words[OTHERS + 9 + 1] = {
        "t", "time", "id", "shear_rate", "shear_stress", "gradient", "transposed_gradient"};
    const char **slots[OTHERS + 9] = {&c->time,   &c->time,   &c->id,        &c->shear_rate,
                                      &c->stress, &c->tensor, &c->transposed};
    for (int k = 0; k < 9; k++) {
        words[OTHERS + k] = COMPONENTS[k];
        slots[OTHERS + k] = &c->gradient[k];
    }
    int quantity;
    RL_TRY(rl_choose_word("quantity", rl_path_format("%.*s", (int)(equals - choice), choice).text,
                          words, &quantity));
    if (*slots[quantity])
        return RL_ERROR(RL_BAD_INPUT, "--column %s is given twice: keep one", words[quantity]);
    *slots[quantity] = equals + 1;
    return RL_OK;
}

typedef struct {
    rl_label name; /* empty if there is none */
    int columns[9];
} tensor;

static bool gather_tensor(const rl_csv *csv, const char *name, tensor *t) {
    for (size_t s = 0; s < RL_COUNT(SUFFIXES); s++) {
        int k = 0;
        while (k < 9 && (t->columns[k] = rl_column_named(
                             csv, rl_path_format("%s%s", name, SUFFIXES[s][k]).text)) >= 0)
            k++;
        if (k == 9) {
            snprintf(t->name.text, sizeof t->name, "%s", name);
            return true;
        }
    }
    return false;
}

/* The name before a first component's suffix, as in "Gradients:0" or "grad(U)_xx"; or empty. */
static rl_label tensor_name(const char *column) {
    rl_label name = {""};
    const size_t length = strlen(column) - (strrchr(column, ']') ? 1 : 0);
    for (size_t s = 0; s < RL_COUNT(SUFFIXES); s++) {
        const size_t suffix = strlen(SUFFIXES[s][0]);
        if (length <= suffix || strncasecmp(column + length - suffix, SUFFIXES[s][0], suffix) != 0)
            continue;
        size_t end = length - suffix;
        while (end > 0 && strchr(" _:.[", column[end - 1]))
            end--;
        snprintf(name.text, sizeof name, "%.*s", (int)end, column);
    }
    return name;
}

/* The one tensor with `word` in its name and `ending` in that of its first column. */
static rl_status find_tensor(const rl_csv *csv, const char *word, const char *ending, tensor *t) {
    for (int c = 0; c < csv->columns; c++) {
        const char *column = csv->headings[c].name;
        const rl_label name = tensor_name(column);
        tensor other;
        if (!strcasestr(name.text, word) || !strstr(column, ending) ||
            !gather_tensor(csv, name.text, &other))
            continue;
        if (t->name.text[0] && other.columns[0] != t->columns[0])
            return RL_ERROR(RL_BAD_INPUT,
                            "%s:%d: both %s and %s could be the velocity gradient: choose one with "
                            "--column gradient=NAME, or transposed_gradient=NAME for OpenFOAM's",
                            csv->name, csv->header_line, t->name.text, name.text);
        *t = other;
    }
    return RL_OK;
}

static rl_status use_tensor(rl_csv *csv, const tensor *t, bool transposed,
                            rl_pathline_columns *columns) {
    for (int k = 0; k < 9; k++) /* by name, which refuses two columns that share one */
        RL_TRY(
            rl_column_take(csv,
                           (rl_wanted_column){.names = RL_NAMES(csv->headings[t->columns[k]].name),
                                              .dimension = &rl_shear_rate},
                           &columns->gradient[transposed ? 3 * (k % 3) + k / 3 : k]));
    return RL_OK;
}

/* VTK's filter, behind ParaView's and HemTracer's "Gradients", has du_i / dx_j in row i. OpenFOAM's
 * "grad(U)" has it in row j. */
static rl_status use_found_tensor(rl_csv *csv, const tensor *t, rl_pathline_columns *columns) {
    const char *name = t->name.text;
    const bool is_openfoam =
        rl_name_is_among(name, RL_NAMES("grad(U)", "grad(UMean)", "grad(Urel)")) ||
        strncmp(name, "grad(", 5) == 0;
    if (!rl_name_is_among(name, RL_NAMES("gradient", "gradients")))
        rl_note(csv->notes,
                "%s is read in %s order, in which %s is %s: if it is %s, add --column \"%s=%s\"",
                name, is_openfoam ? "OpenFOAM's" : "ParaView's",
                rl_csv_title(csv, t->columns[1]).text, is_openfoam ? "dv/dx" : "du/dy",
                is_openfoam ? "du/dy" : "dv/dx", is_openfoam ? "gradient" : "transposed_gradient",
                name);
    return use_tensor(csv, t, is_openfoam, columns);
}

/* COMSOL's "uy" is du/dy, but to others it is a velocity. Its unit tells, or that all nine are
 * there. */
static bool is_comsols(const rl_csv *csv, const char *name) {
    const int column = rl_column_named(csv, name);
    if (column >= 0 && *rl_column_unit(csv, column))
        return rl_unit_dimension(rl_column_unit(csv, column)) == &rl_shear_rate;
    for (int k = 0; k < 9 && column >= 0; k++)
        if (rl_column_named(csv, (char[]){"uvw"[k / 3], "xyz"[k % 3], '\0'}) < 0)
            return false;
    return column >= 0;
}

static rl_status take_component(rl_csv *csv, int k, const char *chosen, int *column) {
    const char u = "uvw"[k / 3], i = "xyz"[k / 3], j = "xyz"[k % 3], comsol[] = {u, j, '\0'};
    const rl_path spelt[] = {rl_path_format("du%c/d%c", i, j),
                             rl_path_format("dv%c/d%c", i, j),                /* HemTracer */
                             rl_path_format("d%c-velocity-d%c", i, j),        /* Fluent */
                             rl_path_format("velocity %c.gradient %c", u, j), /* CFX */
                             rl_path_format("du%d/dx%d", k / 3 + 1, k % 3 + 1)};
    const char *const *names =
        RL_NAMES(COMPONENTS[k], spelt[0].text, spelt[1].text, spelt[2].text, spelt[3].text,
                 spelt[4].text, is_comsols(csv, comsol) ? comsol : NULL);
    return rl_column_take(csv, (rl_wanted_column){chosen, names, &rl_shear_rate}, column);
}

static int count_components(const rl_pathline_columns *columns) {
    int found = 0;
    for (int k = 0; k < 9; k++)
        found += columns->gradient[k] >= 0;
    return found;
}

/* Those that the user has chosen, or else the others. */
static rl_status take_components(rl_csv *csv, const rl_pathline_choices *choices, bool chosen,
                                 rl_pathline_columns *columns) {
    for (int k = 0; k < 9; k++)
        if ((choices->gradient[k] != NULL) == chosen)
            RL_TRY(take_component(csv, k, choices->gradient[k], &columns->gradient[k]));
    return RL_OK;
}

/* A component that is absent is zero, so a slip in its name must not pass. */
static rl_status check_slips(const rl_csv *csv, const rl_pathline_choices *choices,
                             const rl_pathline_columns *columns) {
    for (int k = 0; k < 9; k++) {
        const int slip = columns->gradient[k] < 0 && !choices->gradient[k]
                             ? rl_column_misspelt(csv, COMPONENTS[k])
                             : -1;
        if (slip >= 0)
            return RL_ERROR(RL_BAD_INPUT,
                            "%s:%d: the column %s is not known: did you mean %s? Rename it, or add "
                            "--column %s=%d; or --column %s=none if that is zero",
                            csv->name, csv->header_line, rl_csv_title(csv, slip).text,
                            COMPONENTS[k], COMPONENTS[k], slip + 1, COMPONENTS[k]);
    }
    return RL_OK;
}

static rl_status take_chosen_tensor(rl_csv *csv, const rl_pathline_choices *choices,
                                    rl_pathline_columns *columns) {
    const char *name = choices->tensor ? choices->tensor : choices->transposed;
    tensor t;
    if (!gather_tensor(csv, name, &t))
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: there are no nine columns %.60s:0 to :8, _0 to _8, or _xx to _zz: "
                        "check the name; %s",
                        csv->name, csv->header_line, name, rl_columns_listed(csv).text);
    return use_tensor(csv, &t, !choices->tensor, columns);
}

/* ParaView's own export comes first, then components by name, then any other tensor. */
static rl_status take_gradient(rl_csv *csv, const rl_pathline_choices *choices,
                               rl_pathline_columns *columns) {
    tensor t = {0};
    if (count_components(columns) == 0)
        RL_TRY(find_tensor(csv, "gradient", ":0", &t));
    if (!t.name.text[0])
        RL_TRY(take_components(csv, choices, false, columns));
    if (!t.name.text[0] && count_components(columns) == 0)
        RL_TRY(find_tensor(csv, "grad", "", &t));
    return t.name.text[0] ? use_found_tensor(csv, &t, columns) : check_slips(csv, choices, columns);
}

static rl_status take_scalar(rl_csv *csv, const rl_pathline_choices *choices,
                             rl_pathline_columns *columns) {
    if (!choices->stress)
        RL_TRY(rl_column_take(csv,
                              (rl_wanted_column){choices->shear_rate, RATE_NAMES, &rl_shear_rate},
                              &columns->shear_rate));
    if (columns->shear_rate >= 0)
        return RL_OK;
    return rl_column_take(csv, (rl_wanted_column){choices->stress, STRESS_NAMES, &rl_pressure},
                          &columns->stress);
}

static rl_status take_load(rl_csv *csv, const rl_pathline_choices *choices,
                           rl_pathline_columns *columns) {
    const bool by_tensor = choices->tensor || choices->transposed,
               by_scalar = choices->shear_rate || choices->stress;
    if (!!choices->tensor + !!choices->transposed + !!choices->shear_rate + !!choices->stress +
            (count_components(columns) > 0) >
        1)
        return RL_ERROR(RL_BAD_INPUT, "--column takes components, or one of gradient, "
                                      "transposed_gradient, shear_rate and shear_stress: keep one");
    if (by_tensor)
        RL_TRY(take_chosen_tensor(csv, choices, columns));
    else if (!by_scalar)
        RL_TRY(take_gradient(csv, choices, columns));
    if (count_components(columns) == 0)
        RL_TRY(take_scalar(csv, choices, columns));
    if (count_components(columns) == 0 && columns->shear_rate < 0 && columns->stress < 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: there is no velocity gradient: name its columns dudx, dudy, ... "
                        "dwdz, or say which they are with --column dudy=NAME, gradient=NAME or "
                        "shear_stress=NAME, or apply ParaView's Gradient filter before the stream "
                        "tracer; %s",
                        csv->name, csv->header_line, rl_columns_listed(csv).text);
    return RL_OK;
}

/* Whether the first value comes again, or any does in the next row. */
static bool recurs(const rl_csv *csv, int column) {
    for (size_t row = 1; row < csv->lines.count; row++) {
        const char *value = rl_csv_field(csv, row, column);
        if (strcmp(value, rl_csv_field(csv, 0, column)) == 0 ||
            strcmp(value, rl_csv_field(csv, row - 1, column)) == 0)
            return true;
    }
    return false;
}

static rl_status take_id(rl_csv *csv, int *id) {
    RL_TRY(rl_column_take(csv, (rl_wanted_column){.names = ID_NAMES}, id));
    for (const char *const *name = LIKELY_ID_NAMES; *name && *id < 0; name++) {
        const int column = rl_column_named(csv, *name);
        if (column >= 0 && recurs(csv, column))
            RL_TRY(rl_column_take(csv, (rl_wanted_column){.names = RL_NAMES(*name)}, id));
    }
    return RL_OK;
}

/* What the user has chosen is taken first, so that no usual name claims it. */
rl_status rl_pathline_table_read(const char *path, const rl_pathline_choices *choices,
                                 rl_notes *notes, rl_csv *csv, rl_pathline_columns *columns) {
    *columns = (rl_pathline_columns){
        .id = -1, .shear_rate = -1, .stress = -1, .gradient = {-1, -1, -1, -1, -1, -1, -1, -1, -1}};
    RL_TRY(rl_csv_read(path,
                       RL_NAMES("t", "time", "integration_time", "particle_age",
                                "particle_residence_time", "flow_time", "dudy"),
                       notes, csv));
    RL_TRY(take_components(csv, choices, true, columns));
    if (choices->id)
        RL_TRY(rl_column_take(csv, (rl_wanted_column){choices->id, ID_NAMES}, &columns->id));
    RL_TRY(rl_column_take(csv, (rl_wanted_column){choices->time, TIME_NAMES, &rl_time},
                          &columns->time));
    if (columns->time < 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "%s:%d: there is no column \"t\" for the time: say which it is, by its name "
            "or its number from 1, with --column t=NAME or --column \"t=NAME (ms)\"; %s",
            csv->name, csv->header_line, rl_columns_listed(csv).text);
    columns->restarts = rl_names_match(csv->headings[columns->time].name, "integration_time");
    RL_TRY(take_load(csv, choices, columns));
    if (!choices->id)
        RL_TRY(take_id(csv, &columns->id));
    const int found = count_components(columns);
    if (found > 0 && found < 9 && csv->columns > found + 1 + (columns->id >= 0))
        rl_note(notes, "%d of the gradient's nine components were found, and the rest are zero",
                found);
    return RL_OK;
}
