/* Which column of a table holds a quantity, and in which unit. */
#ifndef RL_FORMATS_COLUMNS_H
#define RL_FORMATS_COLUMNS_H

#include "formats/csv.h"

typedef struct {
    const char *chosen;       /* by the user: a name or a number from 1, with a unit in brackets if
                                 wanted, or "none". Null or empty leaves it to `names` */
    const char *const *names; /* the usual ones, the best first */
    const rl_dimension *dimension; /* or null */
} rl_wanted_column;

/* Finds the column and marks it as used, or gives -1. A usual name may end in its unit, as "t_ms"
 * does. Two columns of the name that is wanted are an error, as is a chosen one that is absent. */
rl_status rl_column_take(rl_csv *csv, rl_wanted_column wanted, int *column);

/* The same for a column that was found in another way. */
void rl_column_use(rl_csv *csv, int column, rl_wanted_column wanted);

/* The first column with exactly this name, as rl_names_match has it, or -1. */
int rl_column_named(const rl_csv *csv, const char *name);

/* That in the header, or else that after the first value. It may be empty. */
const char *rl_column_unit(const rl_csv *csv, int column);

/* Gives the column the user's unit, unless that is empty. It must agree with the file's own. */
rl_status rl_column_give_unit(rl_csv *csv, int column, const rl_dimension *dimension,
                              const char *unit);

/* An unused column whose name looks like a slip for this one, or -1. */
int rl_column_misspelt(const rl_csv *csv, const char *name);

/* For messages: "the columns are ...", or that there is no header. */
rl_path rl_columns_listed(const rl_csv *csv);

/* Names the columns that were not used, in at most so many notes, and returns how many they are. */
int rl_columns_note_unused(const rl_csv *csv, int most_notes);

/* The file's name without its folder, since a note is short. */
const char *rl_file_title(const char *path);

#endif
