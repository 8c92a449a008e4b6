#include "damage/unresolved.h"

#include "bodies/layers.h"
#include "plasma/wall_layers.h"

/* In friction velocities: the mean shear of a turbulent layer dissipates the wall's stress times
 * this speed (Laadhari 2007). Its eddies dissipate the rest. */
static const double MEAN_SHEARS_PART = 9.13;

/* That of the step: see rl_eddy_tau, and the plasma's `lining`. */
static double effective_viscosity(const rl_damage *d, rl_node node, const rl_mat3 *gradient) {
    const rl_plasma_options *o = &d->plasma->options;
    const rl_mat3 other = rl_transposed(gradient);
    rl_mat3 strain = {0}, cofactors;
    rl_mat3_add_scaled(&strain, 0.5, gradient);
    rl_mat3_add_scaled(&strain, 0.5, &other);
    strain = rl_without_trace(strain);
    const double square = rl_square(rl_mat3_norm(&strain));
    const double subgrid = square > 0 ? rl_square(o->smagorinsky) * 6 * sqrt(3) *
                                            fabs(rl_cofactors(&strain, &cofactors)) / square
                                      : 0;
    const double lining = o->wall_model ? rl_field_get(&d->plasma->lining, 0, node) : 0,
                 mixing =
                     lining < RL_LINED
                         ? rl_lining_excess(lining, rl_norm(rl_field_vector(&d->ambient, node)),
                                            sqrt(2 * square / 9 + RL_NO_FLUX)) /
                               3
                         : 0;
    return rl_max(rl_viscosity_of_tau(o->tau) + subgrid, mixing);
}

/* Adds the simple shear that dissipates as much, in the nodes of a wall, as its layer does. */
static void add_layer(const rl_damage *d, const rl_wall_side *side, const rl_wall_layer *layer,
                      rl_mat3 *gradient) {
    const double speed = rl_norm(layer->slip), stress = layer->friction * speed;
    const double working =
        d->options.turbulence ? speed : rl_min(speed, MEAN_SHEARS_PART * sqrt(stress));
    const double rate =
        sqrt(stress * working /
             (rl_viscosity_of_tau(d->plasma->options.tau) * rl_wall_layer_height(side->normal)));
    for (int k = 0; k < 3 && speed > 0; k++)
        gradient->row[k] =
            rl_add_scaled(gradient->row[k], -rate * layer->slip.at[k] / speed, side->normal);
}

/* Returns false if the node has none. */
static bool shear_of_layers(const rl_damage *d, const rl_run *run, int offset, rl_mat3 *gradient) {
    const rl_node node = rl_run_start(run) + offset;
    if (!d->plasma->options.wall_model || rl_field_get(&d->plasma->lining, 0, node) < RL_LINED ||
        rl_bodies_cover(d->bodies, node))
        return false;
    const rl_vec3 velocity = rl_field_vector(&d->ambient, node);
    rl_wall_side side;
    rl_wall_layer layer;
    *gradient = (rl_mat3){0};
    if (d->bodies && rl_body_layer_at(d->bodies, run, offset, velocity, &side, &layer))
        add_layer(d, &side, &layer, gradient);
    if (rl_wall_layers_side(d->plasma, run, offset, &side)) {
        layer = rl_wall_layer_of(&side, rl_viscosity_of_tau(d->plasma->options.tau), velocity,
                                 rl_vec(0, 0, 0));
        add_layer(d, &side, &layer, gradient);
    }
    return true;
}

void rl_add_unresolved_shear(const rl_damage *d, const rl_run *run, rl_run_gradient *gradient) {
    const double viscosity = rl_viscosity_of_tau(d->plasma->options.tau);
    for (int i = 0; i < run->count; i++) {
        rl_mat3 here;
        double factor = 1;
        for (int k = 0; k < 9; k++)
            here.row[k / 3].at[k % 3] = gradient->of[k / 3][k % 3][i];
        if (!shear_of_layers(d, run, i, &here) && d->options.turbulence)
            factor = sqrt(effective_viscosity(d, rl_run_start(run) + i, &here) / viscosity);
        for (int k = 0; k < 9; k++)
            gradient->of[k / 3][k % 3][i] = factor * here.row[k / 3].at[k % 3];
    }
}
