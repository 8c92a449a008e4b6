/* The load on blood whose viscosity is not that of the laws. Lattice units.
 *
 * The laws were fitted to whole blood against its bulk stress. So the load is the velocity gradient
 * that such blood would have under the stress that is here: its strain rate is stress / (2
 * viscosity), and its spin is scaled alike, so that simple shear stays simple shear. */
#ifndef RL_DAMAGE_LOAD_H
#define RL_DAMAGE_LOAD_H

#include "damage/damage_field.h"
#include "plasma/stress.h"
#include "suspension/suspension.h"

enum { RL_GRADIENT_COMPONENTS = 9 };

/* In a fluid without cells. */
rl_gradient_source rl_load_of_continuum;

/* Reads the field `tabulated`. */
rl_gradient_source rl_tabulated_gradient;

/* Blends the present stress of the plasma, with the viscosity of the cells, and that of the cells'
 * contacts into the mean, as one of so many samples. The cells must have loaded the plasma.
 * Collective. */
void rl_load_sense_stress(rl_damage *damage, rl_suspension *suspension, double samples);

/* Tabulates the load among cells, from that mean and the ambient velocity. Collective. */
void rl_load_tabulate(const rl_damage *damage);

#endif
