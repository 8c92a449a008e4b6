/* Line plots. */
#ifndef RL_REPORT_PLOT_H
#define RL_REPORT_PLOT_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

enum { RL_MOST_SERIES = 6 };

typedef struct {
    const char *label; /* null keeps it out of the legend */
    const double *x, *y;
    size_t count;
    size_t stride; /* in doubles, between points; zero for 1 */
    bool dashed;
    bool marked;         /* points, not a line */
    const double *error; /* of each y, or null */
} rl_series;

typedef struct {
    const char *title, *x_label, *x_unit, *y_unit;
    rl_series series[RL_MOST_SERIES]; /* those with no points are left out */
    double y_scale;                   /* takes the values to y_unit; zero for 1 */
    rl_series laws[RL_MOST_SERIES];   /* each in the colour of its series */
    bool log_x;
} rl_plot;

/* An axis includes zero, unless it is logarithmic. */
rl_status rl_plot_save(const rl_plot *plot, const char *path);

#endif
