#include "simulation/step.h"

#include "plasma/eddies.h"
#include "simulation/averages.h"
#include "simulation/damage_step.h"
#include "simulation/flow_averages.h"
#include "simulation/monitor.h"

enum { FIELD_SAMPLE_INTERVAL = 64, FIELD_SAMPLES_A_TALLY = 2 };

static void charge(rl_simulation *s, rl_phase phase, double *since) {
    const double now = rl_now();
    s->seconds[phase] += now - *since;
    *since = now;
}

static int64_t sample_interval(const rl_simulation *s) {
    const int64_t move = (int64_t)s->plan.choices.move_every;
    return FIELD_SAMPLE_INTERVAL / move * move;
}

static rl_status complete_plasma_step(rl_simulation *s) {
    /* Of the mean speed: about what turbulence in a pipe has near its wall. */
    const double stirring = 0.1;
    const rl_plan *plan = &s->plan;
    if (s->openings) {
        rl_openings_step(s->openings);
        rl_inlet_eddies_step(&s->inlet_eddies, s->openings);
    }
    if (s->bodies)
        RL_TRY(rl_bodies_step(s->bodies));
    if (s->clock.step == plan->schedule.stir_at) {
        rl_eddies eddies;
        rl_eddies_draw(&plan->grid, plan->forecast.width / plan->grid.spacing, 0, &eddies);
        rl_eddies_stir(&eddies,
                       stirring * plan->forecast.peak_speed / 2 / rl_unit_speed(&plan->units),
                       s->plasma);
    }
    return RL_OK;
}

static double flux_correction(const rl_simulation *s) {
    const bool needed = s->bodies && !s->openings && s->plan.forecast.flow_rate != 0;
    return needed ? rl_bodies_flux_correction(s->bodies) : 0;
}

/* With cells, the velocity is kept only when they move, and is gone once they are coupled. */
static rl_status step(rl_simulation *s, int64_t target, double *since) {
    const int64_t step = ++s->clock.step;
    const bool move_cells = s->suspension && rl_suspension_is_due(s->suspension, step);
    const bool deform = s->damage && step % s->damage->options.interval == 0 &&
                        step > s->plan.schedule.damage_start;
    const bool sample = s->suspension && step % sample_interval(s) == 0 && step > s->averages.from;

    rl_simulation_follow_course(s);
    const rl_keeping read = step == target ? RL_KEEP_TALLY : rl_drive_needs(step);
    const double correction = read == RL_KEEP_TALLY ? flux_correction(s) : 0;
    rl_plasma_step(s->plasma, move_cells || deform ? RL_KEEP_VELOCITY : read);
    s->plasma->tally.flux += correction;
    RL_TRY(complete_plasma_step(s));
    if (s->throughflow)
        rl_throughflow_step(s->throughflow);
    s->steps_timed++;
    charge(s, RL_PLASMA, since);
    if (sample) {
        rl_suspension_show_volume(s->suspension);
        rl_averages_add_fields(s);
        charge(s, RL_ANALYSIS, since);
    }
    if (deform) {
        rl_damage_sample_flow(s);
        charge(s, RL_DAMAGE, since);
    }
    if (move_cells) {
        rl_suspension_drift(s->suspension);
        RL_TRY(s->throughflow ? rl_throughflow_exchange(s->throughflow)
                              : rl_hematocrit_control_step(&s->hematocrit_control, s->suspension));
        if (s->throughflow && s->damage)
            RL_TRY(rl_cells_note_departures(s->throughflow, s->plan.packing.count, step,
                                            &s->departed_cells));
        RL_TRY(rl_suspension_couple(s->suspension));
        RL_TRY(rl_simulation_follow_cells(s));
        charge(s, RL_CELLS, since);
    }
    if (sample && step / sample_interval(s) % FIELD_SAMPLES_A_TALLY == 0) {
        const rl_scene scene = rl_simulation_scene(s);
        rl_cell_tally_add(&scene, &s->averages.blood.cells);
        charge(s, RL_ANALYSIS, since);
    }
    if (deform) {
        RL_TRY(rl_damage_step(s));
        charge(s, RL_DAMAGE, since);
    }

    if (s->flow_means.count > 0) {
        rl_flow_averages_sample(s);
        charge(s, RL_ANALYSIS, since);
    }
    if (step % RL_CONTROL_INTERVAL == 0) {
        if (s->bodies)
            rl_bodies_read(s->bodies, RL_CONTROL_INTERVAL);
        RL_TRY(rl_plasma_buffer_status(s->plasma));
        RL_TRY(rl_monitor_read(s));
        rl_drive_control(&s->drive, s->plasma);
        RL_TRY(rl_monitor_record(s, RL_CONTROL_INTERVAL));
        charge(s, RL_ANALYSIS, since);
    }
    return RL_OK;
}

/* In a steady flow only the damage field changes, and it may stride as far as the flow carries it.
 */
static rl_status frozen_step(rl_simulation *s, int64_t target, double *since) {
    const int64_t stride = rl_frozen_stride(s), start = s->clock.step;
    const int64_t next = (start / stride + 1) * stride;
    const double begun = *since;
    s->clock.step = next < target ? next : target;
    RL_TRY(rl_damage_step(s));
    charge(s, RL_DAMAGE, since);
    RL_TRY(rl_monitor_record(s, s->clock.step - start));
    charge(s, RL_ANALYSIS, since);
    s->frozen_seconds += *since - begun;
    return RL_OK;
}

rl_status rl_simulation_advance(rl_simulation *s, int64_t target) {
    const int64_t steady = s->clock.steady, plasma_steps = s->plasma->state.steps;
    double since = rl_now();
    while (s->clock.step < target && s->clock.steady == steady) {
        const rl_status status =
            s->clock.frozen ? frozen_step(s, target, &since) : step(s, target, &since);
        if (status != RL_OK)
            return status == RL_DIVERGED ? rl_monitor_explain(s) : status;
    }
    const bool unread =
        s->plasma->state.steps > plasma_steps && s->plasma->state.steps % RL_CONTROL_INTERVAL != 0;
    return unread && rl_monitor_read(s) != RL_OK ? rl_monitor_explain(s) : RL_OK;
}
