/* The shape of red cells and their doses of damage, at material points (Dirkes, Key and Behr 2024).
 * SI units. One function serves the field, the cells, tracers and single points. */
#ifndef RL_DAMAGE_MORPHOLOGY_H
#define RL_DAMAGE_MORPHOLOGY_H

#include "base/machine.h"
#include "base/text.h"
#include "base/vec.h"
#include "damage/hemolysis.h"

typedef enum { RL_TANK_TREADING, RL_FULL, RL_SIMPLIFIED } rl_morphology;
typedef enum { RL_SECOND_INVARIANT, RL_FAGHIH_SHARP } rl_stress_measure;

extern const char *const rl_morphology_names[], *const rl_stress_measure_names[];

typedef struct {
    rl_morphology morphology;
    rl_stress_measure measure;
    double f1, f2, f3; /* recovery in 1/s, stretching, and turning */
    double viscosity;  /* turns a shear rate into the stress of a power law */
    /* The largest change of a logarithm in one step. The largest turn is ten times that. */
    double tolerance;
    int law_count;
    rl_law laws[RL_LAW_COUNT];
    bool in_frame; /* whether points have a `frame` */
} rl_damage_model;

/* The constants of Arora, Behr and Pasquali (2004). */
static const double RL_RECOVERY_RATE = 5, RL_STRAIN_RESPONSE = 4.2298e-4;

/* Strong extension has no steady shape, so lambda1 stops here. */
static const double RL_LARGEST_STRETCH = 1e4;

/* With those constants and one law, and a tolerance that is good to 0.1 %. */
rl_damage_model rl_damage_model_with(rl_morphology morphology, const rl_law *law, double viscosity);

/* The same by name. A name that is not known is an error that lists those that are. */
rl_status rl_damage_model_named(const char *morphology, const char *law, double viscosity,
                                rl_damage_model *model);

/* The state of a point begins with these. lambda1 >= lambda2 >= lambda3 are the eigenvalues of the
 * shape tensor S, and their product is 1. Then come two doses for each law; the lagging shear rate,
 * if the pore model is among them; and, unless the model is tank-treading, five components of log
 * S, of which only the axes count. All zero is an undamaged sphere. */
enum { RL_TENSOR_COMPONENTS = 5 };
enum {
    RL_LOG_LAMBDA1,
    RL_LOG_LAMBDA3,
    RL_RESIDENCE,
    RL_FIRST_DOSE,
    RL_MOST_COMPONENTS = RL_FIRST_DOSE + 2 * RL_LAW_COUNT + 1 + RL_TENSOR_COMPONENTS
};
enum { RL_BY_STRESS, RL_BY_STRAIN };

static inline bool rl_is_shape(int component) {
    return component < RL_RESIDENCE;
}

/* A field mixes what it carries, and an index goes about as the square of the distortion. So the
 * logarithms are carried as squares: their plain means would make the index a tenth too low behind
 * a narrowing. */
static inline double rl_shape_as_carried(double logarithm) {
    return logarithm * fabs(logarithm);
}

static inline double rl_shape_from_carried(double carried) {
    return copysign(sqrt(fabs(carried)), carried);
}

static inline int rl_dose_index(int law, int basis) {
    return RL_FIRST_DOSE + 2 * law + basis;
}
static inline int rl_lag_index(const rl_damage_model *model) {
    return rl_dose_index(model->law_count, 0);
}

static inline int rl_axes_index(const rl_damage_model *model) {
    bool pore = false;
    for (int l = 0; l < model->law_count; l++)
        pore = pore || model->laws[l].name == RL_PORE;
    return rl_lag_index(model) + pore;
}

static inline int rl_component_count(const rl_damage_model *model) {
    return rl_axes_index(model) +
           (model->morphology == RL_TANK_TREADING ? 0 : RL_TENSOR_COMPONENTS);
}

/* An undamaged cell whose eigenvalues, in any order and scale, lie along the rows of `axes`. */
void rl_fresh_state(const rl_damage_model *model, rl_vec3 lambda, const rl_mat3 *axes,
                    double state[RL_MOST_COMPONENTS]);

enum { RL_BATCH = 64 };

/* Points are advanced together, in vector lanes, but none affects another. */
typedef struct {
    double gradient[3][3][RL_BATCH]; /* du_i / dx_j */
    double time[RL_BATCH];
    /* The angular velocity of the frame in which gradient and axes are given. */
    rl_vec3 frame[RL_BATCH];
    double state[RL_MOST_COMPONENTS][RL_BATCH];
    int count;
    int unconverged; /* on return: the points whose orientation did not settle */
} rl_damage_batch;

/* Advances each point by its own time under its own constant gradient. The state adds up in
 * double precision, whatever that of its rates. */
void rl_morphology_advance(const rl_damage_model *model, rl_isa isa, rl_precision precision,
                           rl_damage_batch *batch);

typedef void rl_morphology_kernel(const rl_damage_model *model, rl_damage_batch *batch);

/* Gathers single points into batches. Each is advanced, in place, by the time the queue is flushed.
 */
typedef struct {
    const rl_damage_model *model;
    rl_isa isa;
    rl_damage_batch batch;
    double *states[RL_BATCH];
    rl_vec3 frame; /* of the points that are added next */
} rl_damage_queue;

void rl_damage_queue_add(rl_damage_queue *queue, const rl_mat3 *gradient, double time,
                         double *state);
void rl_damage_queue_flush(rl_damage_queue *queue);

/* The steady simple shear that gives the same distortion. */
static inline double rl_effective_shear(const rl_damage_model *model, double log_lambda1,
                                        double log_lambda3) {
    return model->f1 / model->f2 * sinh((log_lambda1 - log_lambda3) / 2);
}

/* Faghih and Sharp (2020) found extension this many times as harmful as shear. */
static const double RL_EXTENSION_WEIGHT = 33.79;

/* The scalar shear rate from the sums of squares of E's diagonal and of the three elements above
 * it. Extension is along the axes as they are given. */
static inline double rl_scalar_shear(rl_stress_measure measure, double stretch_squared,
                                     double shear_squared) {
    const double weight =
        measure == RL_FAGHIH_SHARP ? RL_EXTENSION_WEIGHT * RL_EXTENSION_WEIGHT : 1;
    return sqrt(2 * weight * stretch_squared + 4 * shear_squared);
}

/* Of a velocity gradient, by the second invariant. */
static inline double rl_shear_rate_of(const rl_mat3 *m) {
    const double mean = (m->row[0].x + m->row[1].y + m->row[2].z) / 3;
    double stretch = 0, shear = 0;
    for (int k = 0; k < 3; k++) {
        stretch += rl_square(m->row[k].at[k] - mean);
        shear += rl_square(m->row[k].at[(k + 1) % 3] + m->row[(k + 1) % 3].at[k]) / 4;
    }
    return rl_scalar_shear(RL_SECOND_INVARIANT, stretch, shear);
}

#endif
