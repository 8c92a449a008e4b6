#include "damage/hemolysis.h"

#include <math.h>
#include <stddef.h>

const char *const rl_law_names[] = {"giersiepen",  "song", "zhang",  "ding_human", "ding_porcine",
                                    "ding_bovine", "pore", "custom", NULL};

const rl_law rl_laws[] = {
    [RL_GIERSIEPEN] = {RL_GIERSIEPEN, 3.62e-5, 2.416, 0.785, "Giersiepen et al. 1990, human blood"},
    [RL_SONG] = {RL_SONG, 1.8e-6, 1.991, 0.765, "Song et al. 2003, porcine blood"},
    [RL_ZHANG] = {RL_ZHANG, 1.228e-5, 1.9918, 0.6606, "Zhang et al. 2011, ovine blood"},
    [RL_DING_HUMAN] = {RL_DING_HUMAN, 3.458e-6, 2.0639, 0.2777, "Ding et al. 2015, human blood"},
    [RL_DING_PORCINE] = {RL_DING_PORCINE, 6.701e-4, 1.0981, 0.2778,
                         "Ding et al. 2015, porcine blood"},
    [RL_DING_BOVINE] = {RL_DING_BOVINE, 9.772e-5, 1.4445, 0.2076, "Ding et al. 2015, bovine blood"},
    [RL_PORE] = {RL_PORE, 2.187e-6, 0.9271, 1, "pore model of Dirkes and Behr 2026, human blood"},
    [RL_CUSTOM] = {RL_CUSTOM, 0, 1, 1, "the case's own constants"},
};

double rl_hemolysis_percent(const rl_law *law, double dose) {
    dose = fmax(dose, 0); /* transport keeps its bounds only to rounding */
    return law->name == RL_PORE ? 100 * dose : law->a * pow(RL_REFERENCE_STRESS, law->alpha) * dose;
}

double rl_hemolysis_in_a_second(const rl_law *law, double viscosity, double shear_rate,
                                double distorting_rate) {
    if (law->name == RL_PORE)
        return 100 * law->a * pow(RL_PORE_VISCOSITY * shear_rate, law->alpha) *
               rl_pore_area(distorting_rate);
    return law->a * pow(viscosity * distorting_rate, law->alpha);
}
