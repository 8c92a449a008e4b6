/* Viscosity that follows the shear rate: blood as a continuum, and the eddies below the lattice. */
#ifndef RL_PLASMA_RHEOLOGY_H
#define RL_PLASMA_RHEOLOGY_H

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef enum { RL_NEWTONIAN, RL_CARREAU_YASUDA, RL_CASSON } rl_fluid_model;

/* In any consistent units. */
typedef struct {
    rl_fluid_model model;
    double at_rest;                 /* the viscosity there, over that at infinite shear */
    double time, power, transition; /* Carreau-Yasuda's lambda, n and a */
    double yield_rate;              /* Casson's yield stress over the viscosity at infinite shear */
} rl_rheology;

/* The viscosity over that at infinite shear. Casson's is capped at `at_rest`. */
double rl_thickening(const rl_rheology *rheology, double shear_rate);

/* A node knows its non-equilibrium momentum flux P, not its shear rate, and the one follows from
 * the other only through tau. The table holds the solution against 2 P:P. It is indexed by the
 * leading bits of that as a float, which spaces it evenly in the logarithm. */
enum { RL_TAU_SHIFT = 20, RL_TAU_ENTRIES = (1 << (31 - RL_TAU_SHIFT)) + 1 };

typedef struct {
    float excess[RL_TAU_ENTRIES]; /* tau - 1/2 */
} rl_tau_table;

/* In lattice units. `tau` holds at infinite shear. */
void rl_tau_table_fill(const rl_rheology *rheology, double tau, rl_tau_table *table);

static inline float rl_tau_excess(const rl_tau_table *table, float flux_squared) {
    uint32_t bits;
    memcpy(&bits, &flux_squared, sizeof bits);
    const int index = (int)((bits & INT32_MAX) >> RL_TAU_SHIFT);
    const float share = (float)(int)(bits & ((1U << RL_TAU_SHIFT) - 1)) / (1 << RL_TAU_SHIFT);
    return table->excess[index] + share * (table->excess[index + 1] - table->excess[index]);
}

/* The subgrid viscosity is Smagorinsky's, (C_s dx)^2 G, times 3 sqrt(6) |det E| / (E:E)^(3/2). That
 * factor lies between 0 and 1, and is zero in any plane strain, so that laminar shear and the flow
 * at a wall get none (as in the QR model of Verstappen 2011). With P for E, tau follows in closed
 * form. */
static inline double rl_eddy_factor(double smagorinsky) {
    return 18 * 12 * sqrt(3) * smagorinsky * smagorinsky;
}

/* A 2 P:P that is negligible. */
static const double RL_NO_FLUX = 1e-20;

static inline double rl_eddy_tau(double tau, double smagorinsky, double flux_determinant,
                                 double flux_squared) {
    return (tau + sqrt(tau * tau + rl_eddy_factor(smagorinsky) * fabs(flux_determinant) /
                                       (flux_squared + RL_NO_FLUX))) /
           2;
}

#endif
