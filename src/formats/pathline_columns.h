/* Which columns of a table of pathlines hold what, by the names that solvers give them. */
#ifndef RL_FORMATS_PATHLINE_COLUMNS_H
#define RL_FORMATS_PATHLINE_COLUMNS_H

#include "formats/columns.h"

/* The columns that the user names, as in rl_wanted_column; null for the rest. */
typedef struct {
    const char *time, *id, *shear_rate, *stress;
    const char *tensor, *transposed; /* what the names of nine columns begin with */
    const char *gradient[9];
} rl_pathline_choices;

/* Those that are absent are -1. There is either a gradient or one scalar. */
typedef struct {
    int time, id, shear_rate, stress;
    int gradient[9]; /* du_i / dx_j at 3 i + j */
    bool restarts;   /* whether a time of zero begins another path */
} rl_pathline_columns;

/* Adds a choice such as "t=Zeit", which is borrowed. */
rl_status rl_pathline_choose(const char *choice, rl_pathline_choices *choices);

/* The table must be freed in any case. */
rl_status rl_pathline_table_read(const char *path, const rl_pathline_choices *choices,
                                 rl_notes *notes, rl_csv *csv, rl_pathline_columns *columns);

#endif
