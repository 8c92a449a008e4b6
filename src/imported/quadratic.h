/* A vector field of the second degree, fitted to scattered samples by weighted least squares. */
#ifndef RL_IMPORTED_QUADRATIC_H
#define RL_IMPORTED_QUADRATIC_H

#include "base/vec.h"

enum { RL_QUADRATIC_TERMS = 10 };

typedef struct {
    rl_vec3 place, value;
} rl_field_sample;

typedef struct {
    rl_vec3 origin;
    rl_mat3 whitening; /* into coordinates in which the samples spread evenly, however flat their
                          cells are */
    rl_vec3 coefficients[RL_QUADRATIC_TERMS];
} rl_quadratic;

/* The nearer to `origin`, the more a sample counts. Returns whether they settle every term; those
 * that they do not are left at zero. */
bool rl_quadratic_fit(const rl_field_sample *samples, int count, rl_vec3 origin, rl_quadratic *fit);

rl_vec3 rl_quadratic_value(const rl_quadratic *fit, rl_vec3 place);

/* Row i has the derivatives of component i. */
rl_mat3 rl_quadratic_gradient(const rl_quadratic *fit, rl_vec3 place);

#endif
