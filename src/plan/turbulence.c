#include "plan/turbulence.h"

/* Of a duct; and of a turning body, by its radius and the speed of its tip. */
static const double TURBULENT_DUCT = 3000, TURBULENT_ROTOR = 2e4;

bool rl_plan_is_turbulent(const rl_plan *plan) {
    return rl_plan_reynolds(plan) >= (plan->body_speed > 0 ? TURBULENT_ROTOR : TURBULENT_DUCT);
}

double rl_turbulent_speed(const rl_fluid_settings *fluid, double diameter, double gradient) {
    const double blasius = 0.3164;
    return pow(2 * fabs(gradient) * diameter / (blasius * fluid->density) *
                   pow(diameter * fluid->density / fluid->viscosity, 0.25),
               1 / 1.75);
}

/* A pulse keeps its layers laminar far beyond that Reynolds number. */
bool rl_wall_model_suits(const rl_plan *plan) {
    return rl_plan_is_turbulent(plan) && plan->period == 0 && !plan->settings.cells.given &&
           plan->geometry->options.shape != RL_COUETTE;
}

rl_status rl_wall_model_check(const rl_document *document, rl_plan *plan, bool walls_are_resolved) {
    static const char key[] = "lattice.wall_model";
    const rl_settings *s = &plan->settings;
    if (s->lattice.wall_model < 0 && !walls_are_resolved && rl_wall_model_suits(plan) &&
        plan->bodies.count == 0)
        rl_note(&plan->notes,
                "the boundary layers are thinner than a node, so friction may be far off: "
                "set lattice.wall_model to on, or to off to silence this");
    if (!rl_walls_are_modelled(s))
        return RL_OK;
    if (s->cells.given)
        return RL_BAD_KEY(document, key,
                          "this is for turbulent flow, and does not go with cells: remove it");
    if (plan->geometry->options.shape == RL_COUETTE)
        return RL_BAD_KEY(document, key, "sliding walls have no model: remove this");
    if (s->lattice.collision >= 0 && s->lattice.collision != RL_REGULARISED)
        return RL_BAD_KEY(document, key,
                          "this needs the regularised collision: remove lattice.collision");
    if (walls_are_resolved) {
        plan->settings.lattice.wall_model = 0;
        rl_note(&plan->notes, "the lattice resolves the boundary layers, so lattice.wall_model "
                              "gives way to the usual wall");
        return RL_OK;
    }
    if (plan->bodies.count > 0)
        rl_note(&plan->notes,
                "on bodies the wall model is rough: the head of the FDA's pump is up to 55 mmHg "
                "from the measured 60 to 350, and changes by 14 %% on a finer lattice");
    if (plan->bodies.membrane)
        rl_note(&plan->notes,
                "the membrane has no wall model: only the vessel and rigid bodies do");
    if (!rl_plan_is_turbulent(plan))
        rl_note(
            &plan->notes,
            "the wall model takes the flow for turbulent, and at a Reynolds number of %.0f it is "
            "probably not: remove lattice.wall_model",
            rl_plan_reynolds(plan));
    return RL_OK;
}
