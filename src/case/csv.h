/* Tables of numbers, as people and spreadsheets save them. */
#ifndef RL_CASE_CSV_H
#define RL_CASE_CSV_H

#include "base/memory.h"
#include "case/quantity.h"

enum { RL_LARGEST_CSV = 2000000000, RL_MOST_COLUMNS = 256 };

typedef struct {
    const char *name; /* of the file, borrowed */
    char *text;
    int columns;
    char *names[RL_MOST_COLUMNS], *units[RL_MOST_COLUMNS]; /* a unit may be empty */
    int header_line;
    RL_LIST(char *) fields; /* row by row */
    RL_LIST(int) lines;     /* one for each row */
} rl_csv;

/* The header is the first row that has one of the names in `known`, a list that null ends. Rows
 * above it, blank rows and rows that begin with # are passed over. Commas, semicolons, tabs or
 * spaces separate. A column's unit follows its name in brackets, or stands in the row below. */
rl_status rl_csv_parse(const char *bytes, size_t size, const char *name, const char *const *known,
                       rl_csv *csv);
rl_status rl_csv_read(const char *path, const char *const *known, rl_csv *csv);
void rl_csv_free(rl_csv *csv);

#define RL_SCOPED_CSV __attribute__((cleanup(rl_csv_free)))

/* The column with one of these names, or -1. Letter case, spaces and underscores do not count. */
int rl_csv_find(const rl_csv *csv, const char *const *names);

/* Reads a column in SI into every `stride`th of `values`. With no dimension it holds pure numbers.
 * A column without a unit is an error, unless `si_if_bare`. */
rl_status rl_csv_numbers(const rl_csv *csv, int column, const rl_dimension *dimension,
                         bool si_if_bare, double *values, size_t stride);

#define RL_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
