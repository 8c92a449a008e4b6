#include "formats/csv_layout.h"

#include "formats/quantity.h"

#include <string.h>

/* The rows must begin within so many bytes, so a wrong file is refused quickly. */
enum { LONGEST_HEAD = 4000000 };

/* A row of units, a count and a faulty row may stand between a header and its first numbers. */
enum { ROWS_TO_NUMBERS = 4 };

static const char OF_NAMES[] = {',', ';', '\t', '|', RL_AT_WORDS, RL_AT_GAPS, RL_AT_UNITS, 0};

/* The comma is last, since it may be a decimal one. */
static const char OF_NUMBERS[] = {';', '|', RL_AT_BLANKS, '\t', ',', 0};

/* The head of the file, and room to try cutting one of its lines. */
typedef struct {
    const rl_text_line *first, *end;
    const char *const *known;
    char *copy, **fields;
    const rl_text_line *too_wide;
} search;

static int try_split(search *s, const rl_text_line *line, const char *text, char separator) {
    memcpy(s->copy, text, strlen(text) + 1);
    const int count = rl_line_split(s->copy, separator, s->fields);
    if (count > RL_MOST_COLUMNS && !s->too_wide)
        s->too_wide = line;
    return count > RL_MOST_COLUMNS ? 0 : count;
}

static int count_numbers(const search *s, int count) {
    int numbers = 0;
    for (int c = 0; c < count; c++)
        numbers += rl_is_number(s->fields[c]);
    return numbers;
}

static const rl_text_line *next_row(const search *s, const rl_text_line *line) {
    do
        line++;
    while (line < s->end && line->is_comment);
    return line;
}

/* Fluent puts brackets around its row of quoted names. */
static const char *names_of(const rl_text_line *line) {
    char *text = line->text + (line->is_comment ? strspn(line->text, " \t") : 0);
    char *closing = strrchr(text, ')');
    if (strncmp(text, "(\"", 2) == 0 && closing && closing[-1] == '"')
        *text = *closing = ' ';
    return text;
}

static bool is_character(char separator) {
    return separator > RL_AT_UNITS;
}

/* The separator by which `row` has a number in the column `known` and suits the header, or zero.
 * Prose may mention a column's name, so only a row cut as the header is may differ in length. */
static char separator_under(search *s, const rl_csv_layout *layout, int known,
                            const rl_text_line *row) {
    char own = layout->names.separator;
    if (!is_character(own))
        own = RL_AT_BLANKS;
    const int count = try_split(s, row, row->text, own);
    const bool numbered = known < count && rl_begins_with_number(s->fields[known]);
    if (numbered && count == layout->columns)
        return own;
    for (const char *other = OF_NUMBERS; *other; other++)
        if (try_split(s, row, row->text, *other) == layout->columns &&
            count_numbers(s, layout->columns) == layout->columns)
            return *other;
    if (numbered && is_character(own) && strchr(row->text, own) &&
        (count < layout->columns || !layout->names.line->is_comment))
        return own;
    return 0;
}

/* The first row of numbers under these names, or null if they are no header. */
static const rl_text_line *try_header(search *s, rl_header_row names, rl_csv_layout *layout) {
    *layout = (rl_csv_layout){.names = names,
                              .columns = try_split(s, names.line, names.text, names.separator)};
    int known = 0;
    for (; known < layout->columns; known++) {
        rl_cut_unit(s->fields[known]);
        if (!rl_begins_with_number(s->fields[known]) &&
            rl_name_is_among(s->fields[known], s->known))
            break;
    }
    if (known == layout->columns || layout->columns < 2 ||
        (names.line->is_comment && count_numbers(s, layout->columns) > 0))
        return NULL;
    const rl_text_line *row = next_row(s, names.line);
    if (row == s->end && !names.line->is_comment && is_character(names.separator)) {
        layout->separator = names.separator;
        return row;
    }
    for (int n = 0; n < ROWS_TO_NUMBERS && row < s->end; n++, row = next_row(s, row))
        if ((layout->separator = separator_under(s, layout, known, row)))
            return row;
    return NULL;
}

static const rl_text_line *try_line(search *s, const rl_text_line *line, rl_csv_layout *layout) {
    const rl_text_line *row = NULL;
    for (const char *separator = OF_NAMES; *separator && !row; separator++)
        row = try_header(s, (rl_header_row){line, names_of(line), *separator}, layout);
    if (!row && line->is_comment) /* whose mark may be the name of a column of row numbers */
        row = try_header(s, (rl_header_row){line, line->text, '\t'}, layout);
    return row;
}

/* Of several lines that would do, the last is taken, but no comment for one that is none. */
static bool find_known_header(search *s, rl_csv_layout *layout) {
    const rl_text_line *end = s->end;
    for (const rl_text_line *line = s->first; line < end; line++) {
        if (layout->names.line && !layout->names.line->is_comment && line->is_comment)
            continue;
        rl_csv_layout trial;
        const rl_text_line *numbers = try_line(s, line, &trial);
        if (numbers) {
            *layout = trial;
            end = numbers;
        }
    }
    return layout->names.line;
}

/* Text alone right under a header is its units. Elsewhere, each field must show that it is one. */
static bool try_units(search *s, const rl_text_line *line, bool under_header,
                      rl_csv_layout *layout) {
    const bool expected = under_header && !line->is_comment;
    for (const char *separator = OF_NAMES; *separator; separator++) {
        const int count = try_split(s, line, names_of(line), *separator);
        bool fits = count == layout->columns || (expected && *separator == layout->separator &&
                                                 count > 0 && count < layout->columns);
        for (int c = 0; fits && c < count; c++) {
            const char *field = s->fields[c];
            fits = expected ? !rl_begins_with_number(field) && !rl_is_failed_number(field)
                            : strchr("([-", *field) || rl_unit_dimension(field);
        }
        if (fits) {
            layout->units = (rl_header_row){line, names_of(line), *separator};
            return true;
        }
        if (expected && *separator == layout->separator)
            break;
    }
    return false;
}

static void find_units_below(search *s, rl_csv_layout *layout) {
    const rl_text_line *header = layout->names.line, *row = next_row(s, header);
    layout->first_row = row;
    if (row < s->end && try_units(s, row, true, layout))
        layout->first_row = next_row(s, row);
    else if (header + 1 < row)
        try_units(s, header + 1, false, layout);
}

/* Sets the separator and the columns if the line is mostly numbers, and returns their share. */
static double try_numbers(search *s, const rl_text_line *line, rl_csv_layout *layout) {
    double best = 0;
    for (const char *separator = OF_NUMBERS; *separator && line < s->end; separator++) {
        const int count = try_split(s, line, line->text, *separator),
                  numbers = count_numbers(s, count);
        if (numbers > 1 && 2 * numbers > count && (double)numbers / count > best) {
            best = (double)numbers / count;
            layout->separator = *separator;
            layout->columns = count;
        }
    }
    return best;
}

/* A count, or a faulty first row, which must not pass for a title. */
static bool begins_as_row(search *s, const rl_text_line *line, const rl_csv_layout *layout) {
    const int count = line->is_comment ? 0 : try_split(s, line, line->text, layout->separator);
    if (count == 0 || !(rl_is_number(s->fields[0]) || rl_is_failed_number(s->fields[0])))
        return false;
    return count <= layout->columns || rl_is_number(s->fields[1]);
}

/* In a comment, which is more often prose, each name must be one word or have a unit. */
static void try_any_names(search *s, const rl_text_line *line, rl_csv_layout *layout) {
    for (const char *separator = OF_NAMES; *separator && !layout->names.line; separator++) {
        bool fits = try_split(s, line, names_of(line), *separator) == layout->columns;
        for (int c = 0; fits && c < layout->columns; c++)
            fits = !line->is_comment || *rl_cut_unit(s->fields[c]) ||
                   !(strchr(s->fields[c], ' ') || rl_begins_with_number(s->fields[c]));
        if (fits)
            layout->names = (rl_header_row){line, names_of(line), *separator};
    }
}

static bool find_by_numbers(search *s, rl_csv_layout *layout) {
    const rl_text_line *row = s->first;
    for (; row < s->end; row++) {
        const double share = row->is_comment ? 0 : try_numbers(s, row, layout);
        /* The second row sets the layout, since the first may be a count. */
        if (share > 0 && (try_numbers(s, next_row(s, row), layout) > 0 || share == 1))
            break;
    }
    if (row == s->end)
        return false;
    while (row > s->first && begins_as_row(s, row - 1, layout))
        row--;
    layout->first_row = row;
    if (row > s->first && try_units(s, row - 1, false, layout))
        row--;
    if (row > s->first)
        try_any_names(s, row - 1, layout);
    return true;
}

rl_status rl_csv_layout_find(const rl_text_lines *lines, const char *name, const char *const *known,
                             rl_csv_layout *layout) {
    *layout = (rl_csv_layout){0};
    if (lines->count == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s:1: the file is empty: copy it again", name);
    size_t count = 0, bytes = 0;
    while (count < lines->count && count < RL_LAST_HEADER_LINE + ROWS_TO_NUMBERS &&
           bytes + strlen(lines->items[count].text) < LONGEST_HEAD)
        bytes += strlen(lines->items[count++].text);
    RL_SCOPED char *copy = NULL;
    RL_SCOPED char **fields = NULL;
    RL_TRY(RL_NEW(copy, bytes + 1));
    RL_TRY(RL_NEW(fields, RL_MOST_COLUMNS));
    search s = {.first = lines->items,
                .end = lines->items + count,
                .known = known,
                .copy = copy,
                .fields = fields};
    if (find_known_header(&s, layout)) {
        find_units_below(&s, layout);
        return RL_OK;
    }
    if (find_by_numbers(&s, layout))
        return RL_OK;
    if (s.too_wide)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: the limit of %d columns is exceeded: save only those that are "
                        "needed",
                        name, s.too_wide->number, RL_MOST_COLUMNS);
    return RL_ERROR(
        RL_BAD_INPUT,
        "%s:%d: there is no row of two numbers or more in the first %d lines and %d MB: "
        "give each quantity a column, one of them \"%s\", and separate them by commas, "
        "semicolons, tabs or spaces",
        name, lines->items->number, RL_LAST_HEADER_LINE, LONGEST_HEAD / 1000000, known[0]);
}
