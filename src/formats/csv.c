#include "formats/csv.h"

#include "base/text.h"
#include "formats/csv_layout.h"

#include <stdio.h>
#include <string.h>

static rl_status take_header(const rl_csv_layout *layout, char **fields, rl_csv *csv) {
    csv->columns = layout->columns;
    csv->has_header = layout->names.line;
    const char *names = csv->has_header ? layout->names.text : "",
               *units = layout->units.line ? layout->units.text : "";
    RL_TRY(RL_NEW(csv->headings, csv->columns));
    RL_TRY(RL_NEW(csv->header_text, strlen(names) + strlen(units) + 2));
    char *unit_text = stpcpy(csv->header_text, names) + 1;
    memcpy(unit_text, units, strlen(units) + 1);
    int count = rl_line_split(unit_text, layout->units.separator, fields);
    for (int c = 0; c < count; c++) {
        const char *bracketed = rl_cut_unit(fields[c]);
        snprintf(csv->headings[c].unit.text, sizeof(rl_label), "%s",
                 *bracketed ? bracketed : fields[c]);
    }
    count = rl_line_split(csv->header_text, layout->names.separator, fields);
    for (int c = 0; c < csv->columns; c++) {
        const char *unit = c < count ? rl_cut_unit(fields[c]) : "";
        csv->headings[c].name = c < count ? fields[c] : "";
        if (*unit)
            snprintf(csv->headings[c].unit.text, sizeof(rl_label), "%s", unit);
    }
    return RL_OK;
}

static rl_status take_row(const rl_text_line *line, char separator, char **fields, rl_csv *csv) {
    const int count = rl_line_split(line->text, separator, fields);
    if (count == 0)
        return RL_OK;
    if (count > csv->columns)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: this row has more fields than the %s's %d: if its numbers have "
                        "decimal commas, use points",
                        csv->name, line->number, csv->has_header ? "header" : "table",
                        csv->columns);
    for (int c = 0; c < count; c++)
        RL_TRY(RL_APPEND(csv->fields, fields[c]));
    RL_TRY(RL_APPEND(csv->ends, csv->fields.count));
    return RL_APPEND(csv->lines, line->number);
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

static rl_status decode(const char *bytes, size_t size, rl_csv *csv) {
    if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "\xd0\xcf\x11\xe0", 4) == 0))
        return RL_ERROR(RL_BAD_INPUT, "%s is a workbook or an archive: save the table as CSV",
                        csv->name);
    const rl_status status =
        rl_text_decode_or_guess(bytes, size, &csv->text, &csv->encoding_guessed);
    if (status != RL_OK)
        rl_error_prefix("%s", csv->name);
    return status;
}

rl_status rl_csv_parse(const char *bytes, size_t size, const char *name, const char *const *known,
                       rl_csv *csv) {
    *csv = (rl_csv){.name = name};
    rl_text_lines *lines = &csv->remarks;
    rl_csv_layout layout;
    RL_SCOPED char **fields = NULL;
    RL_TRY(decode(bytes, size, csv));
    RL_TRY(rl_lines_cut(csv->text, name, lines));
    RL_TRY(rl_csv_layout_find(lines, name, known, &layout));
    RL_TRY(RL_NEW(fields, RL_MOST_COLUMNS));
    RL_TRY(take_header(&layout, fields, csv));
    csv->header_line = csv->has_header ? layout.names.line->number : layout.first_row->number;
    for (const rl_text_line *line = layout.first_row; line < lines->items + lines->count; line++)
        if (!line->is_comment)
            RL_TRY(take_row(line, layout.separator, fields, csv));
    lines->count = (size_t)(layout.first_row - lines->items);
    if (csv->lines.count == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s:%d: there are no rows below the header: add some", name,
                        csv->header_line);
    settle_decimal_commas(csv);
    return RL_OK;
}

static void note_guessed_encoding(const rl_csv *csv) {
    bool noted = false;
    for (int c = 0; c < csv->columns && !noted; c++)
        noted = rl_text_note_guess(csv->headings[c].name, csv->name, csv->notes);
    for (size_t f = 0; f < csv->fields.count && !noted; f++)
        noted = rl_text_note_guess(csv->fields.items[f], csv->name, csv->notes);
}

rl_status rl_csv_read(const char *path, const char *const *known, rl_notes *notes, rl_csv *csv) {
    RL_SCOPED char *bytes = NULL;
    size_t size;
    RL_TRY(rl_file_read(path, RL_LARGEST_CSV, &bytes, &size));
    RL_TRY(rl_csv_parse(bytes, size, path, known, csv));
    csv->notes = notes;
    if (csv->encoding_guessed)
        note_guessed_encoding(csv);
    int numbers = 0;
    for (int c = 0; c < csv->columns; c++)
        numbers += rl_is_number(csv->headings[c].name);
    if (numbers > 0 && numbers + 1 >= csv->columns)
        rl_note(notes, "%.200s:%d: this row has numbers, but is taken for the header", path,
                csv->header_line);
    return RL_OK;
}

void rl_csv_free(rl_csv *csv) {
    free(csv->text);
    free(csv->header_text);
    free(csv->headings);
    free(csv->remarks.items);
    free(csv->fields.items);
    free(csv->ends.items);
    free(csv->lines.items);
    *csv = (rl_csv){0};
}

const char *rl_csv_field(const rl_csv *csv, size_t row, int column) {
    const size_t at = (row > 0 ? csv->ends.items[row - 1] : 0) + (size_t)column;
    return at < csv->ends.items[row] ? csv->fields.items[at] : "";
}

/* `factor` is that of the column's unit, or zero if each value must bring its own. */
static rl_status read_field(const char *field, const rl_dimension *dimension, double factor,
                            double *value) {
    const char *rest;
    rl_label respelt;
    if (!*field)
        return RL_ERROR(RL_BAD_INPUT, "the value is missing: fill it in, or remove the row");
    const size_t exponent = strcspn(field, "dD"); /* Fortran's, in double precision */
    if (field[exponent] && rl_is_number(field) && strlen(field) < sizeof respelt) {
        memcpy(respelt.text, field, strlen(field) + 1);
        respelt.text[exponent] = 'e';
        field = respelt.text;
    }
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
    const rl_csv_heading *heading = &csv->headings[column];
    double factor = si_if_bare || !dimension;
    int line = csv->header_line;
    if (dimension && strcmp(heading->unit.text, "-") == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: column %s: \"-\" marks a pure number, and this is %s: put a unit "
                        "such as %s in its place",
                        csv->name, line, rl_csv_title(csv, column).text, dimension->name,
                        dimension->example);
    rl_status status = dimension && heading->unit.text[0]
                           ? rl_unit_parse(heading->unit.text, dimension, &factor)
                           : RL_OK;
    for (size_t row = 0; row < csv->lines.count && status == RL_OK; row++) {
        line = csv->lines.items[row];
        status =
            read_field(rl_csv_field(csv, row, column), dimension, factor, &values[row * stride]);
    }
    if (status != RL_OK)
        rl_error_prefix("%s:%d: column %s", csv->name, line, rl_csv_title(csv, column).text);
    return status;
}

rl_label rl_csv_title(const rl_csv *csv, int column) {
    const char *name = csv->headings[column].name;
    int length = (int)strnlen(name, 60);
    while (length > 0 && (name[length] & 0xc0) == 0x80) /* the middle of a UTF-8 character */
        length--;
    rl_label title;
    if (*name)
        snprintf(title.text, sizeof title, "\"%.*s\"", length, name);
    else
        snprintf(title.text, sizeof title, "%d", column + 1);
    return title;
}

void rl_csv_drop_first_row(rl_csv *csv) {
    const size_t fields = csv->ends.items[0];
    csv->fields.count -= fields;
    memmove(csv->fields.items, csv->fields.items + fields, csv->fields.count * sizeof(char *));
    csv->ends.count = --csv->lines.count;
    for (size_t row = 0; row < csv->lines.count; row++) {
        csv->ends.items[row] = csv->ends.items[row + 1] - fields;
        csv->lines.items[row] = csv->lines.items[row + 1];
    }
}
