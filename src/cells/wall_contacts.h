/* Where a cell touches the wall. */
#ifndef RL_CELLS_WALL_CONTACTS_H
#define RL_CELLS_WALL_CONTACTS_H

#include "cells/gay_berne.h"
#include "cells/wall_map.h"

enum { RL_MOST_WALL_CONTACTS = 5 };

typedef struct {
    rl_contact contacts[RL_MOST_WALL_CONTACTS];
    int count;
    double share;     /* of a whole contact's push that each gives */
    double clearance; /* of the centre, as far as the map knows */
    rl_vec3 away;     /* the wall's normal there */
    bool exact;       /* by the wall's triangles, and not by the map */
} rl_wall_touch;

/* The view is from the cell's centre. */
void rl_wall_contacts_find(rl_wall_map *wall, const rl_wall_view *view, const rl_ellipsoid *body,
                           rl_wall_touch *touch);

/* Likewise for one body. `away` is zero if the cell cannot reach it. */
void rl_body_contacts_find(const rl_body_walls *bodies, int body, rl_vec3 centre,
                           const rl_ellipsoid *cell, rl_wall_touch *touch);

#endif
