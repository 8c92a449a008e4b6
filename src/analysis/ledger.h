/* What passes each opening, averaged over time. SI units. */
#ifndef RL_ANALYSIS_LEDGER_H
#define RL_ANALYSIS_LEDGER_H

#include "analysis/scene.h"

typedef struct {
    double flow_rate, pressure;
    double hematocrit; /* of the stretch of vessel beyond the entrance, and as deep as that */
} rl_passage;

typedef struct {
    rl_passage latest, sum, window, last_window; /* the sums are weighted by steps */
    double first_volume; /* of cells that had entered when the averages began */
} rl_account;

/* Sets each opening's `latest`. Collective. */
void rl_ledger_read(const rl_scene *scene, rl_account *accounts);

/* `averaging` says whether the averages have begun. */
void rl_ledger_add(const rl_scene *scene, rl_account *accounts, double steps, bool averaging);

/* Ends a window of so many steps, and returns the largest relative change since the one before. */
double rl_ledger_close_window(const rl_scene *scene, rl_account *accounts, double steps);

rl_passage rl_ledger_mean(const rl_account *account, double steps);

/* The net volume of cells that has entered by an opening. */
double rl_ledger_cell_volume(const rl_scene *scene, size_t opening);

/* The flow rate through the openings that are meant to be inlets. */
double rl_ledger_inflow(const rl_scene *scene);

#endif
