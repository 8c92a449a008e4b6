/* Films: the flow in gaps that are too narrow for the lattice, in lattice units.
 *
 * A gap is taken for a slab between two planes. The cubes around the nodes cut it into cells, with
 * a pressure in each and a mean velocity on each face. Those obey the equations of a thin film with
 * inertia. The plasma's own step means nothing on a film's nodes; the nodes next to them, the
 * shore, exchange fluid with the film through their links.
 *
 * No node lies outside the vessel, so a slab on the wall is moved inward until its cells all have
 * one. Nodes inside a body serve like any other. */
#ifndef RL_BODIES_FILM_SET_H
#define RL_BODIES_FILM_SET_H

#include "lattice/halo.h"

/* The side of a gap that is no body. */
enum { RL_VESSEL = -1 };

/* A narrower gap is sealed: a body that is drawn flush with the wall is as true as that. */
static const double RL_SEALED_GAP = 0.05;

/* As a node sees it. */
typedef struct {
    double width;   /* zero if there is none */
    double height;  /* of the node above side 0 */
    rl_vec3 normal; /* from side 0 to side 1 */
    int sides[2];   /* in rising order */
    /* Its node is covered and lies just past the gap's end. It only passes the flow on to the
     * shore. */
    bool is_mouth;
} rl_slab;

/* Half the extent of a node's cube along a normal. */
static inline double rl_cube_reach(rl_vec3 normal) {
    return (fabs(normal.x) + fabs(normal.y) + fabs(normal.z)) / 2;
}

/* The node's height above the slab as it is moved. */
static inline double rl_slab_level(const rl_slab *gap) {
    return gap->height - (gap->sides[0] == RL_VESSEL ? rl_cube_reach(gap->normal) : 0);
}

/* Across from the point that sees it, so far from side 0 to side 1. */
static inline rl_vec3 rl_slab_point(const rl_slab *gap, double share, rl_vec3 point) {
    return rl_add_scaled(point, share * gap->width - gap->height, gap->normal);
}

enum { RL_FILM_DENSITY, RL_FILM_RISE, RL_FILM_VELOCITY, RL_FILM_COMPONENTS = RL_FILM_VELOCITY + 3 };

/* A node that may come to be in a film or on its shore. In a corner it has two walls. */
typedef struct {
    int run, offset, walls;
    bool is_open; /* it has links through an opening, and so stays with the lattice */
    bool is_past_edge[2];
    float height[2], normal[2][3];
} rl_film_site;

/* The face between a node and the next along an axis, where it is open. */
typedef struct {
    float friction; /* over the viscosity */
    float width, mode[2];
    int8_t sides[2];
} rl_film_face;

typedef struct {
    rl_node node;
    int run, offset;
    float aperture[3][2]; /* the open share of the upper and the lower face of each axis */
    rl_film_face faces[3];
    double next[RL_FILM_COMPONENTS]; /* its part of the state, while that of others is still being
                                        read */
} rl_film_node;

typedef struct {
    rl_film_node at;
    rl_slab gap;
    double capacity; /* the volume that compresses */
    /* Of each side: its area in this cell, as a vector out of the fluid; and for a pace of 1, the
     * velocity of its surface, that of its body at the gap's middle, and the volume that it takes
     * from the cell. */
    rl_vec3 area[2], mode[2], middle_mode[2];
    double swept[2];
    rl_vec3 velocity; /* the mean over its faces */
} rl_film_cell;

typedef struct {
    rl_film_node at;
    uint32_t links, bare_links; /* to a film's nodes, and to those of them that no body covers */
    rl_vec3 velocity;
} rl_shore_node;

/* A link into the wall, whose interpolation must make no mass. */
typedef struct {
    int run, offset, direction, link;
} rl_tight_link;

typedef RL_LIST(rl_tight_link) rl_tight_links;

/* Of one chunk. */
typedef struct {
    RL_LIST(rl_film_site) sites;
    RL_LIST(rl_film_cell) cells;
    RL_LIST(rl_shore_node) shore;
    rl_tight_links idle,
        shore_links; /* from nodes whose populations mean nothing; and the shore's */
} rl_film_patch;

enum { RL_GAP_WIDTH, RL_GAP_HEIGHT, RL_GAP_SIDES, RL_GAP_NORMAL, RL_GAP_COMPONENTS = 6 };

/* What the state holds where it has no value. */
static const double RL_NO_FILM = 1e30;

static inline bool rl_film_has(double value) {
    return value < RL_NO_FILM / 2;
}

typedef struct {
    /* The density less 1, its last rise, and the velocity on the three upper faces. On a closed
     * face, a node of the shore has its own. */
    rl_field state;
    rl_field gaps;          /* of the cells, in single precision; a mouth has a negative width */
    rl_film_patch *patches; /* null if there can be no film */
} rl_films;

static inline bool rl_films_hold(const rl_films *films, rl_node node) {
    return films->gaps.data && ((const float *)films->gaps.data)[node] != 0;
}

static inline double rl_film_value(const rl_films *films, int component, rl_node node) {
    return rl_field_get(&films->state, component, node);
}

/* Whether a node is in a film or on its shore. */
static inline bool rl_films_touch(const rl_films *films, rl_node node) {
    return films->state.data && rl_film_has(rl_film_value(films, RL_FILM_DENSITY, node));
}

static inline void rl_film_set(const rl_films *films, int component, rl_node node, double value) {
    rl_field_put(&films->state, rl_field_slot(&films->state, component, node), value);
}

#endif
