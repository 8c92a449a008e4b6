/* Sums over the cells, sample by sample, and the profiles at the end of each block of
 * time. The difference of two tallies gives any figure over the time between them. SI units. */
#ifndef RL_ANALYSIS_TALLY_H
#define RL_ANALYSIS_TALLY_H

#include "analysis/profile.h"

enum { RL_CENTRE_BINS = 100 };

enum { RL_ELONGATION, RL_TREADING, RL_TENSION, RL_EQUIVALENT_STRESS, RL_CELL_LOADS };

/* These are whole numbers, which makes them independent of the cells' order and of the ranks. */
typedef struct {
    double centres[RL_MOST_KINDS][RL_CENTRE_BINS]; /* by their distance from the wall */
    double volume[RL_MOST_KINDS];                  /* in RL_VOLUME_TALLY nodes */
    double travel[RL_MOST_KINDS]; /* their speeds along x, in RL_TALLY_UNIT nodes a step */
    /* Of red cells, in RL_TALLY_UNIT: the squared cosine between the axis and the wall's normal,
     * and the angle in radians between the disc and its path. */
    double facing[RL_CENTRE_BINS], tilt[RL_CENTRE_BINS];
    double loads[RL_CELL_LOADS][RL_CENTRE_BINS]; /* of elastic red cells, in RL_LOAD_TALLY */
    double bonds;                                /* each counted from both ends */
    double samples;
} rl_cell_tally;

static const double RL_TALLY_UNIT = 0x1p-20, RL_VOLUME_TALLY = 0x1p-12;

/* In lattice units. */
static const double RL_LOAD_TALLY[RL_CELL_LOADS] = {0x1p-20, 0x1p-32, 0x1p-32, 0x1p-32};

/* The mean of a load in SI, over the bins from `first` up to `end`. */
double rl_cell_tally_load(const rl_scene *scene, const rl_cell_tally *tally, int load, int first,
                          int end);

/* The mean share of the vessel that a kind fills. */
static inline double rl_cell_tally_fraction(const rl_scene *scene, const rl_cell_tally *tally,
                                            int kind) {
    return tally->volume[kind] * RL_VOLUME_TALLY * rl_unit_volume(&scene->units) /
           (tally->samples * rl_scene_volume(scene));
}

static inline double rl_centre_bin_width(const rl_scene *scene) {
    return rl_max(scene->geometry->survey.widest_width / (2 * RL_CENTRE_BINS),
                  scene->units.length / 2);
}

/* Adds this rank's cells. */
void rl_cell_tally_add(const rl_scene *scene, rl_cell_tally *tally);

void rl_cell_tally_merge(rl_cell_tally *total, const rl_cell_tally *part);

/* Replaces each rank's sums by those of all. Collective. */
void rl_cell_tally_collect(const rl_comm *comm, rl_cell_tally *tally);

/* All its members are doubles. */
typedef struct {
    double steps, field_samples;
    double speed[RL_MOST_BINS], hematocrit[RL_MOST_BINS]; /* a profile times field_samples */
    rl_cell_tally cells;
} rl_tally;

/* Gives the bins of `profile` the means that a tally holds. */
void rl_tally_profile(const rl_tally *tally, rl_profile *profile);

/* `later` less `earlier`, which may be null. */
void rl_tally_between(const rl_tally *earlier, const rl_tally *later, rl_tally *between);

#endif
