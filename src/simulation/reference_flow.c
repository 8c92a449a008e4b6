#include "simulation/reference_flow.h"

/* In the flow's slowest decay times. */
enum { SHORTEST_RUN = 4, MOST_WINDOWS = 12 };

/* The relative change of the drive in one of them that counts as none, and that is worth a note. */
static const double STEADY_CHANGE = 1e-4, NOTED_CHANGE = 1e-3;

rl_status rl_reference_flow_measure(rl_simulation *s) {
    const rl_plan *plan = &s->plan;
    if (rl_given(s->plasma_resistance) || plan->packing.count == 0 || plan->opening_count > 0 ||
        plan->bodies.count > 0 || plan->geometry->survey.resistance_is_exact ||
        plan->forecast.flow_rate == 0 ||
        plan->schedule.end < SHORTEST_RUN * plan->schedule.settling)
        return RL_OK;
    rl_plasma_options options = plan->plasma;
    options.coupled = false;
    rl_plasma *plasma;
    RL_TRY(rl_plasma_create(s->lattice, &options, &plasma));
    rl_drive drive = s->drive;
    drive.holds_speed = true;
    double change = HUGE_VAL;
    for (int window = 0; window < MOST_WINDOWS && !(change < STEADY_CHANGE); window++) {
        const double before = drive.force;
        for (int64_t step = 1; step <= plan->schedule.settling; step++) {
            rl_plasma_step(plasma, rl_drive_needs(step));
            if (step % RL_CONTROL_INTERVAL == 0)
                rl_drive_control(&drive, plasma);
        }
        change = fabs(drive.force / before - 1);
    }
    rl_plasma_destroy(plasma);
    s->plasma_resistance = drive.force * rl_unit_pressure_gradient(&plan->units) /
                           (plan->settings.fluid.viscosity * plan->forecast.flow_rate);
    if (!isfinite(change))
        rl_note(&s->plan.notes, "the flow of plasma alone diverged in this vessel, so there is no "
                                "flow.relative_viscosity: try a finer lattice.spacing");
    else if (change > NOTED_CHANGE)
        rl_note(&s->plan.notes,
                "the flow of plasma alone, with which flow.relative_viscosity compares, did not "
                "settle: its pressure gradient still changed by %.2g %% in a decay time, and the "
                "figure is as uncertain",
                100 * change);
    return RL_OK;
}
