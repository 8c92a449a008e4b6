#include "plan/gap_plan.h"

#include "base/format.h"

/* In nodes. With two or three layers of nodes, a gap is up to a fifth off in a slow flow. With one,
 * it passes almost nothing of a fast flow; the wall model has its own rule for that. */
static const double WIDEST_SLOW_FILM = 3.25, WIDEST_FAST_FILM = 2.05, WIDEST_MODELLED_FILM = 1.25;

/* In nodes: a narrower gap gets a note, and one may be so much narrower than was found. */
static const double NOTED_GAP = 1.98, UNSEEN = 0.5;

static double cell_thickness(const rl_plan *plan) {
    return 2 * plan->suspension.thinnest;
}

/* No cell stays in a gap that is much narrower than two of them. */
double rl_gap_shear_rate(const rl_plan *plan) {
    double narrowest = HUGE_VAL;
    for (int b = 0; b < plan->bodies.count && plan->settings.cells.given; b++)
        narrowest = rl_min(narrowest, rl_max(plan->gaps[b].narrowest, 2 * cell_thickness(plan)));
    return plan->body_speed / (narrowest * plan->grid.spacing);
}

/* The lattice's fluid is compressible, so the pressure in a squeezed gap lags by an angle. It
 * spreads along the gap with the diffusivity (c width)^2 / (12 viscosity). */
double rl_gap_time_step(const rl_plan *plan) {
    const rl_fluid_settings *fluid = &plan->settings.fluid;
    const double lag = 0.08,
                 viscosity = fluid->viscosity / (fluid->density * plan->choices.inertia_factor);
    double squeezing = 0;
    for (int b = 0; b < plan->bodies.count; b++)
        squeezing = rl_max(squeezing, plan->gaps[b].squeezing);
    return squeezing > 0 ? plan->grid.spacing * M_PI / 6 * sqrt(lag / (viscosity * squeezing))
                         : HUGE_VAL;
}

static void note_gap(rl_plan *plan, int body, double widest_film) {
    const rl_body_gaps *gaps = &plan->gaps[body];
    const char *name = rl_plan_body_name(plan, body);
    if (plan->settings.cells.given && gaps->narrowest < cell_thickness(plan))
        rl_note(&plan->notes,
                "the gap between %s and the wall at %s is narrower than a cell is thick: a cell "
                "that is drawn in may stop the run",
                name, rl_format_place(gaps->place).text);
    if (gaps->narrowest >= NOTED_GAP)
        return;
    const char *outcome = plan->choices.collision == RL_REGULARISED
                              ? "it may pass almost nothing, and its shear is not resolved"
                              : "its flow and shear are not resolved";
    if (gaps->narrowest < widest_film)
        outcome = plan->choices.smagorinsky > 0
                      ? "it is a film, which may pass two fifths too little of so fast a flow"
                      : "it is a film, whose wall shear and damage are seen only in part";
    rl_note(&plan->notes,
            "the gap between %s and the wall is only %.1f nodes at %s, so %s: use a finer "
            "lattice.spacing",
            name, gaps->narrowest, rl_format_place(gaps->place).text, outcome);
}

static double widest_film(const rl_plan *plan) {
    if (rl_walls_are_modelled(&plan->settings))
        return WIDEST_MODELLED_FILM;
    return plan->choices.smagorinsky > 0 ? WIDEST_FAST_FILM : WIDEST_SLOW_FILM;
}

/* In a fast flow, the ends of a film that moves are worse than the lattice. */
rl_status rl_gap_plan_films(const rl_document *document, rl_plan *plan) {
    const int asked = plan->settings.lattice.films;
    const bool barred = plan->bodies.each->motion.frozen || plan->settings.cells.given ||
                        plan->geometry->options.shape == RL_COUETTE,
               unsuited = plan->bodies_move && plan->choices.collision == RL_REGULARISED;
    if (barred && asked > 0)
        return RL_BAD_KEY(
            document, "lattice.films",
            "a film goes with neither a frame nor cells nor sliding plates: remove this");
    if (unsuited && asked > 0)
        rl_note(&plan->notes, "in so fast a flow, lattice.films suits only a gap with no ends, "
                              "such as a journal's: at a blade's tip, torque and mass are far off");
    const double widest = barred || asked == 0 || (unsuited && asked < 0) ? 0 : widest_film(plan);
    for (int b = 0; b < plan->bodies.count; b++) {
        if (plan->gaps[b].may_close || plan->gaps[b].narrowest < widest + UNSEEN)
            plan->bodies.widest_film = widest;
        note_gap(plan, b, widest);
    }
    plan->plasma.films = plan->bodies.widest_film > 0;
    if (plan->bodies.membrane && plan->choices.smagorinsky > 0)
        rl_note(&plan->notes, "in so fast a flow, a membrane that comes within two nodes of the "
                              "wall is not resolved, and a pump's flow may then be off "
                              "severalfold: compare spacings");
    if (plan->choices.time_step > 1.5 * rl_gap_time_step(plan))
        rl_note(&plan->notes,
                "at this time step the fluid in a squeezed gap is compressed, and its force is too "
                "low: use lattice.time_step: %s",
                rl_format_si(rl_gap_time_step(plan), "s").text);
    return RL_OK;
}
