/* Units that a table states in words above its rows, such as "# time in ms". */
#ifndef RL_FORMATS_UNIT_REMARKS_H
#define RL_FORMATS_UNIT_REMARKS_H

#include "formats/columns.h"

typedef struct {
    rl_label unit; /* empty if the remarks state none, or several */
    int line;
} rl_remarked_unit;

/* A unit of the wanted dimension that follows one of the names, or the word "units". One that
 * belongs to a number, as in "mean flow 5 L/min" or "mean flow (L/min): 5", does not count. */
rl_remarked_unit rl_unit_in_remarks(const rl_csv *csv, rl_wanted_column wanted);

#endif
