/* The tank-treading morphology model (Dirkes, Key and Behr 2024, eq. 10) and the doses that go with
 * it, at material points. SI units. The same function serves a field and a single point. */
#ifndef RL_DAMAGE_MORPHOLOGY_H
#define RL_DAMAGE_MORPHOLOGY_H

#include "base/machine.h"
#include "damage/hemolysis.h"

#include <math.h>

/* The state of a point. lambda1 >= lambda2 >= lambda3 are the eigenvalues of the shape tensor, and
 * their product is 1. All zero is an undamaged sphere. */
enum { RL_LOG_LAMBDA1, RL_LOG_LAMBDA3, RL_STRESS_DOSE, RL_STRAIN_DOSE, RL_DAMAGE_COMPONENTS };

typedef struct {
    double f1, f2, f3; /* recovery in 1/s, stretching, and turning by strain */
    double viscosity;  /* turns a shear rate into the stress of the power law */
    rl_power_law law;
} rl_damage_model;

/* The constants of Arora, Behr and Pasquali (2004). */
static const double RL_RECOVERY_RATE = 5, RL_STRAIN_RESPONSE = 4.2298e-4;

static inline rl_damage_model rl_damage_model_with(const rl_power_law *law, double viscosity) {
    return (rl_damage_model){RL_RECOVERY_RATE, RL_STRAIN_RESPONSE, RL_STRAIN_RESPONSE, viscosity,
                             *law};
}

/* Strong extension has no steady shape, so lambda1 stops here. */
static const double RL_LARGEST_STRETCH = 1e4;

enum { RL_BATCH = 32 };

/* Points are advanced together, in vector lanes, but none affects another. */
typedef struct {
    double gradient[3][3][RL_BATCH]; /* du_i / dx_j */
    double state[RL_DAMAGE_COMPONENTS][RL_BATCH];
    int count;
    int unconverged; /* on return: the points whose orientation did not settle */
} rl_damage_batch;

/* Advances each point by `time` under its constant gradient. */
void rl_morphology_advance(const rl_damage_model *model, rl_isa isa, double time,
                           rl_damage_batch *batch);

typedef void rl_morphology_kernel(const rl_damage_model *model, double time,
                                  rl_damage_batch *batch);

/* The steady simple shear that gives the same distortion. */
static inline double rl_effective_shear(const rl_damage_model *model, double log_lambda1,
                                        double log_lambda3) {
    return model->f1 / model->f2 * sinh((log_lambda1 - log_lambda3) / 2);
}

#endif
