#include "plan/time_step.h"

#include "base/format.h"
#include "plan/compressibility.h"
#include "plan/gap_plan.h"
#include "plan/periodic_forecast.h"
#include "plan/turbulence.h"

/* In nodes a step. */
static const double USUAL_SPEED = 0.1, INACCURATE_SPEED = 0.175, UNSTABLE_SPEED = 0.3;

static const double USUAL_TAU = 1, INACCURATE_TAU = 3, LARGEST_TAU = 20;

/* With twice the step, a tube's viscosity is under 1 % lower, and with four times 2 %. Four of
 * these steps are eight or six of the usual ones, so a move that the flow limits gets no longer. */
static const double TUBES_TAUS[] = {1.5, 1.25};

/* Speed times spacing over viscosity. Beyond these the collision cannot damp what the flow stirs.
 */
static const double GRID_REYNOLDS[RL_COLLISION_COUNT] = {
    [RL_TRT] = 25, [RL_BGK] = 25, [RL_REGULARISED] = 2000};

/* The wall model takes away the steep layers that set that limit. */
static const double MODELLED_GRID_REYNOLDS = 6000;

/* Beyond these the regularised collision is chosen, and then the subgrid model, with this C_s. */
static const double REGULARISE_ABOVE = 8, SUBGRID_ABOVE = 30, SMAGORINSKY = 0.15;

/* Beyond this boundary layers are under a node thick, and a parabola through them would feed jets
 * along the wall. */
static const double THIN_LAYERS_ABOVE = 160;

/* Sound may take this share of a cycle to cross the vessel, and raised inertia may bring
 * Womersley's number to this. */
static const double SOUND_DELAY = 0.025, WOMERSLEY = 0.3;

/* The step is shortened, by this factor at most, until compressibility causes the first error in
 * the pressure drop. The second gets a note. */
static const double MOST_SHORTENING = 3, USUAL_DROP_ERROR = 0.015, NOTED_DROP_ERROR = 0.05;

/* Likewise for the split of a pulse among outlets with a share. */
static const double USUAL_SPLIT_ERROR = 0.0025;

/* The density is raised no further than to these Reynolds numbers. A straight vessel has no
 * convective acceleration, so only its cells feel inertia. */
static const double CELL_REYNOLDS = 0.2, SHAPED_REYNOLDS = 5, STRAIGHT_REYNOLDS = 50;

/* The most that cells may travel, in nodes, and be sheared between two moves. With half as much
 * again, crowded cells pass into each other. */
static const double LONGEST_TRAVEL = 0.4, LARGEST_STRAIN = 0.02;

/* In steps. Cells move after every step, or after an even number up to this. */
enum { LONGEST_MOVE_INTERVAL = 8 };

/* In steps: the most that a case may ask for, and that is chosen unasked; and that in a straight
 * vessel. */
static const double LONGEST_DAMAGE_STEP = 4096, USUAL_DAMAGE_STEP = 128, STRAIGHT_DAMAGE_STEP = 512;

/* Contacts must be followed faithfully down to this rho at least. */
static const double USUAL_COMPRESSION = 0.92;

/* The load on a contact, over the wall's stress on a cell's face between plates, and over the pull
 * of one neighbour. */
static const double PLATES_LOAD = 3, PULLING_NEIGHBOURS = 4;

/* The density is raised as if cells moved every so many steps. */
static const double USUAL_MOVE_INTERVAL = 4;

/* In one step of the damage field, blood travels this share of a node. Among cells it may travel so
 * many of their longest semi-axes, up to a number of nodes. */
static const double DAMAGE_TRAVEL = 0.9, TRAVEL_IN_CELLS = 1.5, FARTHEST_AMONG_CELLS = 6;

/* Along a straight, periodic vessel the mean load does not change, so travel is no limit there. The
 * wall's fluid may be sheared this far, which leaves some thirty samples in that mean. */
static const double STRAIN_IF_STRAIGHT = 0.65;

/* That step is at most this share of the recovery time; and a cycle has at least so many. */
static const double RECOVERY_SHARE = 0.01, DAMAGE_STEPS_A_CYCLE = 100;

/* For a drive that varies. The controller of a held flow lags, by 3 % of the peak with a thousand
 * steps, and by a ninth of that with three times as many. */
static const double STEPS_A_PACE = 1000, HELD_STEPS_A_PACE = 3000;

/* A squeezed gap shortens the step no further than this. */
static const double MOST_STEPS_A_STROKE = 50000;

/* The flow around a blade's tip, over the speed of the tip. */
static const double TIP_FLOW = 1.2;

/* Pressure only seeps along a long, slow vessel, and travels as sound where viscosity is weaker. It
 * settles soonest if the widest section's viscous time is so many steps for each node of the way
 * through. The steady flow of TRT does not depend on tau, which stays above the second. */
static const double QUICKEST_DAMPING = 1.5, LEAST_SETTLING_TAU = 0.51;

/* Advice stays this far within a limit. */
static const double MARGIN = 0.9;

/* The rho at which a contact bears the wall's stress over a cell's face, and its neighbours' pull.
 * Between plates the cells themselves are sheared as fast as the wall's plasma.
 */
static double expected_compression(const rl_plan *plan, double scale) {
    const rl_settings *s = &plan->settings;
    const double face = M_PI * rl_square(plan->suspension.longest * plan->grid.spacing);
    const double load = s->fluid.viscosity * plan->forecast.shear_rate * face *
                            (s->geometry.shape == RL_COUETTE ? PLATES_LOAD : 1) +
                        (s->cells.aggregation ? PULLING_NEIGHBOURS * s->cells.aggregation_energy /
                                                    s->cells.aggregation_range
                                              : 0);
    /* The repulsion 4 energy / rho^12 has the force 48 energy / (scale rho^13). */
    const double rho = pow(48 * s->cells.contact_energy / (scale * load), 1.0 / 13);
    if (!plan->suspension.laws->step_follows_load)
        return USUAL_COMPRESSION;
    return rl_min(rho, USUAL_COMPRESSION);
}

/* The longest step at which contacts stay stable, if cells move every step, at the true density. */
static double contact_time(const rl_plan *plan) {
    const rl_suspension_options *cells = &plan->suspension;
    const double spacing = plan->grid.spacing;
    const double mass = plan->settings.fluid.density *
                        rl_ellipsoid_volume(rl_scale(
                            spacing, rl_vec(cells->thinnest, cells->thinnest, cells->longest)));
    const double stiffness =
        rl_gay_berne_stiffness(plan->settings.cells.contact_energy, 2 * cells->thinnest * spacing,
                               expected_compression(plan, 2 * cells->thinnest * spacing));
    return sqrt(rl_stiffest_contact(mass, 1) / stiffness);
}

static double step_for_tau(const rl_plan *plan, double tau, double inertia_factor) {
    return rl_viscosity_of_tau(tau) * rl_square(plan->grid.spacing) * inertia_factor *
           plan->settings.fluid.density / plan->settings.fluid.viscosity;
}

static double choose_inertia_factor(const rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const rl_forecast *f = &plan->forecast;
    if (rl_given(s->lattice.inertia_factor) || !s->cells.given || f->shear_rate == 0)
        return rl_given_or(s->lattice.inertia_factor, 1);
    const double viscosity = s->fluid.viscosity / s->fluid.density;
    const double true_step = step_for_tau(plan, rl_given_or(s->lattice.tau, USUAL_TAU), 1);
    double factor = CELL_REYNOLDS * viscosity /
                    (f->shear_rate * rl_square(plan->suspension.longest * plan->grid.spacing));
    factor = rl_min(factor,
                    (plan->geometry->survey.straight && plan->bodies.count == 0 ? STRAIGHT_REYNOLDS
                                                                                : SHAPED_REYNOLDS) *
                        viscosity / f->speed_times_width);
    factor = rl_min(factor, rl_given_or(s->lattice.time_step,
                                        USUAL_SPEED * plan->grid.spacing / f->peak_speed) /
                                true_step);
    factor = rl_min(factor,
                    rl_square(contact_time(plan) /
                              (rl_given_or(s->cells.move_every, USUAL_MOVE_INTERVAL) * true_step)));
    factor = rl_min(factor, rl_square(2 * WOMERSLEY / f->width) * viscosity * rl_plan_pace(plan) /
                                (2 * M_PI));
    return true_step > 0 ? rl_max(factor, 1) : 1;
}

static double grid_reynolds_of(const rl_plan *plan) {
    return plan->forecast.peak_speed * plan->grid.spacing * plan->choices.inertia_factor *
           plan->settings.fluid.density / plan->settings.fluid.viscosity;
}

bool rl_plan_is_resolved(const rl_plan *plan) {
    return grid_reynolds_of(plan) <= SUBGRID_ABOVE;
}

bool rl_plan_resolves_walls(const rl_plan *plan) {
    return grid_reynolds_of(plan) <= THIN_LAYERS_ABOVE;
}

static rl_status choose_collision(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    const double reynolds = grid_reynolds_of(plan);
    const bool frame = plan->bodies.each->motion.frozen;
    const bool wanted = frame || rl_walls_are_modelled(s) || s->lattice.subgrid > 0 ||
                        (reynolds > REGULARISE_ABOVE && !s->cells.given);
    rl_collision collision = wanted ? RL_REGULARISED : RL_TRT;
    if (s->lattice.collision >= 0)
        collision = (rl_collision)s->lattice.collision;
    if (frame && collision != RL_REGULARISED)
        return RL_BAD_KEY(document, "lattice.collision",
                          "a rotating frame needs the regularised collision: remove this");
    if (collision == RL_REGULARISED && s->cells.given)
        return RL_BAD_KEY(document,
                          s->lattice.collision >= 0 ? "lattice.collision" : "lattice.subgrid",
                          "this is for arteries, and does not go with cells: remove it");
    if (s->lattice.subgrid > 0 && (collision != RL_REGULARISED || s->lattice.subgrid > 0.5))
        return RL_BAD_KEY(
            document, "lattice.subgrid",
            "this needs the regularised collision, and a constant of at most 0.5: 0.15 is usual");
    plan->choices.collision = collision;
    plan->choices.smagorinsky =
        rl_given_or(s->lattice.subgrid,
                    collision == RL_REGULARISED && reynolds > SUBGRID_ABOVE ? SMAGORINSKY : 0);
    if (plan->choices.smagorinsky > 0 && reynolds > 3 * SUBGRID_ABOVE)
        rl_note(&plan->notes,
                "the Reynolds number of one node is %.0f, so a subgrid model stands in for the "
                "smallest eddies: compare with a finer lattice.spacing",
                reynolds);
    return RL_OK;
}

/* A cycle is a whole number of the controller's intervals. */
static double fit_cycle(const rl_plan *plan, double step) {
    return plan->period / (RL_CONTROL_INTERVAL * ceil(plan->period / (step * RL_CONTROL_INTERVAL)));
}

static double step_for_pulse(const rl_plan *plan, double longest, double compressibility) {
    longest = rl_min(longest, SOUND_DELAY * plan->period * plan->grid.spacing /
                                  (sqrt(3) * plan->forecast.length));
    const double wanted = sqrt(rl_min(USUAL_DROP_ERROR / compressibility,
                                      USUAL_SPLIT_ERROR / rl_compressibility_split_error(plan)));
    return fit_cycle(plan, rl_clamp(wanted, longest / MOST_SHORTENING, longest));
}

static void note_compressibility(rl_plan *plan, double compressibility) {
    const double error = compressibility * rl_square(plan->choices.time_step);
    if (error > NOTED_DROP_ERROR)
        rl_note(
            &plan->notes,
            "the pulse is so sharp for this vessel's length that the lattice's compressibility may "
            "put the pressure drop off by %.0f %% of its peak: smooth the waveform, or use "
            "lattice.time_step: %s",
            100 * error, rl_format_si(sqrt(USUAL_DROP_ERROR / compressibility), "s").text);
}

static rl_status check_stability(const rl_document *document, rl_plan *plan, double usual_step) {
    const rl_settings *s = &plan->settings;
    const double step = plan->choices.time_step, spacing = plan->grid.spacing,
                 factor = plan->choices.inertia_factor;
    const double tau = 0.5 + 0.5 * step / step_for_tau(plan, 1, factor),
                 speed = plan->forecast.peak_speed * step / spacing;
    const double grid_reynolds = grid_reynolds_of(plan),
                 limit = rl_walls_are_modelled(s) ? MODELLED_GRID_REYNOLDS
                                                  : GRID_REYNOLDS[plan->choices.collision];
    if (grid_reynolds > limit)
        return RL_BAD_KEY(document, "lattice.spacing",
                          "the run would be unstable: at a peak speed of %s the Reynolds number of "
                          "one node is %.3g, above %g. "
                          "A spacing of %s would work, or a flow %.3g times slower%s",
                          rl_format_si(plan->forecast.peak_speed, "m/s").text, grid_reynolds, limit,
                          rl_format_si(MARGIN * spacing * limit / grid_reynolds, "m").text,
                          grid_reynolds / (MARGIN * limit),
                          rl_wall_model_suits(plan) && !rl_walls_are_modelled(s) &&
                                  grid_reynolds < MODELLED_GRID_REYNOLDS
                              ? ", or lattice.wall_model: on"
                              : "");

    const char *key = rl_given(s->lattice.tau) ? "lattice.tau" : "lattice.time_step";
    const rl_path advice = rl_path_format(
        "Remove the key, or use time_step: %s, which is tau: %.4f",
        rl_format_si(usual_step, "s").text, 0.5 + 0.5 * usual_step / step_for_tau(plan, 1, factor));
    if (tau <= 0.5 || tau > LARGEST_TAU)
        return RL_BAD_KEY(document, key,
                          "the run would be unstable or meaningless: tau is %.4g, and must be "
                          "above 0.5 and at most %g. %s",
                          tau, LARGEST_TAU, advice.text);
    if (speed > UNSTABLE_SPEED)
        return RL_BAD_KEY(
            document, key,
            "the run would be unstable: the flow would reach Mach %.3g on the lattice. %s",
            speed * sqrt(3), advice.text);
    if (speed > INACCURATE_SPEED || tau > INACCURATE_TAU)
        rl_note(&plan->notes, "%s gives Mach %.2f and tau %.3g, which costs accuracy. %s", key,
                speed * sqrt(3), tau, advice.text);
    return RL_OK;
}

static int choose_move_interval(const rl_plan *plan) {
    const double step = plan->choices.time_step;
    const double longest =
        rl_min(rl_min(LONGEST_TRAVEL * plan->grid.spacing / plan->forecast.peak_speed,
                      LARGEST_STRAIN / plan->forecast.shear_rate),
               contact_time(plan) * sqrt(plan->choices.inertia_factor)) *
        (1 + 1e-9);
    for (int interval = LONGEST_MOVE_INTERVAL; interval > 0; interval -= 2)
        if (longest >= interval * step)
            return interval;
    return 1;
}

/* In steps; zero unless cells flow steadily through a vessel that is the same all along. */
static double straight_damage_interval(const rl_plan *plan) {
    const bool applies = plan->packing.count > 0 && plan->geometry->survey.straight &&
                         plan->opening_count == 0 && plan->bodies.count == 0 &&
                         !rl_course_varies(&plan->course) &&
                         !rl_given(plan->settings.damage.ambient_time);
    return applies
               ? rl_min(STRAIN_IF_STRAIGHT / (plan->forecast.shear_rate * plan->choices.time_step),
                        STRAIGHT_DAMAGE_STEP)
               : 0;
}

/* About one node of travel. Among cells the field sees a mean flow with no detail below a cell's
 * size, so it may travel for most of a cell's length. It is a multiple of the cells' interval,
 * whose velocity it then shares. */
static double choose_damage_interval(const rl_plan *plan) {
    const double travel =
        DAMAGE_TRAVEL *
        (plan->packing.count > 0
             ? rl_clamp(TRAVEL_IN_CELLS * plan->suspension.longest, 1, FARTHEST_AMONG_CELLS)
             : 1);
    const double step = plan->choices.time_step,
                 usual = rl_min(travel * plan->grid.spacing / (plan->forecast.peak_speed * step),
                                USUAL_DAMAGE_STEP);
    double longest =
        rl_min(rl_max(usual, straight_damage_interval(plan)),
               RECOVERY_SHARE / (rl_given_or(plan->settings.damage.f1, RL_RECOVERY_RATE) * step));
    if (plan->bodies_move)
        longest = rl_min(longest, DAMAGE_TRAVEL * plan->grid.spacing /
                                      (plan->body_speed * plan->choices.time_step));
    if (travel > 1 || rl_course_varies(&plan->course))
        longest =
            rl_min(longest, rl_plan_pace(plan) / (DAMAGE_STEPS_A_CYCLE * plan->choices.time_step));
    return plan->choices.move_every * rl_max(floor(longest / plan->choices.move_every), 1);
}

/* The steady solver needs the tank-treading model, and a flow through openings that comes to rest.
 * A run of a given length is taken to be about its transient, unless it has a body. */
static bool suits_steady_solver(const rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    if (plan->opening_count == 0 || plan->period > 0 || s->cells.given ||
        s->damage.morphology != RL_TANK_TREADING)
        return false;
    if (plan->bodies.count > 0)
        return !plan->bodies_move;
    return !rl_given(s->run.steps) && !rl_period_given(s->run.duration);
}

static rl_status choose_damage_steps(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    rl_choices *c = &plan->choices;
    const double every = rl_given_or(c->move_every * ceil(s->damage.every / c->move_every),
                                     choose_damage_interval(plan));
    if (plan->bodies_move && every * c->time_step * plan->body_speed > plan->grid.spacing)
        return RL_BAD_KEY(
            document, "damage.every",
            "a body would move more than a node in one step of the field: remove this");
    if (every > LONGEST_DAMAGE_STEP)
        return RL_BAD_KEY(document, "damage.every",
                          "the field would miss the flow: give at most %g steps",
                          LONGEST_DAMAGE_STEP);
    c->damage_every = (int)every;
    c->steady_damage =
        s->damage.solve >= 0 ? s->damage.solve == RL_SOLVE_STEADY : suits_steady_solver(plan);
    return RL_OK;
}

static void add_bodies(rl_plan *plan) {
    rl_forecast *f = &plan->forecast;
    if (plan->body_speed == 0)
        return;
    plan->period = plan->period > 0 ? plan->period : plan->stroke_period;
    f->peak_speed = rl_norm(rl_vec(f->peak_speed, TIP_FLOW * plan->body_speed, 0));
    f->shear_rate =
        rl_max(f->shear_rate, rl_max(plan->body_speed / plan->body_size, rl_gap_shear_rate(plan)));
    f->speed_times_width = rl_max(f->speed_times_width, plan->body_speed * plan->body_size);
}

static double step_for_course(const rl_plan *plan) {
    if (!rl_course_varies(&plan->course))
        return HUGE_VAL;
    return plan->course.pace / (rl_plan_holds_speed(plan) ? HELD_STEPS_A_PACE : STEPS_A_PACE);
}

/* A Windkessel takes its own time, in seconds. */
static double step_for_settling(const rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    bool applies = plan->opening_count > 0 && plan->period == 0 && plan->bodies.count == 0 &&
                   !s->cells.given && !rl_run_is_timed(s) && plan->choices.collision == RL_TRT;
    for (size_t o = 0; o < plan->opening_count; o++)
        applies = applies && plan->conditions[o].compliance == 0;
    if (!applies)
        return HUGE_VAL;
    const double viscosity =
        rl_square(plan->forecast.width) /
        (RL_TUBE_DECAY * QUICKEST_DAMPING * plan->forecast.length * plan->grid.spacing *
         rl_thickening(&plan->rheology, plan->forecast.shear_rate));
    return step_for_tau(plan, rl_max(0.5 + 3 * viscosity, LEAST_SETTLING_TAU),
                        plan->choices.inertia_factor);
}

/* That is known only of the calibrated cell's suspensions in a steady flow through a tube. A case
 * that counts its length in steps keeps the usual ones. */
static bool suits_tubes_tau(const rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    return rl_given(plan->suspension.kinds[0].fraction) && s->cells.model == RL_CALIBRATED &&
           s->cells.kinds.count == 0 && !s->cells.aggregation && !rl_given(s->cells.move_every) &&
           plan->geometry->options.shape == RL_TUBE && plan->opening_count == 0 &&
           plan->bodies.count == 0 && !rl_course_varies(&plan->course) && !rl_given(s->run.steps);
}

/* The longest that the viscosity, the speed and the cells' contacts allow. */
static double longest_step(const rl_plan *plan) {
    const double factor = plan->choices.inertia_factor;
    double limit = USUAL_SPEED * plan->grid.spacing / plan->forecast.peak_speed;
    if (plan->settings.cells.given) {
        limit = rl_min(limit, contact_time(plan) * sqrt(factor));
        for (size_t n = 0; n < RL_COUNT(TUBES_TAUS) && suits_tubes_tau(plan); n++)
            if (step_for_tau(plan, TUBES_TAUS[n], factor) <= limit)
                return step_for_tau(plan, TUBES_TAUS[n], factor);
    }
    return rl_min(limit, step_for_tau(plan, USUAL_TAU, factor) /
                             rl_thickening(&plan->rheology, plan->forecast.shear_rate));
}

static void note_coarse_course(rl_plan *plan) {
    if (plan->choices.time_step > 2 * step_for_course(plan))
        rl_note(&plan->notes,
                "the flow will not follow %s closely at this time step: use %s or less",
                plan->course.key, rl_format_si(step_for_course(plan), "s").text);
}

rl_status rl_time_step_choose(const rl_document *document, rl_plan *plan) {
    const rl_settings *s = &plan->settings;
    rl_choices *c = &plan->choices;
    if (plan->opening_count == 0)
        plan->forecast = rl_periodic_forecast(plan);
    add_bodies(plan);
    c->inertia_factor = choose_inertia_factor(plan);
    RL_TRY(rl_wall_model_check(document, plan, rl_plan_resolves_walls(plan)));
    RL_TRY(choose_collision(document, plan));
    double usual =
        rl_min(longest_step(plan), rl_min(step_for_course(plan), step_for_settling(plan)));
    const double compressibility = rl_compressibility_error(plan);
    if (plan->period > 0)
        usual = step_for_pulse(plan, usual, compressibility);
    usual =
        rl_min(usual, rl_max(rl_gap_time_step(plan), plan->stroke_period / MOST_STEPS_A_STROKE));
    c->time_step = rl_given(s->lattice.tau) ? step_for_tau(plan, s->lattice.tau, c->inertia_factor)
                                            : rl_given_or(s->lattice.time_step, usual);
    if (plan->stroke_period > 0) /* the mean flow of a pump is small beside that of a part cycle */
        c->time_step = fit_cycle(plan, c->time_step * (1 + 1e-9));
    RL_TRY(check_stability(document, plan, usual));
    note_compressibility(plan, compressibility);
    rl_note_lag_of_plates(plan);
    note_coarse_course(plan);

    c->move_every =
        s->cells.given ? (int)rl_given_or(s->cells.move_every, choose_move_interval(plan)) : 1;
    return choose_damage_steps(document, plan);
}
