#include "formats/unit_remarks.h"

#include <stdio.h>
#include <string.h>

/* A longer line is no statement of units. */
enum { LONGEST_REMARK = 400 };

/* The next word, or all that stands in the next brackets. */
static rl_label next_word(const char **text) {
    const char *start = *text + strspn(*text, " \t,;:=\")]");
    const bool bracketed = *start == '(' || *start == '[';
    start += bracketed ? 1 + strspn(start + 1, " ") : 0;
    size_t length = strcspn(start, bracketed ? ")]" : " \t,;:=\"([)]");
    *text = start + length;
    while (length > 0 && strchr(" .", start[length - 1]))
        length--;
    rl_label word;
    snprintf(word.text, sizeof word, "%.*s", (int)length, start);
    return word;
}

static rl_label unit_in(const char *text, rl_wanted_column wanted) {
    bool named = false, listed = false;
    while (*text) {
        const rl_label word = next_word(&text);
        const char *rest = text;
        if ((named || listed) && rl_unit_dimension(word.text) == wanted.dimension &&
            !rl_is_number(next_word(&rest).text))
            return word;
        const bool is_link =
            rl_name_is_among(word.text, RL_NAMES("rate", "unit", "units", "is", "are", "in", ""));
        named = rl_name_is_among(word.text, wanted.names) || (named && is_link);
        listed = rl_name_is_among(word.text, RL_NAMES("units", "unit")) ||
                 (listed &&
                  (is_link || rl_names_match(word.text, "and") || rl_unit_dimension(word.text)));
    }
    return (rl_label){""};
}

rl_remarked_unit rl_unit_in_remarks(const rl_csv *csv, rl_wanted_column wanted) {
    rl_remarked_unit found = {0};
    for (size_t n = 0; n < csv->remarks.count; n++) {
        const rl_text_line *line = &csv->remarks.items[n];
        if (strlen(line->text) > LONGEST_REMARK)
            continue;
        const rl_label unit = unit_in(line->text, wanted);
        if (unit.text[0] && found.unit.text[0] && strcmp(unit.text, found.unit.text) != 0)
            return (rl_remarked_unit){0};
        if (unit.text[0])
            found = (rl_remarked_unit){unit, line->number};
    }
    return found;
}
