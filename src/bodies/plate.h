/* A disc that is clamped at its rim, by finite elements, for a Young's modulus and density of 1.
 *
 * A vector over its freedoms has the deflection and two rotations of each point within the rim. */
#ifndef RL_BODIES_PLATE_H
#define RL_BODIES_PLATE_H

#include "bodies/disc.h"
#include "bodies/plate_element.h"

typedef struct {
    rl_disc disc;
    size_t free_points, freedoms;
    struct cs_di_sparse *stiffness;
    double *mass;    /* lumped, for each freedom */
    double *area;    /* of each free point */
    double quickest; /* a bound on its highest angular frequency */
} rl_plate;

/* It must be freed in any case. */
rl_status rl_plate_create(const rl_disc_sizes *sizes, double poisson_ratio, double spacing,
                          rl_plate *plate);
void rl_plate_free(rl_plate *plate);

/* The force with which one freedom resists a shape. */
double rl_plate_resistance(const rl_plate *plate, const double *shape, size_t freedom);

enum { RL_DRY_MODES = 6 };

typedef struct {
    double flexibility;               /* the tip's deflection under a pressure of 1 */
    double frequencies[RL_DRY_MODES]; /* the lowest, angular */
} rl_dry_response;

rl_status rl_plate_respond(const rl_plate *plate, rl_dry_response *response);

#endif
