#include "support.h"

TEST(quantities_are_read_as_people_type_them) {
    static const struct {
        const char *text;
        const rl_dimension *dimension;
        double si;
    } typed[] = {{"40 um", &rl_length, 4e-5},
                 {"40um", &rl_length, 4e-5},
                 {"40 \u00b5m", &rl_length, 4e-5},
                 {"40\u03bcm", &rl_length, 4e-5},
                 {"40 microns", &rl_length, 4e-5},
                 {"1e-3 m", &rl_length, 1e-3},
                 {"1E-3m", &rl_length, 1e-3},
                 {"+.5 mm ", &rl_length, 5e-4},
                 {"3.5 cP", &rl_viscosity, 3.5e-3},
                 {"3.5cp", &rl_viscosity, 3.5e-3},
                 {"3.5 mPa s", &rl_viscosity, 3.5e-3},
                 {"3.5 mPas", &rl_viscosity, 3.5e-3},
                 {"3.5 mPa.s", &rl_viscosity, 3.5e-3},
                 {"3.5 mPa\u00b7s", &rl_viscosity, 3.5e-3},
                 {"0.0035 Pa*s", &rl_viscosity, 3.5e-3},
                 {"0.035 dyn s/cm2", &rl_viscosity, 3.5e-3},
                 {"1025 kg/m3", &rl_density, 1025},
                 {"1025 kg/m^3", &rl_density, 1025},
                 {"1025 kg/m\u00b3", &rl_density, 1025},
                 {"1025 kg m-3", &rl_density, 1025},
                 {"1.06 g/cc", &rl_density, 1060},
                 {"1.06 g/mL", &rl_density, 1060},
                 {"500/s", &rl_shear_rate, 500},
                 {"500 /s", &rl_shear_rate, 500},
                 {"500 1/s", &rl_shear_rate, 500},
                 {"500 s^-1", &rl_shear_rate, 500},
                 {"500 s-1", &rl_shear_rate, 500},
                 {"500 s\u207b\u00b9", &rl_shear_rate, 500},
                 {"6 lpm", &rl_flow_rate, 1e-4},
                 {"6 mL/min", &rl_flow_rate, 1e-7},
                 {"6 ml/min", &rl_flow_rate, 1e-7},
                 {"3.6 uL/h", &rl_flow_rate, 1e-12},
                 {"1 mmHg/cm", &rl_pressure_gradient, 13332.2387415},
                 {"\u22122 kPa/m", &rl_pressure_gradient, -2000},
                 {"2 min", &rl_time, 120},
                 {"5 ms", &rl_time, 5e-3},
                 {"12 h", &rl_time, 43200}};
    for (size_t n = 0; n < RL_COUNT(typed); n++) {
        double value = 0;
        OK(rl_quantity_parse(typed[n].text, typed[n].dimension, &value));
        NEAR(value, typed[n].si, 1e-9 * fabs(typed[n].si));
    }
}

TEST(doubtful_quantities_are_never_guessed_at) {
    static const struct {
        const char *text;
        const rl_dimension *dimension;
        const char *cause;
    } typed[] = {{"40", &rl_length, "no unit"},
                 {"40 s", &rl_length, "not the unit of a length"},
                 {"1,5 um", &rl_length, "decimal point"},
                 {"1 000 um", &rl_length, "one number"},
                 {"40 UM", &rl_length, "letter case"},
                 {"um", &rl_length, "number"},
                 {"nan um", &rl_length, "number"},
                 {"inf um", &rl_length, "number"},
                 {"0x10 um", &rl_length, "number"},
                 {"1e999 um", &rl_length, "range"},
                 {"1.2.3 um", &rl_length, "one number"},
                 {"4 um 2", &rl_length, "one number"},
                 {"10-20 um", &rl_length, "one number"},
                 {"4 m @ 3", &rl_length, "one number"},
                 {"500 s", &rl_shear_rate, "not the unit"},
                 {"2 Hz", &rl_time, "not the unit"},
                 {"100 rpm", &rl_shear_rate, "not the unit"},
                 {"3.5 mm2/s", &rl_viscosity, "dynamic"},
                 {"4 s/mm", &rl_speed, "not the unit"}};
    for (size_t n = 0; n < RL_COUNT(typed); n++) {
        double value;
        REFUSED(rl_quantity_parse(typed[n].text, typed[n].dimension, &value), typed[n].cause);
    }
}

TESTS(T(quantities_are_read_as_people_type_them), T(doubtful_quantities_are_never_guessed_at))
