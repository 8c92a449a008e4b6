/* A coarse grid of the places that a cell's centre might take, and the ways between them. */
#ifndef RL_SUSPENSION_SITES_H
#define RL_SUSPENSION_SITES_H

#include "suspension/sieve.h"

#include <stdint.h>

/* A site at the wall is within half a spacing of it, so no wall lies between two of the others. */
typedef enum { RL_AT_WALL, RL_NARROW, RL_ROOMY } rl_site_kind;

enum { RL_NO_SITE = -1, RL_SITE_FACES = 6 };

typedef struct {
    int at[3];
    int16_t opening; /* beside which it lies, or RL_WALL */
    uint8_t kind;
} rl_site;

typedef struct {
    rl_grid grid;
    RL_LIST(rl_site) each; /* in the order z, y, x */
    int *row_start;
} rl_sites;

/* With a gauge of zero no site is narrow. They must be freed in any case. */
rl_status rl_sites_create(const rl_geometry *geometry, double spacing, rl_gauge gauge,
                          rl_sites *sites);
void rl_sites_free(rl_sites *sites);

/* Of a node of the grid or of its periodic image; or RL_NO_SITE. */
int rl_sites_find(const rl_sites *sites, const int at[3]);

/* Faces 2 k and 2 k + 1 lead down and up along axis k. */
int rl_sites_beside(const rl_sites *sites, int site, int face);

static inline rl_vec3 rl_site_place(const rl_sites *sites, int site) {
    const int *at = sites->each.items[site].at;
    return rl_grid_position(&sites->grid, rl_vec(at[0], at[1], at[2]));
}

/* Counts the steps from an opening, over sites that are at least of this kind. Those that it does
 * not reach get -1. `to_openings` gets the least count beside each opening, likewise. */
rl_status rl_sites_walk(const rl_sites *sites, size_t opening, rl_site_kind least, int *steps,
                        int *to_openings, size_t openings);

/* Flags the roomy sites from which a way leads round the period of an axis. */
rl_status rl_sites_circle(const rl_sites *sites, int axis, bool *circles);

#endif
