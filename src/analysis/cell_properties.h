/* What can be observed of a cell, in SI and in the geometry's own frame. */
#ifndef RL_ANALYSIS_CELL_PROPERTIES_H
#define RL_ANALYSIS_CELL_PROPERTIES_H

#include "analysis/scene.h"

enum { RL_WIDEST_CELL_PROPERTY = 9 };

typedef struct {
    const char *name;
    int components;
    void (*evaluate)(const rl_scene *scene, const rl_cell *cell, double *values);
    bool needs_damage;
} rl_cell_property;

/* The position comes first and those that need damage last. A null name ends the table. */
extern const rl_cell_property rl_cell_properties[];

#endif
