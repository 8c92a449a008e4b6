/* All that can be observed of a simulation, and the fields that it offers, in SI. */
#ifndef RL_ANALYSIS_SCENE_H
#define RL_ANALYSIS_SCENE_H

#include "analysis/flow_means.h"
#include "base/units.h"
#include "damage/damage.h"
#include "suspension/throughflow.h"

typedef struct {
    const rl_geometry *geometry;
    const rl_lattice *lattice;
    const rl_plasma *plasma;
    const rl_suspension *suspension; /* null without cells */
    const rl_damage *damage;         /* null without damage */
    const rl_field *mean_velocity;   /* null where the present state stands for the mean */
    const rl_field *mean_occupancy;
    rl_units units;
    double time;
    const rl_openings *openings;       /* null if periodic */
    const rl_throughflow *throughflow; /* null unless it has cells and openings */
    const rl_bodies *bodies;           /* null without any */
    bool is_imported; /* whether the flow is another solver's, which only the damage field has */
    const rl_flow_means *flow_means; /* null unless the flow is averaged */
    bool shows_only_means;
} rl_scene;

/* That of the vessel, less what bodies take from cells. */
static inline double rl_scene_volume(const rl_scene *scene) {
    return scene->geometry->survey.volume -
           (scene->bodies ? scene->bodies->set->volume * rl_unit_volume(&scene->units) : 0);
}

typedef double rl_run_values[3][RL_LONGEST_RUN];

typedef struct {
    const char *name;  /* in files */
    const char *label; /* for people */
    const char *unit;
    int components;
    enum {
        RL_ALWAYS,
        RL_WITH_OWN_FLOW,
        RL_WITH_CELLS,
        RL_WITH_DAMAGE,
        RL_WITH_MEANS,
        RL_WITH_CELLS_OR_MEANS
    } needs;
    void (*evaluate)(const rl_scene *scene, const rl_run *run, rl_run_values values);
} rl_observable;

/* From a node's density less 1, and its index along x. */
double rl_scene_pressure(const rl_scene *scene, double density, const rl_run *run, int offset);

/* The fields that this scene offers, one after another: start from null; null is the end. */
const rl_observable *rl_scene_next(const rl_scene *scene, const rl_observable *previous);

/* Null if the scene does not offer it. */
const rl_observable *rl_scene_find(const rl_scene *scene, const char *name);

/* The velocity averaged over time, or the present one where that stands for it. */
const rl_observable *rl_scene_mean_velocity(const rl_scene *scene);

#endif
