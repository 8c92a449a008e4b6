/* What is kept of a run as it goes: time averages, the history, and whether it has settled. */
#ifndef RL_ANALYSIS_RECORD_H
#define RL_ANALYSIS_RECORD_H

#include "analysis/body_shear.h"
#include "analysis/opening_averages.h"
#include "analysis/probes.h"
#include "analysis/tally.h"
#include "analysis/wall_shear.h"

/* The readings of one moment, in SI. */
enum {
    RL_FLOW_RATE,
    RL_PRESSURE_GRADIENT,
    RL_WALL_POWER,
    RL_MEAN_SQUARE_SPEED,
    RL_PEAK_SPEED,
    RL_CELL_FLOW_RATE,
    RL_READINGS
};

typedef struct {
    double of[RL_READINGS];
} rl_readings;

typedef struct {
    rl_readings sum;
    double count;
} rl_average;

typedef struct {
    double time;
    rl_readings readings; /* their means since the row before */
    double effective_shear, stress_hemolysis, strain_hemolysis; /* means over the volume */
} rl_history_row;

typedef struct {
    int64_t average_from; /* the step after which samples count */
    rl_average average;
    rl_field mean_velocity, mean_occupancy; /* with cells only */
    double field_samples;
    rl_cell_tally cells;      /* of this rank */
    RL_LIST(rl_tally) blocks; /* from the start of the averages to the end of each block */

    rl_average since_row;
    RL_LIST(rl_history_row) history;

    rl_average window;
    rl_readings last_window;
    double last_change; /* between the last two windows */

    /* The greatest in the averaging time, of the net flow's size and of the inflow. */
    double greatest_imbalance, greatest_inflow;

    rl_opening_average *opening_averages;   /* one for each opening */
    rl_wall *wall;                          /* null without one */
    rl_body_load body_sums[RL_MOST_BODIES]; /* times steps, in lattice units */
    rl_body_shear body_shears[RL_MOST_BODIES];

    /* A row of the log is the time; each opening's flow rate and pressure; each probe's readings;
     * each body's load; and a membrane's deflections, and all the impulse of its contacts so far.
     */
    RL_LIST(rl_probe) probes;
    RL_LIST(double) log;
} rl_record;

enum { RL_MEMBRANE_PLACES = 3, RL_MEMBRANE_VALUES = RL_MEMBRANE_PLACES + 1 };
static const char *const rl_membrane_places[RL_MEMBRANE_PLACES] = {"rim", "middle", "tip"};

static inline size_t rl_log_body_column(const rl_record *record, const rl_scene *scene, int body) {
    return 1 + 2 * scene->geometry->openings.count + 4 * record->probes.count +
           RL_LOAD_VALUES * (size_t)body;
}

static inline size_t rl_log_width(const rl_record *record, const rl_scene *scene) {
    const rl_body_set *set = scene->bodies ? scene->bodies->set : NULL;
    return rl_log_body_column(record, scene, set ? set->count : 0) +
           (set && set->membrane ? RL_MEMBRANE_VALUES : 0);
}

/* Collective. */
rl_status rl_record_create(const rl_scene *scene, rl_record *record);
void rl_record_free(rl_record *record);

/* Collective. */
rl_readings rl_take_readings(const rl_scene *scene, const rl_plasma_tally *totals);

/* Forgets the averages, and starts them after the given step. */
void rl_record_restart_averages(rl_record *record, const rl_scene *scene, int64_t step);

/* Adds readings that stand for the `steps` steps up to `step`. */
void rl_record_add(rl_record *record, const rl_scene *scene, int64_t step, int64_t steps,
                   const rl_readings *readings);

/* The greatest difference of inflow and outflow over the peak inflow, in the averaging time or else
 * at present. NaN if nothing enters. */
double rl_record_imbalance(const rl_record *record, const rl_scene *scene);

/* Adds the velocity that the plasma last kept, and its occupancy, to their means. */
void rl_record_add_fields(rl_record *record, const rl_plasma *plasma);

/* All the sums since the averages began; or those of the present state, if there are none. It also
 * measures the profile. Collective. */
void rl_record_tally(const rl_record *record, const rl_scene *scene, const rl_readings *now,
                     rl_profile *profile, rl_tally *tally);

/* Collective. */
rl_status rl_record_close_block(rl_record *record, const rl_scene *scene, const rl_readings *now);

/* Adds a row to the history. `now` stands in if nothing was added since the last. Collective. */
rl_status rl_record_add_row(rl_record *record, const rl_scene *scene, const rl_readings *now);

/* Ends a window, and returns the largest relative change of the flow since the one before. */
double rl_record_close_window(rl_record *record, const rl_scene *scene);

/* Adds a row to the log, if there is anything to log. Collective. */
rl_status rl_record_log(rl_record *record, const rl_scene *scene);

rl_readings rl_average_or(const rl_average *average, const rl_readings *otherwise);

#endif
