/* The two kinds of file that list cells: a table, and HemoCell's RBC.pos. */
#ifndef RL_CASE_CELL_TABLES_H
#define RL_CASE_CELL_TABLES_H

#include "base/notes.h"
#include "case/cell_settings.h"

typedef struct {
    rl_placed_cell cell; /* without semi-axes; the axis is zero if the file gives none */
    int line;
} rl_listed_cell;

typedef RL_LIST(rl_listed_cell) rl_listed_cells;

/* The caller frees the cells, also after a failure. `unit` may be empty. */
rl_status rl_cell_csv_read(const char *path, const rl_position_columns *chosen, const char *unit,
                           rl_listed_cells *cells, rl_notes *notes);

/* As many rows are read as the count says, as HemoCell does. */
rl_status rl_cell_pos_read(const char *path, rl_listed_cells *cells, rl_notes *notes);

#endif
