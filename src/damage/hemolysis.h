/* Laws of hemolysis, in Pa and s. */
#ifndef RL_DAMAGE_HEMOLYSIS_H
#define RL_DAMAGE_HEMOLYSIS_H

typedef enum {
    RL_GIERSIEPEN,
    RL_SONG,
    RL_ZHANG,
    RL_DING_HUMAN,
    RL_DING_PORCINE,
    RL_DING_BOVINE,
    RL_PORE,
    RL_CUSTOM,
    RL_LAW_COUNT
} rl_law_name;

/* A power law gives the index in percent as a stress^alpha time^beta. What adds up along a path is
 * its dose, the integral of (stress / reference)^(alpha / beta) over time. It is stored to the
 * power beta, which is in proportion to the hemoglobin set free: mixing on a lattice then keeps the
 * mean index, where mixing doses would raise it.
 *
 * In the pore model the dose is the fraction freed, at the rate a (mu G)^alpha area(G_s). */
typedef struct {
    rl_law_name name;
    double a, alpha, beta;
    const char *source;
} rl_law;

extern const char *const rl_law_names[RL_LAW_COUNT + 1];
extern const rl_law rl_laws[RL_LAW_COUNT];

/* The first keeps doses in range. The second is the mu with which the pore model was calibrated. */
static const double RL_REFERENCE_STRESS = 100, RL_PORE_VISCOSITY = 3.5e-3;

double rl_hemolysis_percent(const rl_law *law, double dose);

/* The area of the pores of a cell that is as distorted as in this steady shear, by the fit of
 * Dirkes and Behr (2026). They open at the first of these rates, and grow no more beyond the
 * second. */
static inline double rl_pore_area(double shear_rate) {
    const double opening_rate = 3750, saturating_rate = 42000, largest_area = 7.8502;
    const double x = shear_rate / saturating_rate;
    const double fitted =
        -0.1593 + x * (0.6332 + x * (32.3921 + x * (-48.9149 + x * (37.3125 - 13.4134 * x))));
    const double area = x > 1 ? largest_area : fitted;
    return shear_rate < opening_rate ? 0 : area;
}

/* The index after one second at a steady shear rate and a steady distortion. */
double rl_hemolysis_in_a_second(const rl_law *law, double viscosity, double shear_rate,
                                double distorting_rate);

#endif
