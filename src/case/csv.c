#include "case/csv.h"

#include "base/file.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_HEADER = 16384, LAST_HEADER_LINE = 1000 };

static char *trim(char *text) {
    text += strspn(text, " \t");
    for (size_t end = strlen(text); end > 0 && strchr(" \t", text[end - 1]);)
        text[--end] = '\0';
    return text;
}

/* Cuts a line into fields, in place, and returns their number without the empty ones at its end, or
 * -1 if there are too many. */
static int split(char *line, char separator, char **fields) {
    int count = 0, filled = 0;
    for (bool more = true; more; count++) {
        char *out = line += strspn(line, separator == '\t' ? " " : " \t"), *start = out;
        for (bool quoted = false; *line && (quoted || *line != separator); line++) {
            if (*line == '"')
                quoted = !quoted;
            else
                *out++ = *line;
        }
        more = *line++ != '\0';
        *out = '\0';
        start = trim(start);
        if (count < RL_MOST_COLUMNS)
            fields[count] = start;
        filled = *start ? count + 1 : filled;
    }
    return filled > RL_MOST_COLUMNS ? -1 : filled;
}

/* Ends the text at its unit, as in "flow (mL/s)" or "[mL/s]", and returns that. */
static char *cut_unit(char *text) {
    char *opening = strpbrk(text, "(["), *end = text + strlen(text);
    if (!opening || !strchr(")]", end[-1]))
        return end;
    *opening = end[-1] = '\0';
    trim(text);
    return trim(opening + 1);
}

static bool is_named(const char *text, const char *const *names) {
    for (; *names; names++) {
        const char *a = text, *b = *names;
        for (;; a++, b++) {
            a += strspn(a, "# _-");
            b += strspn(b, "_");
            if (!*a || tolower((unsigned char)*a) != *b)
                break;
        }
        if (!*a && !*b)
            return true;
    }
    return false;
}

int rl_csv_find(const rl_csv *csv, const char *const *names) {
    for (int c = 0; c < csv->columns; c++)
        if (is_named(csv->names[c], names))
            return c;
    return -1;
}

static void take_header(char *line, char separator, rl_csv *csv) {
    csv->columns = split(line, separator, csv->names);
    for (int c = 0; c < csv->columns; c++)
        csv->units[c] = cut_unit(csv->names[c]);
}

/* The separator that makes a header of this line, or zero. A title may mention a column's name, so
 * a header split by spaces must be followed by as many numbers. */
static char separator_of(const char *line, const char *next, const char *const *known) {
    for (const char *separator = ",;\t| "; *separator && strlen(line) < LONGEST_HEADER;
         separator++) {
        char copy[LONGEST_HEADER], *fields[RL_MOST_COLUMNS];
        rl_csv trial;
        snprintf(copy, sizeof copy, "%s", line);
        take_header(copy, *separator, &trial);
        const bool found = trial.columns > 1 && rl_csv_find(&trial, known) >= 0;
        snprintf(copy, sizeof copy, "%.*s", (int)strcspn(next, "\n"), next);
        if (found && (*separator != ' ' || (strchr("+-.0123456789", *trim(copy)) &&
                                            split(copy, ' ', fields) == trial.columns)))
            return *separator;
    }
    return 0;
}

static rl_status check_names(const rl_csv *csv) {
    for (int c = 0; c < csv->columns; c++)
        for (int earlier = 0; earlier < c && csv->names[c][0]; earlier++)
            if (rl_text_distance(csv->names[c], csv->names[earlier]) == 0)
                return RL_ERROR(RL_BAD_INPUT, "%s:%d: two columns are called \"%.60s\": keep one",
                                csv->name, csv->header_line, csv->names[c]);
    return RL_OK;
}

static bool is_unit_row(char **fields, int count) {
    for (int c = 0; c < count; c++)
        if (fields[c][0] && strchr("+-.0123456789", fields[c][0]) &&
            strncmp(fields[c], "1/", 2) != 0 && strcmp(fields[c], "-") != 0)
            return false;
    return true;
}

/* A spreadsheet's errors begin as comments do, but their rows must not vanish. */
static bool is_comment(const char *line) {
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    line += strspn(line, " \t");
    for (size_t e = 0; e < RL_COUNT(errors); e++)
        if (strncmp(line, errors[e], strlen(errors[e])) == 0)
            return false;
    return *line == '#';
}

static rl_status take_row(char *line, int number, char separator, rl_csv *csv) {
    char *fields[RL_MOST_COLUMNS];
    const int count = is_comment(line) ? 0 : split(line, separator, fields);
    if (count == 0)
        return RL_OK;
    if (count < 0 || count > csv->columns)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: this row has more fields than the header's %d: if its numbers have "
                        "decimal commas, use points",
                        csv->name, number, csv->columns);
    if (number == csv->header_line + 1 && is_unit_row(fields, count)) {
        for (int c = 0; c < count; c++) {
            char *bracketed = cut_unit(fields[c]);
            csv->units[c] = csv->units[c][0] ? csv->units[c] : *bracketed ? bracketed : fields[c];
        }
        return RL_OK;
    }
    for (int c = 0; c < csv->columns; c++)
        RL_TRY(RL_APPEND(csv->fields, c < count ? fields[c] : fields[0] + strlen(fields[0])));
    return RL_APPEND(csv->lines, number);
}

/* A comma is a decimal one if some number shows that it cannot separate thousands, and none has a
 * point. Else it stays, and reading that number reports it. */
static void settle_decimal_commas(rl_csv *csv) {
    bool decimal = false;
    for (size_t f = 0; f < csv->fields.count; f++) {
        const char *field = csv->fields.items[f] + strspn(csv->fields.items[f], "+-");
        const size_t whole = strspn(field, "0123456789");
        if (whole > 0 && field[whole] == '.')
            return;
        if (whole > 0 && field[whole] == ',')
            decimal = decimal || field[0] == '0' || whole > 3 ||
                      strspn(field + whole + 1, "0123456789") != 3;
    }
    for (size_t f = 0; decimal && f < csv->fields.count; f++) {
        char *comma = strchr(csv->fields.items[f], ',');
        if (comma)
            *comma = '.';
    }
}

rl_status rl_csv_parse(const char *bytes, size_t size, const char *name, const char *const *known,
                       rl_csv *csv) {
    *csv = (rl_csv){.name = name};
    const rl_status decoded = rl_text_decode(bytes, size, &csv->text);
    if (decoded != RL_OK) {
        rl_error_prefix("%s", name);
        return decoded;
    }
    char separator = 0, *rest = csv->text;
    for (int number = 1; rest && (separator || number <= LAST_HEADER_LINE); number++) {
        char *line = strsep(&rest, "\n");
        if (separator) {
            RL_TRY(take_row(line, number, separator, csv));
        } else if ((separator = separator_of(line, rest ? rest : "", known))) {
            take_header(line, separator, csv);
            csv->header_line = number;
            RL_TRY(check_names(csv));
        }
    }
    if (!separator)
        return RL_ERROR(
            RL_BAD_INPUT,
            "%s:1: there is no header: begin with a row that names the columns, one of them \"%s\"",
            name, known[0]);
    if (csv->lines.count == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s:%d: there are no rows below the header: add some", name,
                        csv->header_line);
    settle_decimal_commas(csv);
    return RL_OK;
}

rl_status rl_csv_read(const char *path, const char *const *known, rl_csv *csv) {
    RL_SCOPED char *bytes = NULL;
    size_t size;
    RL_TRY(rl_file_read(path, RL_LARGEST_CSV, &bytes, &size));
    return rl_csv_parse(bytes, size, path, known, csv);
}

void rl_csv_free(rl_csv *csv) {
    free(csv->text);
    free(csv->fields.items);
    free(csv->lines.items);
    *csv = (rl_csv){0};
}

/* `factor` is that of the column's unit, or zero if each value must bring its own. */
static rl_status read_field(const char *field, const rl_dimension *dimension, double factor,
                            double *value) {
    const char *rest;
    if (!*field)
        return RL_ERROR(RL_BAD_INPUT, "the value is missing: fill it in, or remove the row");
    RL_TRY(rl_number_parse(field, value, &rest));
    if (*rest && dimension)
        return rl_quantity_parse(field, dimension, value);
    if (*rest)
        return RL_ERROR(RL_BAD_INPUT, "\"%.60s\" is not a pure number: remove \"%.60s\"", field,
                        rest);
    if (factor == 0 && dimension)
        return RL_ERROR(RL_BAD_INPUT,
                        "there is no unit: put one in the header after the name, such as \"(%s)\"",
                        dimension->example);
    *value *= factor;
    return RL_OK;
}

rl_status rl_csv_numbers(const rl_csv *csv, int column, const rl_dimension *dimension,
                         bool si_if_bare, double *values, size_t stride) {
    double factor = si_if_bare || !dimension;
    int line = csv->header_line;
    rl_status status = dimension && csv->units[column][0]
                           ? rl_unit_parse(csv->units[column], dimension, &factor)
                           : RL_OK;
    for (size_t row = 0; row < csv->lines.count && status == RL_OK; row++) {
        line = csv->lines.items[row];
        status = read_field(csv->fields.items[row * (size_t)csv->columns + (size_t)column],
                            dimension, factor, &values[row * stride]);
    }
    if (status != RL_OK)
        rl_error_prefix("%s:%d: column \"%.60s\"", csv->name, line, csv->names[column]);
    return status;
}
