/* The figures of a summary, as people read them: in the report and on the terminal. */
#ifndef RL_RESULTS_FIGURES_H
#define RL_RESULTS_FIGURES_H

#include "base/file.h"

#include <jansson.h>
#include <stdbool.h>

typedef struct {
    const char *group; /* null ends the table */
    const char *path;  /* in the summary */
    const char *label;
    const char *unit;
    double factor; /* from SI to that unit; zero to choose an SI prefix */
    bool headline;
} rl_figure;

/* In reading order, group by group. */
extern const rl_figure rl_figures[];

/* The columns of the table of openings. A path is within GROUP.openings.NAME. */
extern const rl_figure rl_opening_figures[];

/* From SI to the figure's unit, before any prefix. */
double rl_figure_scale(const rl_figure *figure);

/* Empty if the summary lacks the figure. */
rl_path rl_figure_text(const rl_figure *figure, const json_t *summary);

#endif
