/* The text of a table: its lines, their fields, and the names in them. */
#ifndef RL_FORMATS_CSV_LINES_H
#define RL_FORMATS_CSV_LINES_H

#include "base/memory.h"

/* As many as a spreadsheet has. */
enum { RL_MOST_COLUMNS = 16384 };

enum { RL_LAST_HEADER_LINE = 1000 };

typedef struct {
    char *text;
    int number;
    bool is_comment; /* then `text` begins after its mark */
} rl_text_line;

typedef RL_LIST(rl_text_line) rl_text_lines;

/* Cuts the text, in place, into its lines that are not blank. In an OpenFOAM list, each item
 * becomes a line. `name` appears in messages. */
rl_status rl_lines_cut(char *text, const char *name, rl_text_lines *lines);

/* Ways to separate fields, besides a character that stands for itself. */
enum {
    RL_AT_BLANKS = 1, /* spaces, tabs or the brackets of a vector: for rows of numbers */
    RL_AT_WORDS,      /* spaces or tabs, but a unit in brackets stays with its name */
    RL_AT_GAPS,       /* likewise, but a single space is part of a name */
    RL_AT_UNITS       /* after each unit in brackets */
};

/* Cuts a line into fields, in place, and returns their number without the empty ones at its end.
 * That may exceed RL_MOST_COLUMNS, but no more are stored. */
int rl_line_split(char *line, char separator, char **fields);

/* Ends the text at its unit, as in "flow (mL/s)" or "[mL/s]", and returns that. */
char *rl_cut_unit(char *text);

/* Letter case, spaces and punctuation do not count: "dU/dy" is "dudy". */
bool rl_names_match(const char *a, const char *b);
bool rl_name_is_among(const char *name, const char *const *names);

/* A number, alone or before its unit. The unit "1/s" is none. */
bool rl_begins_with_number(const char *field);

/* A number alone, with a decimal point or comma. */
bool rl_is_number(const char *field);

/* Digits alone. */
bool rl_is_count(const char *field);

/* What programs write where they have no number. */
bool rl_is_failed_number(const char *field);

#endif
