/* Tables of numbers, as people, spreadsheets and solvers save them. See docs/tables.md. */
#ifndef RL_FORMATS_CSV_H
#define RL_FORMATS_CSV_H

#include "base/file.h"
#include "base/format.h"
#include "base/notes.h"
#include "formats/csv_lines.h"
#include "formats/quantity.h"

enum { RL_LARGEST_CSV = 2000000000 };

typedef struct {
    const char *name; /* empty if the file gives none */
    rl_label unit;    /* likewise */
    bool used;
} rl_csv_heading;

typedef struct {
    const char *name; /* of the file, borrowed */
    rl_notes *notes;  /* borrowed, or null */
    char *text, *header_text;
    int columns;
    rl_csv_heading *headings;
    bool has_header, encoding_guessed;
    int header_line;        /* or else that of the first row */
    rl_text_lines remarks;  /* the titles and comments above the rows */
    RL_LIST(char *) fields; /* row by row, without the empty ones at a row's end */
    RL_LIST(size_t) ends;   /* of each row's fields */
    RL_LIST(int) lines;     /* one for each row */
} rl_csv;

/* The header is the row that has one of the names in `known`, a list that null ends, with numbers
 * below it. Failing that it is the row above the numbers, if that names as many columns. */
rl_status rl_csv_parse(const char *bytes, size_t size, const char *name, const char *const *known,
                       rl_csv *csv);
rl_status rl_csv_read(const char *path, const char *const *known, rl_notes *notes, rl_csv *csv);
void rl_csv_free(rl_csv *csv);

#define RL_SCOPED_CSV __attribute__((cleanup(rl_csv_free)))

const char *rl_csv_field(const rl_csv *csv, size_t row, int column);
void rl_csv_drop_first_row(rl_csv *csv);

/* For messages: a column's name in quotes, or else its number from 1. */
rl_label rl_csv_title(const rl_csv *csv, int column);

/* Reads a column in SI into every `stride`th of `values`. With no dimension it holds pure numbers.
 * A column without a unit is an error, unless `si_if_bare`. */
rl_status rl_csv_numbers(const rl_csv *csv, int column, const rl_dimension *dimension,
                         bool si_if_bare, double *values, size_t stride);

#define RL_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
