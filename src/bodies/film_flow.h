/* The step of the films, and their load on the bodies. See film_set.h. */
#ifndef RL_BODIES_FILM_FLOW_H
#define RL_BODIES_FILM_FLOW_H

#include "bodies/immersed.h"

/* Calls `work` for each chunk that has sites, on all threads. */
void rl_films_each_patch(const rl_bodies *bodies, void (*work)(const rl_bodies *, size_t chunk));

/* Makes each node's `next` its state. Collective among neighbours. */
void rl_films_advance_state(const rl_bodies *bodies);

/* The first half of a step, before the membrane's: the cells take in what flows to them. */
void rl_films_fill(const rl_bodies *bodies);

/* Adds this rank's part of their pushes on the membrane. */
void rl_films_push(const rl_bodies *bodies, rl_push *pushes);

/* The second half, after the links of all bodies. It adds to the patches' loads and leaks.
 * Collective among neighbours. */
void rl_films_flow(const rl_bodies *bodies);

/* What this rank's films carry along an axis, summed over nodes, with the bodies in their cells. */
double rl_films_flux(const rl_bodies *bodies, int axis);

#endif
