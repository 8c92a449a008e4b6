/* What can be observed of a cell, in SI and in the geometry's own frame. */
#ifndef RL_ANALYSIS_CELL_PROPERTIES_H
#define RL_ANALYSIS_CELL_PROPERTIES_H

#include "analysis/scene.h"

enum { RL_WIDEST_CELL_PROPERTY = 9 };

typedef struct {
    const char *name;
    int components;
    void (*evaluate)(const rl_scene *scene, const rl_cell *cell, double *values);
    bool needs_damage, needs_elastic_cells;
} rl_cell_property;

static inline bool rl_cells_have(const rl_scene *scene, const rl_cell_property *property) {
    return (scene->damage || !property->needs_damage) &&
           (!property->needs_elastic_cells ||
            (scene->suspension && rl_deforms(scene->suspension->options.kinds)));
}

/* The position comes first. A null name ends the table. */
extern const rl_cell_property rl_cell_properties[];

#endif
