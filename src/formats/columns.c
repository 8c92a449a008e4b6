#include "formats/columns.h"

#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char JOINERS[] = " _/,";

const char *rl_file_title(const char *path) {
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

/* "in_ml_per_s" and "ml_s" give "ml/s". */
static rl_label spelt_as_unit(const char *ending) {
    ending += strspn(ending, JOINERS);
    if (strncasecmp(ending, "in ", 3) == 0 || strncasecmp(ending, "in_", 3) == 0)
        ending += 3;
    rl_label unit = {""};
    for (char *out = unit.text; *ending && out + 1 < unit.text + sizeof unit; ending++) {
        if (strncmp(ending, "per_", 4) == 0 && (out == unit.text || out[-1] == '/')) {
            out -= out > unit.text;
            ending += 3;
        }
        *out++ = *ending;
        if (*ending == '_')
            out[-1] = '/';
    }
    return unit;
}

/* The unit that ends a name after one of the usual names, or with `any_word` after any one word. */
static rl_label unit_in_name(const char *name, rl_wanted_column wanted, bool any_word) {
    rl_label stem;
    for (size_t end = 1; wanted.dimension && end < strnlen(name, sizeof stem); end++) {
        if (!strchr(JOINERS, name[end]))
            continue;
        snprintf(stem.text, sizeof stem, "%.*s", (int)end, name);
        if (!rl_name_is_among(stem.text, wanted.names) &&
            !(any_word && name[end] == '_' && !strchr(name, ' ')))
            continue;
        const rl_label unit = spelt_as_unit(name + end);
        if (rl_unit_dimension(unit.text) == wanted.dimension)
            return unit;
    }
    return (rl_label){""};
}

void rl_column_use(rl_csv *csv, int column, rl_wanted_column wanted) {
    rl_csv_heading *heading = &csv->headings[column];
    heading->used = true;
    if (heading->unit.text[0])
        return;
    heading->unit = unit_in_name(heading->name, wanted, true);
    if (heading->unit.text[0])
        rl_note(csv->notes, "%.80s: the column %s is in %s, by its name", rl_file_title(csv->name),
                rl_csv_title(csv, column).text, heading->unit.text);
}

int rl_column_named(const rl_csv *csv, const char *name) {
    for (int c = 0; c < csv->columns; c++)
        if (csv->headings[c].name[0] && rl_names_match(csv->headings[c].name, name))
            return c;
    return -1;
}

/* Of several that match, one that is spelt exactly so is meant: "t" and not the temperature "T". */
static rl_status find_single(const rl_csv *csv, const char *name, int *column) {
    int matches = 0, exact = 0, last = -1;
    *column = -1;
    for (int c = 0; c < csv->columns; c++) {
        if (!csv->headings[c].name[0] || !rl_names_match(csv->headings[c].name, name))
            continue;
        const bool is_exact = strcmp(csv->headings[c].name, name) == 0;
        if (matches++ == 0 || (is_exact && exact == 0))
            *column = c;
        exact += is_exact;
        last = c;
    }
    if (matches > 1 && exact != 1)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: two columns are called %s, numbers %d and %d: keep one, or choose "
                        "one by its number",
                        csv->name, csv->header_line, rl_csv_title(csv, *column).text, *column + 1,
                        last + 1);
    return RL_OK;
}

static rl_status take_chosen(rl_csv *csv, rl_wanted_column wanted, int *column) {
    rl_path name = rl_path_format("%s", wanted.chosen);
    const char *unit = rl_cut_unit(name.text);
    RL_TRY(find_single(csv, name.text, column));
    if (*column < 0 && strcasecmp(name.text, "none") == 0)
        return RL_OK;
    const double number = rl_is_count(name.text) ? strtod(name.text, NULL) : 0;
    if (*column < 0 && number >= 1 && number <= csv->columns)
        *column = (int)number - 1;
    if (*column < 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: there is no column \"%.60s\": give a name, or a number from 1 to "
                        "%d; %s",
                        csv->name, csv->header_line, name.text, csv->columns,
                        rl_columns_listed(csv).text);
    if (csv->headings[*column].used)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: the column %s would stand for two quantities: choose another, "
                        "counting from 1",
                        csv->name, csv->header_line, rl_csv_title(csv, *column).text);
    rl_column_use(csv, *column, wanted);
    return wanted.dimension ? rl_column_give_unit(csv, *column, wanted.dimension, unit) : RL_OK;
}

rl_status rl_column_take(rl_csv *csv, rl_wanted_column wanted, int *column) {
    if (wanted.chosen && *wanted.chosen)
        return take_chosen(csv, wanted, column);
    *column = -1;
    for (const char *const *name = wanted.names; *name && *column < 0; name++) {
        RL_TRY(find_single(csv, *name, column));
        if (*column >= 0 && csv->headings[*column].used)
            *column = -1;
    }
    for (int c = 0; c < csv->columns && *column < 0; c++)
        if (!csv->headings[c].used && unit_in_name(csv->headings[c].name, wanted, false).text[0])
            *column = c;
    if (*column >= 0)
        rl_column_use(csv, *column, wanted);
    return RL_OK;
}

const char *rl_column_unit(const rl_csv *csv, int column) {
    const char *unit = csv->headings[column].unit.text, *first = rl_csv_field(csv, 0, column);
    double value;
    if (!*unit && !rl_is_number(first) && rl_number_parse(first, &value, &unit) != RL_OK)
        return "";
    return unit;
}

rl_status rl_column_give_unit(rl_csv *csv, int column, const rl_dimension *dimension,
                              const char *unit) {
    const char *own = rl_column_unit(csv, column);
    double own_factor, factor;
    if (!*unit || strcmp(own, unit) == 0)
        return RL_OK;
    RL_TRY(rl_unit_parse(unit, dimension, &factor));
    const bool understood = *own && rl_unit_parse(own, dimension, &own_factor) == RL_OK;
    if (understood ? fabs(own_factor / factor - 1) > 1e-6 : rl_unit_dimension(own) != NULL)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: the file has the column %s in %.60s, which contradicts the unit "
                        "%.60s that was given: remove one of the two",
                        csv->name, csv->header_line, rl_csv_title(csv, column).text, own, unit);
    if (*own && !understood)
        rl_note(csv->notes, "%.80s: the column %s is read in %s, and not in the file's \"%s\"",
                rl_file_title(csv->name), rl_csv_title(csv, column).text, unit, own);
    snprintf(csv->headings[column].unit.text, sizeof(rl_label), "%s", unit);
    return RL_OK;
}

static rl_label letters_of(const char *name) {
    rl_label letters = {""};
    for (char *out = letters.text; *name && out + 1 < letters.text + sizeof letters; name++)
        if (isalnum((unsigned char)*name))
            *out++ = (char)tolower((unsigned char)*name);
    return letters;
}

static bool has_same_letters(const char *a, const char *b) {
    int surplus[128] = {0};
    for (; *a && *b; a++, b++) {
        surplus[*a & 127]++;
        surplus[*b & 127]--;
    }
    return !*a && !*b && memcmp(surplus, (int[128]){0}, sizeof surplus) == 0;
}

/* "dpdx" and "dudt" are one letter from "dudx", and no slips. */
static bool is_derivative(const char *letters) {
    return strlen(letters) == 4 && letters[0] == 'd' && letters[2] == 'd' &&
           strchr("xyztrsn", letters[3]);
}

int rl_column_misspelt(const rl_csv *csv, const char *name) {
    const rl_label meant = letters_of(name);
    for (int c = 0; c < csv->columns; c++) {
        const rl_label typed = letters_of(csv->headings[c].name);
        if (!csv->headings[c].used && !is_derivative(typed.text) &&
            (rl_text_distance(typed.text, meant.text) == 1 ||
             has_same_letters(typed.text, meant.text)))
            return c;
    }
    return -1;
}

/* Lists columns from *next on, in about `room` bytes, and leaves *next at the first left out. */
static rl_path list_from(const rl_csv *csv, bool unused_only, size_t room, int *next, int *listed) {
    rl_path list = {""};
    for (; *next < csv->columns; ++*next) {
        const rl_label title = rl_csv_title(csv, *next);
        if (unused_only && csv->headings[*next].used)
            continue;
        if (strlen(list.text) + strlen(title.text) > room)
            break;
        list = rl_path_format("%s%s%s", list.text, list.text[0] ? ", " : "", title.text);
        ++*listed;
    }
    return list;
}

rl_path rl_columns_listed(const rl_csv *csv) {
    if (!csv->has_header)
        return rl_path_format("there are %d columns and no header", csv->columns);
    int next = 0, listed = 0;
    const rl_path list = list_from(csv, false, RL_MESSAGE_SIZE / 4, &next, &listed);
    if (listed < csv->columns)
        return rl_path_format("the columns are %s and %d more", list.text, csv->columns - listed);
    return rl_path_format("the columns are %s", list.text);
}

int rl_columns_note_unused(const rl_csv *csv, int most_notes) {
    enum { WORDS_AROUND = 140 };
    int unused = 0, next = 0, listed = 0;
    for (int c = 0; c < csv->columns; c++)
        unused += !csv->headings[c].used;
    for (int note = 1; note <= most_notes && listed < unused; note++) {
        rl_path list = list_from(csv, true, RL_NOTE_SIZE - WORDS_AROUND, &next, &listed);
        if (note == most_notes && listed < unused)
            list = rl_path_format("%s and %d more", list.text, unused - listed);
        rl_note(csv->notes, "%.80s: %s not used: %s", rl_file_title(csv->name),
                unused > 1 ? "these columns were" : "this column was", list.text);
    }
    return unused;
}
