/* Figures as people read them: in the report, in plots and on the terminal. */
#ifndef RL_RESULTS_DISPLAY_H
#define RL_RESULTS_DISPLAY_H

#include "results/results.h"

typedef struct {
    const char *name;
    double scale; /* from the figure's own unit */
    bool takes_prefix;
} rl_shown_unit;

rl_shown_unit rl_display_unit(const rl_figure *figure, rl_display display);

/* With its unit, and its error to one digit. Empty for a null result or a list. */
rl_path rl_result_text(const rl_result *result);
rl_path rl_result_text_as(const rl_result *result, rl_display display);

/* A heading, and the first word of the keys under it. */
typedef struct {
    const char *title, *word;
} rl_section;

/* In reading order. A null title ends them. */
extern const rl_section rl_sections[];

/* Whether a result is listed under that heading. Those of items have tables of their own. */
bool rl_section_lists(const rl_section *section, const rl_result *result);

#endif
