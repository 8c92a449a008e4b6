/* Which pictures a run gets, and what is said under each. */
#ifndef RL_SIMULATION_GALLERY_H
#define RL_SIMULATION_GALLERY_H

#include "analysis/profile.h"
#include "io/report.h"
#include "simulation/blood_findings.h"

/* Pictures of the vessel. Collective. */
rl_status rl_gallery_add_pictures(const rl_simulation *simulation, const char *folder,
                                  rl_report *report);

/* Profiles and histories, on one rank. The report must have its summary. */
rl_status rl_gallery_add_plots(const rl_simulation *simulation, const rl_details *details,
                               const char *folder, rl_report *report);

/* Whether a file has the name of one of these pictures. */
bool rl_gallery_has(const char *file);
bool rl_gallery_has_plot(const char *file);

#endif
