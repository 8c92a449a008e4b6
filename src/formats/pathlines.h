/* Velocity gradients along pathlines, from a CSV file, and the damage along them. SI units. */
#ifndef RL_FORMATS_PATHLINES_H
#define RL_FORMATS_PATHLINES_H

#include "damage/morphology.h"
#include "formats/pathline_columns.h"

typedef struct {
    double time;
    rl_mat3 gradient;
    const char *label; /* its id in the file, or null */
    size_t path;       /* from 0 */
    size_t next;       /* row of the same path, or 0 */
} rl_path_row;

typedef struct {
    rl_csv csv;
    rl_path_row *rows;
    size_t count;
    RL_LIST(size_t) starts; /* the first row of each path */
    bool has_ids;           /* in the file, or because it holds several of ParaView's streamlines */
} rl_pathlines;

/* `viscosity` turns a column of stresses into shear rates. They must be freed in any case. */
rl_status rl_pathlines_read(const char *path, const rl_pathline_choices *choices, double viscosity,
                            rl_pathlines *paths, rl_notes *notes);
void rl_pathlines_free(rl_pathlines *paths);

/* The state at each row, from a sphere at each path's first. The gradient is linear between rows.
 */
rl_status rl_pathlines_follow(const rl_pathlines *paths, const rl_damage_model *model,
                              double **states, rl_notes *notes);

#endif
