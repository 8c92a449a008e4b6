#include "case/signal_file.h"

#include "case/waveform_period.h"
#include "formats/unit_remarks.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

static const char *const TIME_NAMES[] = {"time", "t", "flow_time", "physical_time", NULL};

/* What an opening may be given. */
typedef struct {
    const rl_dimension *dimension;
    const char *key, *usual_unit;
    const char *names[10];
} signal_kind;

static const signal_kind KINDS[] = {
    {&rl_flow_rate,
     "flow_rate",
     "mL/s",
     {"flow_rate", "flow", "q", "inflow", "volume_flow_rate", "volumetric_flow_rate",
      "volume_flow"}},
    {&rl_speed, "mean_velocity", "m/s", {"mean_velocity", "velocity", "speed", "vel", "u", "v"}},
    {&rl_pressure, "pressure", "mmHg", {"pressure", "p"}}};

static const signal_kind *kind_of(const rl_dimension *dimension) {
    for (const signal_kind *kind = KINDS; kind < KINDS + RL_COUNT(KINDS); kind++)
        if (kind->dimension == dimension)
            return kind;
    return NULL;
}

/* "5 mL.min" and "1.e" have no extension, though they end as if they had. */
bool rl_names_a_waveform(const char *text, const char *path) {
    struct stat found;
    if (stat(path, &found) == 0 && !S_ISDIR(found.st_mode))
        return true;
    const char *dot = strrchr(text, '.');
    if (!dot || !isalpha((unsigned char)dot[1]) || strpbrk(dot, " /^-"))
        return false;
    return !rl_begins_with_number(text) || (strlen(dot) > 3 && !rl_unit_dimension(dot + 1));
}

rl_status rl_signal_check_kind(const char *unit, const rl_dimension *dimension) {
    const signal_kind *kind = kind_of(dimension) ? kind_of(rl_unit_dimension(unit)) : NULL;
    if (!kind || kind->dimension == dimension)
        return RL_OK;
    return RL_ERROR(RL_BAD_INPUT,
                    "\"%.60s\" is not the unit of %s, but of %s: use the key %s, or a unit such "
                    "as %s",
                    unit, dimension->name, kind->dimension->name, kind->key, dimension->example);
}

/* SimVascular begins with the numbers of rows and of Fourier modes. No time could stand there,
 * since the next is lower. */
static rl_status drop_count(rl_csv *csv, int time) {
    const char *first = rl_csv_field(csv, 0, 0), *second = rl_csv_field(csv, 0, 1);
    if (csv->lines.count < 2 || !rl_is_count(first) || csv->ends.items[0] > 2)
        return RL_OK;
    const double count = strtod(first, NULL);
    const bool agrees = count == (double)(csv->lines.count - 1);
    if (count < 2)
        return RL_OK;
    if (*second &&
        (!rl_is_count(second) || time != 0 || strtod(rl_csv_field(csv, 1, 0), NULL) >= count))
        return RL_OK;
    if (!agrees)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: this row promises %.20s rows, and %zu follow: correct the count, "
                        "or copy the file again. If it is no count, sort the rows by their time",
                        csv->name, csv->lines.items[0], first, csv->lines.count - 1);
    rl_csv_drop_first_row(csv);
    return RL_OK;
}

/* The one unused column whose unit has this dimension, or -1. */
static int column_by_unit(const rl_csv *csv, const rl_dimension *dimension) {
    int found = -1;
    for (int c = 0; c < csv->columns; c++) {
        if (csv->headings[c].used || rl_unit_dimension(rl_column_unit(csv, c)) != dimension)
            continue;
        if (found >= 0)
            return -1;
        found = c;
    }
    return found;
}

static rl_status unclear(const rl_csv *csv, const rl_signal *signal, const char *key,
                         const char *what, const char *part) {
    return RL_ERROR(RL_BAD_INPUT,
                    "%s:%d: which column has %s is not clear: write %s: {file: %s, %s: ...}, with "
                    "its name or its number from 1; %s",
                    csv->name, csv->header_line, what, key,
                    signal->file.text + signal->folder_length, part, rl_columns_listed(csv).text);
}

/* With no name or unit to tell, the time is the first of two columns, or of any without a header.
 */
static rl_status find_columns(rl_csv *csv, const rl_signal *signal, const signal_kind *kind,
                              const char *const *names, int *time, int *value) {
    const rl_wanted_column times = {.chosen = signal->time_column.text,
                                    .names = TIME_NAMES,
                                    .dimension = &rl_time},
                           values = {.chosen = signal->column.text,
                                     .names = kind->names,
                                     .dimension = kind->dimension};
    RL_TRY(rl_column_take(csv, times, time));
    if (*time < 0)
        *time = column_by_unit(csv, &rl_time);
    if (*time < 0 && (csv->columns == 2 || !csv->has_header))
        *time = 0;
    if (*time < 0)
        return unclear(csv, signal, kind->key, "the time", "time_column");
    rl_column_use(csv, *time, times);
    RL_TRY(rl_column_take(csv, values, value));
    if (*value < 0)
        RL_TRY(rl_column_take(csv, (rl_wanted_column){.names = names, .dimension = kind->dimension},
                              value));
    if (*value < 0)
        *value = csv->columns == 2 ? 1 - *time : column_by_unit(csv, kind->dimension);
    if (*value < 0)
        return unclear(csv, signal, kind->key, "the values", "column");
    rl_column_use(csv, *value, values);
    if (!signal->column.text[0])
        rl_columns_note_unused(csv, 1);
    return RL_OK;
}

/* Refuses a column that holds another kind of signal: by its unit, or else by its name. */
static rl_status check_kind(rl_csv *csv, int column, const rl_signal *signal,
                            const signal_kind *kind) {
    const bool is_own = rl_name_is_among(csv->headings[column].name, kind->names);
    for (const signal_kind *other = KINDS; other < KINDS + RL_COUNT(KINDS) && !is_own; other++)
        rl_column_use(csv, column,
                      (rl_wanted_column){.names = other->names, .dimension = other->dimension});
    const char *unit = rl_column_unit(csv, column);
    rl_status status = rl_signal_check_kind(unit, kind->dimension);
    for (const signal_kind *other = KINDS; other < KINDS + RL_COUNT(KINDS); other++) {
        if (other == kind || *unit || !rl_name_is_among(csv->headings[column].name, other->names))
            continue;
        if (signal->unit.text[0])
            rl_note(csv->notes, "%.80s: the column %s is read as %s; %s belongs under the key %s",
                    rl_file_title(csv->name), rl_csv_title(csv, column).text, kind->dimension->name,
                    other->dimension->name, other->key);
        else
            status = RL_ERROR(RL_BAD_INPUT,
                              "by its name this is %s, with no unit: use the key %s, or give the "
                              "`unit` of %s",
                              other->dimension->name, other->key, kind->dimension->name);
    }
    if (status != RL_OK)
        rl_error_prefix("%s:%d: column %s", csv->name, csv->header_line,
                        rl_csv_title(csv, column).text);
    return status;
}

/* Prose is less sure than a header, so it gives way to the case, and its use is noted. */
static rl_status settle_unit(rl_csv *csv, int column, rl_wanted_column wanted, const char *given) {
    const rl_remarked_unit remark =
        *rl_column_unit(csv, column) ? (rl_remarked_unit){0} : rl_unit_in_remarks(csv, wanted);
    if (!remark.unit.text[0])
        return rl_column_give_unit(csv, column, wanted.dimension, given);
    double own, factor;
    RL_TRY(rl_unit_parse(remark.unit.text, wanted.dimension, &own));
    RL_TRY(rl_unit_parse(*given ? given : remark.unit.text, wanted.dimension, &factor));
    if (!*given)
        rl_note(csv->notes, "%.80s: the column %s is in %s, as line %d says",
                rl_file_title(csv->name), rl_csv_title(csv, column).text, remark.unit.text,
                remark.line);
    else if (fabs(own / factor - 1) > 1e-6)
        rl_note(csv->notes, "%.80s: the column %s is read in %s, though line %d says %s",
                rl_file_title(csv->name), rl_csv_title(csv, column).text, given, remark.line,
                remark.unit.text);
    return rl_column_give_unit(csv, column, wanted.dimension, *given ? given : remark.unit.text);
}

/* The part of a mapping for one key, if it has a value. */
static rl_path mapped(const char *key, const char *value) {
    if (!*value)
        return (rl_path){""};
    return rl_path_format(strpbrk(value, ",:#[]{}") ? ", %s: '%s'" : ", %s: %s", key, value);
}

static rl_status ask_for_units(const rl_csv *csv, const rl_signal *signal, const signal_kind *kind,
                               bool has_time_unit, bool has_unit) {
    const char *unit = has_unit ? signal->unit.text : kind->usual_unit,
               *time_unit = has_time_unit ? signal->time_unit.text : "s";
    const char *lacking = "time or the values";
    if (has_unit)
        lacking = "time";
    else if (has_time_unit)
        lacking = "values";
    const rl_path scale =
        isnan(signal->scale) ? (rl_path){""} : rl_path_format("%.15g", signal->scale);
    return RL_ERROR(
        RL_BAD_INPUT,
        "%s:%d: there is %sno unit for the %s: with the file's own units, write %s: {%s%s%s%s%s%s}",
        csv->name, csv->header_line, csv->has_header ? "" : "no header, and ", lacking, kind->key,
        mapped("file", signal->file.text + signal->folder_length).text + 2,
        mapped("unit", unit).text, mapped("time_unit", time_unit).text,
        mapped("scale", scale.text).text, mapped("column", signal->column.text).text,
        mapped("time_column", signal->time_column.text).text);
}

static rl_status settle_units(rl_csv *csv, const rl_signal *signal, const signal_kind *kind,
                              int time, int value) {
    RL_TRY(check_kind(csv, value, signal, kind));
    RL_TRY(settle_unit(csv, time, (rl_wanted_column){.names = TIME_NAMES, .dimension = &rl_time},
                       signal->time_unit.text));
    RL_TRY(settle_unit(csv, value,
                       (rl_wanted_column){.names = kind->names, .dimension = kind->dimension},
                       signal->unit.text));
    const bool has_time_unit = *rl_column_unit(csv, time), has_unit = *rl_column_unit(csv, value);
    for (const signal_kind *other = KINDS; other < KINDS + RL_COUNT(KINDS) && !has_unit; other++) {
        const rl_remarked_unit remark = rl_unit_in_remarks(
            csv, (rl_wanted_column){.names = other->names, .dimension = other->dimension});
        if (rl_signal_check_kind(remark.unit.text, kind->dimension) != RL_OK) {
            rl_error_prefix("%s:%d", csv->name, remark.line);
            return RL_BAD_INPUT;
        }
    }
    if (!has_time_unit || !has_unit)
        return ask_for_units(csv, signal, kind, has_time_unit, has_unit);
    return RL_OK;
}

/* The column that tells the paths of a table apart, or -1. */
static rl_status find_paths(rl_csv *csv, const rl_signal *signal, int *column) {
    RL_TRY(rl_column_take(csv, (rl_wanted_column){.names = RL_NAMES("id")}, column));
    if (signal->id.text[0] && *column < 0)
        return RL_ERROR(RL_BAD_INPUT, "%s:%d: there is no column \"id\" to choose a path by; %s",
                        csv->name, csv->header_line, rl_columns_listed(csv).text);
    return RL_OK;
}

typedef struct {
    int time, value, path;
} signal_columns;

/* A row that only repeats the one before is passed over. */
static rl_status read_samples(const rl_csv *csv, const rl_signal *signal, signal_columns at,
                              const rl_dimension *dimension, rl_waveform *w) {
    RL_TRY(RL_NEW(w->samples, csv->lines.count));
    RL_TRY(rl_csv_numbers(csv, at.time, &rl_time, false, &w->samples->time, 2));
    RL_TRY(rl_csv_numbers(csv, at.value, dimension, false, &w->samples->value, 2));
    for (size_t row = 0; row < csv->lines.count; row++) {
        if (signal->id.text[0] && strcmp(rl_csv_field(csv, row, at.path), signal->id.text) != 0)
            continue;
        const rl_sample here = w->samples[row], before = w->count > 0
                                                             ? w->samples[w->count - 1]
                                                             : (rl_sample){.time = -HUGE_VAL};
        const bool next_path =
            !signal->id.text[0] && at.path >= 0 &&
            strcmp(rl_csv_field(csv, row, at.path), rl_csv_field(csv, 0, at.path)) != 0;
        if (here.time <= before.time && next_path)
            return RL_ERROR(
                RL_BAD_INPUT,
                "%s:%d: another path begins here: choose one, as in {file: %s, id: %.40s}",
                csv->name, csv->lines.items[row], signal->file.text + signal->folder_length,
                rl_csv_field(csv, 0, at.path));
        if (here.time > before.time)
            w->samples[w->count++] = here;
        else if (here.time < before.time || here.value != before.value)
            return RL_ERROR(
                RL_BAD_INPUT,
                "%s:%d: the time does not increase here: sort the rows, and give each time once",
                csv->name, csv->lines.items[row]);
    }
    if (w->count == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s: no row has the id %s: the first has %.40s", csv->name,
                        signal->id.text, rl_csv_field(csv, 0, at.path));
    return RL_OK;
}

/* Two rows suffice for a steady value, and for a history. */
static rl_status read_table(const rl_signal *signal, const char *const *names,
                            const rl_dimension *dimension, bool must_repeat, rl_waveform *w,
                            rl_notes *notes) {
    const signal_kind other = {.dimension = dimension,
                               .key = names[0],
                               .usual_unit = dimension->example,
                               .names = {names[0]}},
                      *kind = kind_of(dimension) ? kind_of(dimension) : &other;
    RL_SCOPED_CSV rl_csv csv = {0};
    signal_columns at;
    RL_TRY(rl_csv_read(signal->file.text, TIME_NAMES, notes, &csv));
    RL_TRY(find_paths(&csv, signal, &at.path));
    RL_TRY(find_columns(&csv, signal, kind, names, &at.time, &at.value));
    RL_TRY(drop_count(&csv, at.time));
    RL_TRY(settle_units(&csv, signal, kind, at.time, at.value));
    RL_TRY(read_samples(&csv, signal, at, dimension, w));
    if (w->count < 2 ||
        (must_repeat && w->count == 2 && w->samples[0].value != w->samples[1].value))
        return RL_ERROR(
            RL_BAD_INPUT,
            "%s:%d: a waveform needs three rows or more: add some, or give a constant in the case",
            csv.name, csv.lines.items[0]);
    for (size_t n = 0; n < w->count && !isnan(signal->scale); n++)
        w->samples[n].value *= signal->scale;
    return RL_OK;
}

rl_status rl_samples_read(const rl_signal *signal, const char *const *names,
                          const rl_dimension *dimension, rl_waveform *waveform, rl_notes *notes) {
    return read_table(signal, names, dimension, false, waveform, notes);
}

rl_status rl_waveform_read(const rl_signal *signal, const char *const *names,
                           const rl_dimension *dimension, double period, rl_waveform *waveform,
                           rl_notes *notes) {
    RL_TRY(read_table(signal, names, dimension, true, waveform, notes));
    return rl_waveform_close(signal->file.text, period, waveform, notes);
}
