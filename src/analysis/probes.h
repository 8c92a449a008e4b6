/* Readings at a point, or over a cross-section, as weighted sums over nodes. SI units. */
#ifndef RL_ANALYSIS_PROBES_H
#define RL_ANALYSIS_PROBES_H

#include "analysis/scene.h"

typedef struct {
    int run, offset;
    double weight;
} rl_probe_node;

typedef struct {
    rl_vec3 position, normal;     /* the normal is zero for a point */
    RL_LIST(rl_probe_node) nodes; /* of this rank */
    double weight;                /* of all ranks: for a section, its area in nodes */
} rl_probe;

/* A section is the part of the plane that is joined to `position`. Collective. */
rl_status rl_probe_create(const rl_lattice *lattice, const rl_geometry *geometry, rl_vec3 position,
                          rl_vec3 normal, rl_probe *probe);

/* The same, but one that has no fluid beside it is no error: its weight is zero. */
rl_status rl_probe_place(const rl_lattice *lattice, const rl_geometry *geometry, rl_vec3 position,
                         rl_vec3 normal, rl_probe *probe);

/* The mean velocity, and then the mean pressure. Collective. */
void rl_probe_read(const rl_probe *probe, const rl_scene *scene, double readings[4]);

/* The same, and the place, at one of its nodes. */
rl_vec3 rl_probe_node_read(const rl_probe_node *node, const rl_scene *scene, double readings[4]);

#endif
