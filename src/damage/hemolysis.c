#include "damage/hemolysis.h"

#include <math.h>
#include <stddef.h>

const char *const rl_law_names[] = {"giersiepen",   "song",        "zhang", "ding_human",
                                    "ding_porcine", "ding_bovine", NULL};

const rl_power_law rl_power_laws[] = {
    [RL_GIERSIEPEN] = {3.62e-5, 2.416, 0.785, "Giersiepen et al. 1990, human blood"},
    [RL_SONG] = {1.8e-6, 1.991, 0.765, "Song et al. 2003, porcine blood"},
    [RL_ZHANG] = {1.228e-5, 1.9918, 0.6606, "Zhang et al. 2011, ovine blood"},
    [RL_DING_HUMAN] = {3.458e-6, 2.0639, 0.2777, "Ding et al. 2015, human blood"},
    [RL_DING_PORCINE] = {6.701e-4, 1.0981, 0.2778, "Ding et al. 2015, porcine blood"},
    [RL_DING_BOVINE] = {9.772e-5, 1.4445, 0.2076, "Ding et al. 2015, bovine blood"},
};

double rl_hemolysis_percent(const rl_power_law *law, double dose) {
    return law->a * pow(RL_REFERENCE_STRESS, law->alpha) * pow(dose, law->beta);
}
