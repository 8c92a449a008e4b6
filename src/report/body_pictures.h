/* The pictures that only a run with bodies has. */
#ifndef RL_REPORT_BODY_PICTURES_H
#define RL_REPORT_BODY_PICTURES_H

#include "report/report.h"
#include "simulation/simulation.h"

/* The steps between pictures through the cycle of an oscillating body, or zero for none. */
int64_t rl_cycle_picture_interval(const rl_simulation *s);

/* Draws the one that is due, if this may be the last cycle. Collective. */
rl_status rl_report_draw_phase(const rl_simulation *s, const char *folder);

/* Puts those that were drawn in the report. */
void rl_report_add_cycle(const rl_simulation *s, const char *folder, rl_report *report);

/* On the first rank. */
rl_status rl_report_add_body_histories(const rl_simulation *s, const char *folder,
                                       rl_report *report);

#endif
