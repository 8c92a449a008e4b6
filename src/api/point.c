/* The public functions on the morphology of one material point. */
#include "base/c_locale.h"
#include "damage/morphology.h"
#include "rouleau/rouleau.h"

#include <string.h>

struct rl_point {
    rl_damage_model model;
    rl_damage_batch batch; /* of one */
};

rl_status rl_point_create(const char *morphology, const char *law, double viscosity,
                          rl_point **result) {
    RL_IN_C_LOCALE;
    RL_TRY(rl_require(morphology && law && result, __func__));
    *result = NULL;
    rl_damage_model model;
    RL_TRY(rl_damage_model_named(morphology, law, viscosity, &model));
    if (!(viscosity > 0 && isfinite(viscosity)))
        return RL_ERROR(RL_BAD_INPUT, "a viscosity of %g Pa s is not positive and finite",
                        viscosity);
    RL_TRY(RL_NEW(*result, 1));
    (*result)->model = model;
    (*result)->batch.count = 1;
    return RL_OK;
}

void rl_point_destroy(rl_point *point) {
    free(point);
}

rl_status rl_point_reset(rl_point *point, const double lambda[3], const double axes[9]) {
    RL_TRY(rl_require(point && lambda && axes, __func__));
    rl_mat3 rows;
    memcpy(&rows, axes, sizeof rows);
    for (int k = 0; k < 9; k++)
        if (!(lambda[k % 3] > 1e-8 && lambda[k % 3] < 1e8 &&
              fabs(rl_dot(rows.row[k / 3], rows.row[k % 3]) - (k % 4 == 0)) < 1e-6))
            return RL_ERROR(RL_BAD_INPUT,
                            "a shape takes three positive eigenvalues along orthonormal axes");
    double state[RL_MOST_COMPONENTS];
    rl_fresh_state(&point->model, rl_vec(lambda[0], lambda[1], lambda[2]), &rows, state);
    for (int k = 0; k < RL_MOST_COMPONENTS; k++)
        point->batch.state[k][0] = state[k];
    return RL_OK;
}

rl_status rl_point_advance(rl_point *point, const double gradient[9], double time) {
    const double largest_strain = 1e9;
    RL_TRY(rl_require(point && gradient, __func__));
    for (int k = 0; k < 9; k++) {
        if (!(time >= 0 && time * (fabs(gradient[k]) + 1e4) < largest_strain)) {
            RL_IN_C_LOCALE;
            return RL_ERROR(RL_BAD_INPUT, "a gradient of %g 1/s for %g s is out of range",
                            gradient[k], time);
        }
        point->batch.gradient[k / 3][k % 3][0] = gradient[k];
    }
    point->batch.time[0] = time;
    rl_morphology_advance(&point->model, rl_isa_best(), RL_DOUBLE, &point->batch);
    return RL_OK;
}

void rl_point_shape(const rl_point *point, double lambda[3]) {
    lambda[0] = exp(point->batch.state[RL_LOG_LAMBDA1][0]);
    lambda[2] = exp(point->batch.state[RL_LOG_LAMBDA3][0]);
    lambda[1] = 1 / (lambda[0] * lambda[2]);
}

double rl_point_effective_shear(const rl_point *point) {
    return rl_effective_shear(&point->model, point->batch.state[RL_LOG_LAMBDA1][0],
                              point->batch.state[RL_LOG_LAMBDA3][0]);
}

void rl_point_hemolysis(const rl_point *point, double *stress_based, double *strain_based) {
    *stress_based = rl_hemolysis_percent(point->model.laws,
                                         point->batch.state[rl_dose_index(0, RL_BY_STRESS)][0]);
    *strain_based = rl_hemolysis_percent(point->model.laws,
                                         point->batch.state[rl_dose_index(0, RL_BY_STRAIN)][0]);
}
