/* The size of the lattice's units in SI. Every conversion goes through these. */
#ifndef RL_BASE_UNITS_H
#define RL_BASE_UNITS_H

typedef struct {
    double length, time;
    double density; /* as simulated: the true density times the inertia factor */
} rl_units;

static inline double rl_unit_speed(const rl_units *u) {
    return u->length / u->time;
}
static inline double rl_unit_volume(const rl_units *u) {
    return u->length * u->length * u->length;
}
static inline double rl_unit_flow(const rl_units *u) {
    return rl_unit_volume(u) / u->time;
}
static inline double rl_unit_pressure(const rl_units *u) {
    return u->density * rl_unit_speed(u) * rl_unit_speed(u);
}
static inline double rl_unit_pressure_gradient(const rl_units *u) {
    return rl_unit_pressure(u) / u->length;
}
static inline double rl_unit_energy(const rl_units *u) {
    return rl_unit_pressure(u) * rl_unit_volume(u);
}
static inline double rl_unit_force(const rl_units *u) {
    return rl_unit_energy(u) / u->length;
}
static inline double rl_unit_tension(const rl_units *u) {
    return rl_unit_force(u) / u->length;
}

#endif
