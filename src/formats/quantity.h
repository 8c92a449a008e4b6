/* Numbers with units, as people type them. */
#ifndef RL_FORMATS_QUANTITY_H
#define RL_FORMATS_QUANTITY_H

#include "base/error.h"

typedef struct {
    const char *name;    /* "a length" */
    const char *si;      /* "m" */
    const char *example; /* a usual unit */
} rl_dimension;

extern const rl_dimension rl_length, rl_time, rl_speed, rl_density, rl_viscosity,
    rl_pressure_gradient, rl_flow_rate, rl_shear_rate, rl_energy, rl_force, rl_pressure,
    rl_resistance, rl_compliance, rl_turning_rate, rl_frequency, rl_tension, rl_surface_viscosity;

/* A finite decimal number at the start of `text`. Sets `rest` to what follows it and any spaces. */
rl_status rl_number_parse(const char *text, double *value, const char **rest);

/* A number and its unit, which must have the dimension asked for. Gives the value in SI. */
rl_status rl_quantity_parse(const char *text, const rl_dimension *dimension, double *value);

/* The same, but "mm" stands for "1 mm". */
rl_status rl_unit_parse(const char *text, const rl_dimension *dimension, double *value);

/* What a unit without a number measures, among the quantities that tables hold; or null. */
const rl_dimension *rl_unit_dimension(const char *text);

#endif
