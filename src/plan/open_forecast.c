#include "plan/open_forecast.h"

#include "plan/shares.h"
#include "plasma/flow_forecast.h"

#include <strings.h>

enum { PHASES = 200, SHARE_ROUNDS = 4 };

/* Over Bernoulli's speed, the most that a jet's contraction adds. */
static const double CONTRACTION = 1.3;

/* Darcy's friction factor is hardly less than this in any vessel, laminar or not. */
static const double LEAST_FRICTION = 0.03;

/* A vessel that slows the flow regains pressure, which is a negative loss. At this the flow is
 * twice the creeping one, and beyond it there is no steady flow at all. */
static const double MOST_REGAIN = -0.25;

/* How well the shares' flow is found; and the least flow that tells which way it passes an opening,
 * as a share of that at the peak speed. */
static const double SHARE_TOLERANCE = 1e-3, LEAST_FLOW = 1e-3;

/* A guess at the speed in a pump's inlet, over that of its fastest body. */
static const double PUMPED_SPEED = 0.1;

/* Of an opening's peak flow. */
static const double NO_MEAN_FLOW = 0.01;

/* The moment of the cycle with the most flow, or else with the widest spread of pressures. */
static double busiest_time(const rl_plan *plan) {
    double best_time = 0, most_flow = 0, widest = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        double flow = 0, low = HUGE_VAL, high = -HUGE_VAL;
        for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count;
             c++) {
            const double value = rl_waveform_at(&c->signal, plan->period * phase / PHASES);
            flow += c->sets_flow ? fabs(value) : 0;
            low = c->sets_flow ? low : rl_min(value, low);
            high = c->sets_flow ? high : rl_max(value, high);
        }
        if (flow > most_flow || (flow == most_flow && high - low > widest)) {
            best_time = plan->period * phase / PHASES;
            most_flow = flow;
            widest = high - low;
        }
    }
    return best_time;
}

static double section_of(const rl_plan *plan, size_t o) {
    return rl_cap_section(&plan->geometry->openings.items[o]);
}

/* As rl_flow_forecast_solve. The flow that shares take from inlets with a pressure is found by the
 * secant rule. */
static rl_status solve(const rl_plan *plan, rl_flow_forecast *model, double *values,
                       rl_flow_forecast_result *result) {
    const size_t count = plan->opening_count;
    RL_SCOPED double *signals = NULL;
    RL_TRY(RL_NEW(signals, count));
    double shares = 0, guess = 0, last_guess = 0, last_miss = 0;
    for (size_t o = 0; o < count; o++) {
        signals[o] = values[o];
        shares += plan->conditions[o].share;
    }
    for (int round = 0; round < (shares > 0 ? SHARE_ROUNDS : 1); round++) {
        for (size_t o = 0; o < count; o++)
            values[o] = signals[o] - plan->conditions[o].share * guess;
        RL_TRY(rl_flow_forecast_solve(model, plan->settings.fluid.viscosity, values, result));
        double miss = -guess;
        for (size_t o = 0; o < count; o++)
            miss += plan->conditions[o].sets_flow ? 0 : rl_max(values[o], 0);
        if (fabs(miss) <= SHARE_TOLERANCE * guess || miss == last_miss)
            break;
        const double next =
            round == 0 ? miss : guess - miss * (guess - last_guess) / (miss - last_miss);
        last_guess = guess;
        last_miss = miss;
        guess = rl_max(next, 0);
    }
    return RL_OK;
}

/* The part s of a creeping flow that a difference of static pressure drives once inertia counts. It
 * pays for friction, for the speed gained from inlet to outlet, and for Borda and Carnot's loss
 * after a throat; the last two go with s^2. In a straight tube they are zero, and the speed may be
 * far above Bernoulli's. */
static double part_with_inertia(const rl_plan *plan, const double *flows,
                                const rl_flow_forecast_result *creeping, double difference) {
    double entering = 0, leaving = 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        entering = rl_max(flows[o] / section_of(plan, o), entering);
        leaving = rl_max(-flows[o] / section_of(plan, o), leaving);
    }
    const double throat = rl_max(creeping->peak_speed / 2, leaving),
                 head = 2 * difference / plan->settings.fluid.density;
    const double loss =
        rl_max((rl_square(throat - leaving) + rl_square(leaving) - rl_square(entering)) / head,
               MOST_REGAIN);
    const double turbulent = LEAST_FRICTION * creeping->length / (2 * creeping->largest_radius) *
                             rl_square(rl_min(entering, leaving)) / head;
    return rl_min(2 / (1 + sqrt(1 + 4 * loss)), 1 / sqrt(rl_max(loss, 0) + turbulent));
}

/* The part of the pressures' spread that moves the fluid, which cannot follow a quick pulse. */
static double part_followed(const rl_plan *plan, double radius, double difference) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (const rl_condition *c = plan->conditions; c < plan->conditions + plan->opening_count;
         c++) {
        low = c->sets_flow ? low : rl_min(c->signal.mean, low);
        high = c->sets_flow ? high : rl_max(c->signal.mean, high);
    }
    const double steady = rl_min((high - low) / difference, 1);
    const double lag =
        plan->period > 0 ? 2 * M_PI / plan->period / rl_plan_viscous_rate(plan, radius) : 0;
    return steady + (1 - steady) / hypot(1, lag);
}

/* Creeping flow overstates what a difference of pressure drives once inertia counts. Bernoulli's
 * speed stands in, or more where the vessel is so plain that it loses less. With a body in it, it
 * is not plain. */
static rl_status forecast_peak(rl_plan *plan, rl_flow_forecast *model, double *values,
                               rl_flow_forecast_result *result) {
    const double time = busiest_time(plan);
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t o = 0; o < plan->opening_count; o++) {
        const double value = rl_waveform_at(&plan->conditions[o].signal, time);
        values[o] = plan->conditions[o].sets_flow ? value : 0;
        low = plan->conditions[o].sets_flow ? low : rl_min(value, low);
        high = plan->conditions[o].sets_flow ? high : rl_max(value, high);
    }
    RL_TRY(solve(plan, model, values, result));
    if (!(high > low))
        return RL_OK;
    const double bound =
        result->peak_speed + CONTRACTION * sqrt(2 * (high - low) / plan->settings.fluid.density);
    for (size_t o = 0; o < plan->opening_count; o++)
        values[o] = rl_waveform_at(&plan->conditions[o].signal, time);
    RL_TRY(solve(plan, model, values, result));
    double part = rl_min(bound / result->peak_speed, 1);
    if (plan->bodies.count == 0) {
        const double steady = part_with_inertia(plan, values, result, high - low),
                     followed = part_followed(plan, result->largest_radius, high - low);
        part = rl_max(part, rl_min(steady, followed * rl_max(steady, 1)));
    }
    result->peak_speed *= part;
    for (size_t o = 0; o < plan->opening_count; o++)
        values[o] *= plan->conditions[o].sets_flow && plan->conditions[o].share == 0 ? 1 : part;
    return RL_OK;
}

static rl_status forecast_with(rl_plan *plan, rl_flow_forecast *model) {
    RL_SCOPED double *flows = NULL;
    RL_TRY(RL_NEW(flows, plan->opening_count));
    rl_flow_forecast_result result;
    RL_TRY(forecast_peak(plan, model, flows, &result));
    rl_forecast *f = &plan->forecast;
    *f = (rl_forecast){
        .peak_speed = result.peak_speed,
        .shear_rate = result.peak_speed > 0 ? 2 * result.peak_speed / result.radius_at_peak : 0,
        .speed_times_width = result.peak_speed * result.radius_at_peak,
        .width = 2 * result.largest_radius,
        .length = result.length};
    for (size_t o = 0; o < plan->opening_count; o++) {
        const double section = section_of(plan, o), speed = fabs(flows[o]) / section;
        f->peak_speed = rl_max(2 * speed, f->peak_speed);
        f->shear_rate = rl_max(4 * speed / sqrt(section / M_PI), f->shear_rate);
        f->speed_times_width = rl_max(2 * speed * sqrt(section / M_PI), f->speed_times_width);
        plan->conditions[o].is_inlet = flows[o] > 0;
        plan->conditions[o].peak_flow = fabs(flows[o]);
        flows[o] = plan->period > 0 ? plan->conditions[o].signal.mean : flows[o];
    }
    if (plan->period > 0)
        RL_TRY(solve(plan, model, flows, &result));
    for (size_t o = 0; o < plan->opening_count; o++) {
        plan->conditions[o].expected_flow = flows[o];
        if (fabs(flows[o]) > LEAST_FLOW * f->peak_speed * section_of(plan, o))
            plan->conditions[o].is_inlet = flows[o] > 0;
        f->flow_rate += rl_max(flows[o], 0);
    }
    return RL_OK;
}

/* Pressures alone do not tell which way a pump sends the flow. */
static void assign_roles(rl_plan *plan) {
    bool pressures_only = true;
    for (size_t o = 0; o < plan->opening_count; o++)
        pressures_only = pressures_only && !plan->conditions[o].sets_flow;
    const bool pumped = plan->body_speed > 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        rl_condition *c = &plan->conditions[o];
        const int role = rl_plan_opening_entry(plan, o)->role;
        if (role >= 0)
            c->is_inlet = role == RL_ROLE_INLET;
        else if (pumped && (pressures_only || plan->forecast.flow_rate == 0))
            c->is_inlet = o == 0;
        c->is_developed = c->is_inlet && !c->sets_flow && plan->bodies.count == 0;
        if (pumped && pressures_only && c->is_inlet)
            plan->forecast.flow_rate = PUMPED_SPEED * plan->body_speed * section_of(plan, o);
    }
}

/* The role that is given, or else the one that the name says; or -1. */
static int stated_role(const rl_opening_settings *entry) {
    const char *name = entry->name.text;
    if (entry->role >= 0)
        return entry->role;
    if (strcasecmp(name, "in") == 0 || strcasestr(name, "inlet") || strcasestr(name, "inflow"))
        return RL_ROLE_INLET;
    if (strcasecmp(name, "out") == 0 || strcasestr(name, "outlet") || strcasestr(name, "outflow"))
        return RL_ROLE_OUTLET;
    return -1;
}

/* Some programs count a flow into the vessel as negative. */
static void note_reversed_flows(rl_plan *plan) {
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_condition *c = &plan->conditions[o];
        const rl_opening_settings *entry = rl_plan_opening_entry(plan, o);
        const bool enters = c->expected_flow > 0;
        if (fabs(c->expected_flow) <= NO_MEAN_FLOW * c->peak_flow ||
            (plan->body_speed > 0 && !c->sets_flow))
            continue;
        if (stated_role(entry) == (enters ? RL_ROLE_OUTLET : RL_ROLE_INLET))
            rl_note(&plan->notes, "the mean flow %s by \"%s\", whose %s is that of an %s%s",
                    enters ? "enters" : "leaves", entry->name.text,
                    entry->role >= 0 ? "role" : "name", enters ? "outlet" : "inlet",
                    c->sets_flow ? ": a flow into the vessel is positive, so change its sign, or "
                                   "give its file `scale: -1`"
                                 : "");
        if (enters && c->compliance > 0 && stated_role(entry) != RL_ROLE_INLET)
            rl_note(&plan->notes,
                    "the mean flow is drawn in through the Windkessel of \"%s\": check the signs "
                    "of the flow rates",
                    entry->name.text);
    }
}

rl_status rl_open_flow_forecast(const rl_document *document, rl_plan *plan) {
    rl_flow_forecast *model = NULL;
    size_t cut_off = 0;
    rl_status status = rl_flow_forecast_create(plan->geometry, plan->conditions, plan->grid.spacing,
                                               &model, &cut_off);
    if (status == RL_BAD_INPUT)
        rl_document_blame(document,
                          rl_path_format("openings.%s", plan->opening_names[cut_off]).text);
    if (status == RL_OK)
        status = forecast_with(plan, model);
    rl_flow_forecast_destroy(model);
    RL_TRY(status);
    assign_roles(plan);
    note_reversed_flows(plan);
    return rl_shares_check(document, plan);
}
