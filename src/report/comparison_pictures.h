/* Pictures that set a run with cells beside its twin. */
#ifndef RL_REPORT_COMPARISON_PICTURES_H
#define RL_REPORT_COMPARISON_PICTURES_H

#include "analysis/transect.h"
#include "report/report.h"

/* What is kept of a run for them. All zero at first; the caller frees `wall_shear`. */
typedef struct {
    bool is_straight; /* the profile is then of all the fluid, and else along the transect */
    rl_transect transect;
    rl_profile profile;
    double *wall_shear; /* its time average at each point */
} rl_portrait;

/* `earlier` is that of the first run, whose transect the second shares; or null. Collective. */
rl_status rl_portrait_take(const rl_simulation *simulation, const rl_portrait *earlier,
                           rl_portrait *portrait);

/* `twin` lends its wall, which is that of both. On one rank. */
rl_status rl_report_add_comparison(const rl_simulation *twin, const rl_portrait *particulate,
                                   const rl_portrait *continuum, const char *folder,
                                   rl_report *report);

bool rl_is_comparison_picture(const char *file);

#endif
