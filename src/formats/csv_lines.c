#include "formats/csv_lines.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

static bool begins(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static char *trim(char *text) {
    text += strspn(text, " \t");
    for (size_t end = strlen(text); end > 0 && is_one_of(text[end - 1], " \t");)
        text[--end] = '\0';
    return text;
}

static const char *after_sign(const char *field) {
    return field + (begins(field, "\u2212") ? 3 : is_one_of(*field, "+-"));
}

bool rl_begins_with_number(const char *field) {
    const char *digits = after_sign(field);
    return is_one_of(digits[*digits == '.'], DIGITS) && !begins(field, "1/");
}

bool rl_is_number(const char *field) {
    const char *at = after_sign(field);
    at += strspn(at, DIGITS);
    if (*at == '.' || (*at == ',' && is_one_of(at[1], DIGITS)))
        at += 1 + strspn(at + 1, DIGITS);
    if (is_one_of(*at, "eEdD") && is_one_of(*after_sign(at + 1), DIGITS)) {
        at = after_sign(at + 1);
        at += strspn(at, DIGITS);
    }
    return !*at && rl_begins_with_number(field);
}

bool rl_is_count(const char *field) {
    return *field && !field[strspn(field, DIGITS)];
}

bool rl_is_failed_number(const char *field) {
    static const char *const words[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!", "#NAME?",
                                        "#NUM!", "#NULL!",  "nan",     "inf"};
    field = after_sign(field);
    for (size_t w = 0; w < RL_COUNT(words); w++)
        if (strncasecmp(field, words[w], strlen(words[w])) == 0 &&
            !isalpha((unsigned char)field[strlen(words[w])]))
            return true;
    return false;
}

/* East Asian keyboards give punctuation its full width. */
static void narrow_punctuation(char *text) {
    static const char *const signs[][2] = {{"\uff08", "("}, {"\uff09", ")"}, {"\uff3b", "["},
                                           {"\uff3d", "]"}, {"\u3010", "["}, {"\u3011", "]"},
                                           {"\uff0c", ","}, {"\uff1b", ";"}, {"\uff0f", "/"},
                                           {"\u3000", " "}, {"\u2202", "d"}};
    char *out = text;
    for (const char *in = text; *in; out++) {
        size_t s = isascii((unsigned char)*in) ? RL_COUNT(signs) : 0;
        while (s < RL_COUNT(signs) && !begins(in, signs[s][0]))
            s++;
        if (s < RL_COUNT(signs)) {
            *out = *signs[s][1];
            in += strlen(signs[s][0]);
        } else {
            *out = *in++;
        }
    }
    *out = '\0';
}

/* After numbers, " # " begins a remark, unless it is within a field. */
static void cut_remark(char *row) {
    char *remark = strchr(row, '"') ? NULL : strstr(row, " # ");
    if (remark && rl_begins_with_number(row) && !strpbrk(remark, ",;\t|"))
        *remark = '\0';
}

/* A spreadsheet's errors begin as comments do, but their rows must not vanish. */
static rl_status add_line(char *text, int number, rl_text_lines *lines) {
    char *start = text + strspn(text, " \t");
    const bool is_comment =
        (is_one_of(*start, "#%!") && !rl_is_failed_number(start)) || begins(start, "//");
    if (is_comment)
        text = start + strspn(start, "#%!/");
    else
        cut_remark(start);
    const bool is_rule =
        !text[strspn(text, " \t|:+-=")] && (strstr(text, "---") || strstr(text, "==="));
    if (is_rule || !text[strspn(text, " \t,;|\"")])
        return RL_OK;
    return RL_APPEND(*lines, (rl_text_line){text, number, is_comment});
}

/* Passes over white space and OpenFOAM's comments, and counts the lines. */
static char *next_token(char *at, int *line) {
    for (;;) {
        const char *end = at + strspn(at, " \t\n");
        if (begins(at, "//"))
            end = strchrnul(at, '\n');
        else if (begins(at, "/*"))
            end = strstr(at + 2, "*/") ? strstr(at + 2, "*/") + 2 : at + strlen(at);
        if (end == at)
            return at;
        for (; at < end; at++)
            *line += *at == '\n';
    }
}

/* The first item of a list such as "( (0 1) (1 2) )", or null. */
static char *first_item(char *at, int *line) {
    const int last = *line + RL_LAST_HEADER_LINE;
    for (at = next_token(at, line); *at && *line <= last; at = next_token(at, line)) {
        if (*at == '#') {
            at = strchrnul(at, '\n');
        } else if (*at++ == '(') {
            at = next_token(at, line);
            if (*at == '(' && rl_begins_with_number(at + 1 + strspn(at + 1, " \t\n")))
                return at;
        }
    }
    return NULL;
}

static rl_status cut_items(char *at, int line, const char *name, rl_text_lines *lines) {
    while (*at == '(') {
        char *item = at + 1;
        const int number = line;
        for (int depth = 1; depth > 0 && *at;) {
            char *token = next_token(at + 1, &line);
            memset(at + 1, ' ', (size_t)(token - at - 1));
            at = token;
            depth += (*at == '(') - (*at == ')');
        }
        if (!*at)
            break;
        *at = '\0';
        RL_TRY(add_line(item, number, lines));
        at = next_token(at + 1, &line);
        if (*at == ',')
            at = next_token(at + 1, &line);
    }
    if (*at != ')')
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: the list of (time value) pairs breaks off here: close its "
                        "brackets, or copy the file again",
                        name, line);
    if (first_item(at, &line))
        return RL_ERROR(RL_BAD_INPUT, "%s:%d: a second list begins here: keep one in a file", name,
                        line);
    return RL_OK;
}

rl_status rl_lines_cut(char *text, const char *name, rl_text_lines *lines) {
    narrow_punctuation(text);
    int item_line = 1;
    char *item = first_item(text, &item_line);
    if (item)
        item[-1] = '\0';
    for (int number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        if (item) /* of what stands before a list, only the comments matter */
            line = strstr(line, "//");
        if (line)
            RL_TRY(add_line(line, number, lines));
    }
    return item ? cut_items(item, item_line, name, lines) : RL_OK;
}

/* Whether the blanks from `at` to `next` end the name that has been gathered up to `end`. */
static bool ends_name(const char *name, const char *end, const char *at, const char *next,
                      char separator) {
    const bool is_unit = end == name || is_one_of(*name, "([") || (*name == '-' && end == name + 1);
    if (is_one_of(*next, "([") && !is_unit)
        return false;
    if (separator == RL_AT_GAPS)
        return next - at > 1 || *at == '\t';
    return separator == RL_AT_WORDS || (end > name && is_one_of(end[-1], ")]"));
}

/* Takes the quotes off the field at *line, ends it, and leaves *line after it, or null. */
static char *cut_field(char **line, char separator) {
    const bool among_words = separator >= RL_AT_WORDS && separator <= RL_AT_UNITS;
    const char *padding = separator == '\t' ? " " : separator == RL_AT_BLANKS ? " \t()" : " \t";
    char *start = *line + strspn(*line, padding), *out = start, *at = start;
    bool quoted = false;
    for (int depth = 0; *at; at++) {
        if (*at == '"') {
            quoted = !quoted;
            continue;
        }
        if (!quoted && (separator == RL_AT_BLANKS ? is_one_of(*at, padding) : *at == separator))
            break;
        if (!quoted && among_words && depth <= 0 && is_one_of(*at, padding)) {
            char *next = at + strspn(at, padding);
            if (ends_name(start, out, at, next, separator))
                break;
            at = next - 1;
        }
        if (among_words)
            depth += is_one_of(*at, "([") - is_one_of(*at, ")]");
        *out++ = *at;
    }
    *line = *at ? at + 1 : NULL;
    *out = '\0';
    return trim(start);
}

int rl_line_split(char *line, char separator, char **fields) {
    int filled = 0;
    for (int count = 0; line; count++) {
        char *field = cut_field(&line, separator);
        if (count < RL_MOST_COLUMNS)
            fields[count] = field;
        if (*field)
            filled = count + 1;
    }
    return filled;
}

/* "Position[X]", "Q(t)" and "U[0]" end in no unit. */
char *rl_cut_unit(char *text) {
    char *end = text + strlen(text), *opening = end;
    if (end == text || !is_one_of(end[-1], ")]"))
        return end;
    int depth = 0;
    do {
        opening--;
        depth += is_one_of(*opening, ")]") - is_one_of(*opening, "([");
    } while (depth > 0 && opening > text);
    if (depth > 0 || (end - opening == 3 && is_one_of(opening[1], "xyzXYZijktU0123456789")))
        return end;
    *opening = end[-1] = '\0';
    trim(text);
    return trim(opening + 1);
}

bool rl_names_match(const char *a, const char *b) {
    static const char punctuation[] = " _-#:/.,()[]", track[] = "Track:";
    a += begins(a, track) ? strlen(track) : 0; /* STAR-CCM+ puts this before every name */
    b += begins(b, track) ? strlen(track) : 0;
    for (;; a++, b++) {
        a += strspn(a, punctuation);
        b += strspn(b, punctuation);
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}

bool rl_name_is_among(const char *name, const char *const *names) {
    for (; *names; names++)
        if (rl_names_match(name, *names))
            return true;
    return false;
}
