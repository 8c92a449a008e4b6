/* A study: one case at every combination of some values. */
#ifndef RL_CLI_SWEEP_H
#define RL_CLI_SWEEP_H

#include "base/file.h"
#include "base/memory.h"
#include "cli/cli.h"

enum { RL_MOST_VARIED = 8 };

typedef struct {
    char *key; /* the values lie in the same allocation */
    RL_LIST(char *) values;
} rl_varied;

typedef struct {
    rl_varied varied[RL_MOST_VARIED];
    int keys;
    size_t points;                  /* the first key changes fastest */
    rl_results *results;            /* of each point */
    bool *has_ended;                /* likewise */
    size_t done, diverged;          /* the first is how many have ended, with all before them */
    double most_nodes, most_memory; /* of any point */
    rl_path folder;
} rl_sweep;

static inline const char *rl_sweep_value(const rl_sweep *sweep, size_t point, int key) {
    for (int k = 0; k < key; k++)
        point /= sweep->varied[k].values.count;
    return sweep->varied[key].values.items[point % sweep->varied[key].values.count];
}

/* The name of a point's folder, which no other point of the sweep has. */
rl_path rl_sweep_point_name(const rl_sweep *sweep, size_t point);

rl_status rl_sweep_write_table(const rl_sweep *sweep);

/* `figure` is a key of the summary, or null for the usual one. */
rl_status rl_sweep_write_plot(const rl_sweep *sweep, const char *figure);

#endif
