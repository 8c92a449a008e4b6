/* The pictures that only a run with bodies has. */
#ifndef RL_SIMULATION_BODY_GALLERY_H
#define RL_SIMULATION_BODY_GALLERY_H

#include "io/report.h"
#include "simulation/simulation.h"

/* The steps between pictures through the cycle of an oscillating body, or zero for none. */
int64_t rl_cycle_picture_interval(const rl_simulation *s);

/* Draws the one that is due, if this may be the last cycle. Collective. */
rl_status rl_body_gallery_draw_phase(const rl_simulation *s, const char *folder);

/* Puts those that were drawn in the report. */
void rl_body_gallery_add_cycle(const rl_simulation *s, const char *folder, rl_report *report);

/* On the first rank. */
rl_status rl_body_gallery_add_histories(const rl_simulation *s, const char *folder,
                                        rl_report *report);

#endif
