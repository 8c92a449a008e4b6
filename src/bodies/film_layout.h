/* Laying the films into the lattice, each time that the bodies are placed. */
#ifndef RL_BODIES_FILM_LAYOUT_H
#define RL_BODIES_FILM_LAYOUT_H

#include "bodies/immersed.h"

rl_status rl_films_create(rl_bodies *bodies, const rl_geometry *geometry);
void rl_films_free(rl_bodies *bodies);

/* The next placement will take the whole state from the plasma. */
void rl_films_forget(const rl_films *films);

/* After the clearances are known, and before the bodies' links are found. A patch that runs out of
 * memory is marked as failed. Collective among neighbours. */
void rl_films_place(const rl_bodies *bodies);

#endif
