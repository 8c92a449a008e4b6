/* Where a table's header and rows are among its lines, and how their fields are separated. */
#ifndef RL_FORMATS_CSV_LAYOUT_H
#define RL_FORMATS_CSV_LAYOUT_H

#include "formats/csv_lines.h"

/* A line that says something of each column. */
typedef struct {
    const rl_text_line *line; /* null if there is none */
    const char *text;         /* from its first field on */
    char separator;
} rl_header_row;

typedef struct {
    rl_header_row names, units;
    const rl_text_line *first_row; /* or the end of the lines */
    char separator;                /* in the rows */
    int columns;
} rl_csv_layout;

/* `name` appears in messages, and `known` is as for rl_csv_parse. */
rl_status rl_csv_layout_find(const rl_text_lines *lines, const char *name, const char *const *known,
                             rl_csv_layout *layout);

#endif
