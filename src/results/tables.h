/* The CSV files of a run, in SI. */
#ifndef RL_RESULTS_TABLES_H
#define RL_RESULTS_TABLES_H

#include "results/measure.h"

/* history.csv, and openings.csv, probes.csv and sections.csv where they apply. Collective. */
rl_status rl_tables_write_histories(const rl_simulation *simulation, const char *folder);

/* section_points.csv: the present flow at the nodes of each section. Collective. */
rl_status rl_tables_write_sections(const rl_simulation *simulation, const char *folder);

/* On one rank. */
rl_status rl_tables_write_profile(const rl_simulation *simulation, const rl_details *details,
                                  const char *folder);

#endif
