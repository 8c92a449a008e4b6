/* Finding all that one cell touches. */
#ifndef RL_SUSPENSION_CONTACTS_H
#define RL_SUSPENSION_CONTACTS_H

#include "cells/gay_berne.h"
#include "cells/kind.h"
#include "cells/wall_map.h"
#include "suspension/cell_store.h"

/* How hard a contact pushes. */
typedef double rl_push_law(const void *parameters, const rl_contact *contact);

typedef struct {
    rl_push_law *law;
    const void *parameters;
    const rl_kind *kinds;
    double adhesion_range;  /* zero for no attraction */
    rl_wrench *from_bodies; /* if not null, gets the part of the wrench that is due to each body */
} rl_contact_rules;

enum { RL_MOST_BONDS = 8 };

typedef struct {
    rl_wrench wrench;
    /* The sum of each force times its lever: the cell's part of the stress that contacts carry,
     * times volume (Irving and Kirkwood 1950). The force of a pair acts half-way between their
     * centres. */
    rl_mat3 dipole;
    rl_mat3 squeeze;        /* the dipole of the pushes where they act, which deforms a cell */
    double deepest_overlap; /* with a cell or the wall; zero if there is none */
    double clearance;       /* of the centre from the wall or a body, as far as the maps know */
    rl_vec3 away;           /* the wall's normal there */
    double wall_speed;      /* along that */
    bool near_thin_wall;    /* and then the first two are exact */
    double crowding; /* the share of the space within its length that other cells fill, the nearer
                        weighing more */
    int bonds, bonded[RL_MOST_BONDS]; /* its neighbours in a rouleau */
} rl_touch;

/* Sums the contacts of the own cell `cell` with its neighbours, the wall and the bodies. */
rl_touch rl_contacts_sum(const rl_cell_store *store, rl_wall_map *wall, size_t cell,
                         const rl_contact_rules *rules);

#endif
