/* The pictures that only a run with bodies has. */
#ifndef RL_REPORT_BODY_PICTURES_H
#define RL_REPORT_BODY_PICTURES_H

#include "analysis/slice.h"
#include "report/report.h"
#include "simulation/simulation.h"

/* The steps between pictures through the cycle of an oscillating body, or zero for none. */
int64_t rl_cycle_picture_interval(const rl_simulation *s);

enum { RL_CYCLE_PICTURES = 4 };

/* What the first rank needs to draw those again. It starts as zeros. */
typedef struct {
    rl_slice slices[RL_CYCLE_PICTURES];
    struct {
        double time;
        rl_placement placed[RL_MOST_BODIES];
        double *deflections; /* of a membrane */
    } poses[RL_CYCLE_PICTURES];
} rl_cycle_frames;

void rl_cycle_frames_free(rl_cycle_frames *frames);

/* Draws the one that is due, if this may be the last cycle. With the last, it draws the others
 * again, so that they share one colour scale. Collective. */
rl_status rl_report_draw_phase(const rl_simulation *s, rl_cycle_frames *frames, const char *folder);

/* Puts those that were drawn in the report. */
void rl_report_add_cycle(const rl_simulation *s, const char *folder, rl_report *report);

/* On the first rank. */
rl_status rl_report_add_body_histories(const rl_simulation *s, const char *folder,
                                       rl_report *report);

#endif
