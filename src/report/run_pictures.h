/* Which pictures a run gets, and what is said under each. */
#ifndef RL_REPORT_RUN_PICTURES_H
#define RL_REPORT_RUN_PICTURES_H

#include "report/report.h"
#include "results/measure.h"

/* Pictures of the vessel. Collective. */
rl_status rl_report_add_pictures(const rl_simulation *simulation, const char *folder,
                                 rl_report *report);

/* Profiles and histories, on one rank. The report must have its results. */
rl_status rl_report_add_plots(const rl_simulation *simulation, const rl_details *details,
                              const char *folder, rl_report *report);

/* Whether a file has the name of one of these pictures. */
bool rl_is_picture_name(const char *file);
bool rl_is_plot_name(const char *file);

#endif
