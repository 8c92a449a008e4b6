/* Power laws of hemolysis: index in percent = A stress^alpha time^beta, in Pa and s. */
#ifndef RL_DAMAGE_HEMOLYSIS_H
#define RL_DAMAGE_HEMOLYSIS_H

typedef enum {
    RL_GIERSIEPEN,
    RL_SONG,
    RL_ZHANG,
    RL_DING_HUMAN,
    RL_DING_PORCINE,
    RL_DING_BOVINE,
    RL_LAW_COUNT
} rl_law_name;

typedef struct {
    double a, alpha, beta;
    const char *source;
} rl_power_law;

extern const char *const rl_law_names[RL_LAW_COUNT + 1];
extern const rl_power_law rl_power_laws[RL_LAW_COUNT];

/* What adds up along a path is the dose: the integral of (stress / reference)^(alpha / beta) over
 * time. The reference, in Pa, keeps it in range. */
static const double RL_REFERENCE_STRESS = 100;

double rl_hemolysis_percent(const rl_power_law *law, double dose);

#endif
