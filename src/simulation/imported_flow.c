#include "simulation/imported_flow.h"

#include "damage/load.h"

rl_status rl_imported_flow_take(rl_simulation *s) {
    rl_damage *d = s->damage;
    rl_source *source = &s->plan.source;
    RL_TRY(rl_agree(&s->comm, rl_field_create(s->lattice, RL_GRADIENT_COMPONENTS,
                                              d->ambient.precision, &d->tabulated)));
    RL_TRY(rl_mesh_sample(&source->mesh, s->lattice, &s->plan.units, &d->ambient, &d->tabulated,
                          &s->sampling));
    rl_volume_mesh_free(&source->mesh);
    d->gradient = rl_tabulated_gradient;
    rl_damage_take_flow(d);
    s->clock.frozen = 1;
    s->latest.of[RL_FLOW_RATE] = s->plan.forecast.flow_rate;
    s->latest.of[RL_PEAK_SPEED] = source->peak_speed;
    const rl_scene scene = rl_simulation_scene(s);
    rl_opening_averages_read(&scene, s->record.openings);
    return RL_OK;
}
