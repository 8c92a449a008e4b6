#include "plan/shares.h"

/* Three shares of 33.3 % count as the whole. */
static const double WHOLE_WITHIN = 2e-3;

enum { FEWEST_SAMPLES = 2048 };

static bool is_prescribed_inflow(const rl_plan *plan, size_t o) {
    const rl_condition *c = &plan->conditions[o];
    const int role = rl_plan_opening_entry(plan, o)->role;
    return c->sets_flow && c->share == 0 &&
           (role >= 0 ? role == RL_ROLE_INLET : c->signal.mean > 0);
}

static double prescribed_inflow(const rl_plan *plan, double time) {
    double inflow = 0;
    for (size_t o = 0; o < plan->opening_count; o++)
        if (is_prescribed_inflow(plan, o))
            inflow += rl_waveform_at(&plan->conditions[o].signal, time);
    return inflow;
}

static rl_status follow_inflow(const rl_plan *plan, rl_condition *outlet) {
    rl_waveform *w = &outlet->signal;
    size_t rows = 0;
    for (size_t o = 0; o < plan->opening_count; o++)
        if (is_prescribed_inflow(plan, o)) {
            w->mean -= outlet->share * plan->conditions[o].signal.mean;
            rows += plan->conditions[o].signal.count;
        }
    if (rows == 0)
        return RL_OK;
    w->period = plan->period;
    w->count = FEWEST_SAMPLES + 2 * rows;
    RL_TRY(RL_NEW(w->samples, w->count));
    for (size_t n = 0; n < w->count; n++) {
        const double time = w->period * (double)n / (double)w->count;
        w->samples[n] = (rl_sample){time, -outlet->share * prescribed_inflow(plan, time)};
    }
    return RL_OK;
}

static rl_path share_key(const rl_plan *plan, size_t o) {
    return rl_path_format("openings.%s.share", plan->opening_names[o]);
}

rl_status rl_shares_resolve(const rl_document *document, rl_plan *plan) {
    double total = 0;
    size_t last = 0, pressures = 0, outflows = 0;
    for (size_t o = 0; o < plan->opening_count; o++) {
        const rl_condition *c = &plan->conditions[o];
        total += c->share;
        last = c->share > 0 ? o : last;
        pressures += !c->sets_flow;
        outflows += c->sets_flow && c->share == 0 && !is_prescribed_inflow(plan, o);
    }
    if (total == 0)
        return RL_OK;
    const bool whole = fabs(total - 1) <= WHOLE_WITHIN;
    if (total > 1 && !whole)
        return RL_BAD_KEY(document, share_key(plan, last).text,
                          "the shares add up to %.4g %%: make that 100 %% or less", 100 * total);
    if (whole && pressures + outflows > 0)
        return RL_BAD_KEY(
            document, share_key(plan, last).text,
            "shares that add up to 100 %% go only with inlets that have a flow rate, and no "
            "other opening: give this outlet a pressure in place of its share");
    if (!whole && pressures == 0)
        return RL_BAD_KEY(
            document, share_key(plan, last).text,
            "the shares add up to %.4g %%, and nothing takes the rest: make that 100 %%, or "
            "give an outlet a pressure",
            100 * total);
    if (whole) {
        plan->conditions[last].sets_flow = false;
        plan->conditions[last].share = 0;
        rl_note(&plan->notes,
                "no opening has a pressure, so pressures are given above that of \"%s\"",
                plan->opening_names[last]);
    }
    for (size_t o = 0; o < plan->opening_count; o++)
        if (plan->conditions[o].share > 0)
            RL_TRY(follow_inflow(plan, &plan->conditions[o]));
    return RL_OK;
}

rl_status rl_shares_check(const rl_document *document, const rl_plan *plan) {
    const char *driven = NULL;
    bool has_inlet = false;
    for (size_t o = 0; o < plan->opening_count; o++) {
        has_inlet = has_inlet || plan->conditions[o].is_inlet;
        if (plan->conditions[o].is_inlet && !plan->conditions[o].sets_flow)
            driven = plan->opening_names[o];
    }
    for (size_t o = 0; o < plan->opening_count; o++) {
        if (plan->conditions[o].share > 0 && !has_inlet)
            return RL_BAD_KEY(document, share_key(plan, o).text,
                              "nothing flows in, so there is nothing to share: give an inlet a "
                              "positive flow rate");
        if (plan->conditions[o].share > 0 && driven && plan->period > 0)
            return RL_BAD_KEY(
                document, share_key(plan, o).text,
                "blood enters at the pressure of \"%s\", and a share would lag behind "
                "the pulse there: give that inlet a flow rate, or this outlet a resistance",
                driven);
    }
    return RL_OK;
}
