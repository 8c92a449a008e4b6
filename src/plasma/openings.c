#include "plasma/openings.h"

#include "plasma/opening_rules.h"
#include "plasma/wall_curvature.h"

static const double SOUND_SPEED = 0.57735026918962576; /* sqrt(1/3) */

/* In ramps: the time over which a share follows the flow of inlets that have a pressure. Sound must
 * not pass, or it would ring between them. */
static const double SHARE_LAG = 2;

static void measure(rl_openings *openings) {
    const rl_comm *comm = &openings->plasma->lattice->comm;
    const double diffusion = RL_OPENING_INTERVAL * openings->options.viscosity *
                             rl_square(openings->options.units.length);
    for (size_t n = 0; n < 2 * openings->count; n++) {
        openings->sums[n] = openings->state[n / 2].sums[n % 2];
        openings->state[n / 2].sums[n % 2] = 0;
    }
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, openings->sums, 2 * (int)openings->count, MPI_INT64_T, MPI_SUM,
                      comm->mpi);
    for (size_t index = 0; index < openings->count; index++) {
        const double before = openings->state[index].flow;
        openings->state[index].flow =
            (double)openings->sums[2 * index] * RL_OPENING_SUM_UNIT / RL_OPENING_INTERVAL;
        if (openings->each[index].unsteady)
            rl_section_modes_advance(&openings->each[index].spectrum, diffusion,
                                     openings->state[index].flow - before,
                                     openings->state[index].excess);
        openings->net_inflow += RL_OPENING_INTERVAL * openings->state[index].flow;
        const double mean = (double)openings->sums[2 * index + 1] * RL_OPENING_SUM_UNIT /
                            (RL_OPENING_INTERVAL * openings->each[index].link_weight);
        if (rl_opening_has_profile(openings, index))
            openings->state[index].pressure = mean;
        else
            openings->state[index].traction = mean;
    }
}

/* Sets `stored` to the pressure behind an opening's first resistance. While the flow ramps up, a
 * compliance is fed what it lacks, so that it does not drain. */
static void update_windkessel(rl_openings *openings, size_t index, double ramp) {
    const rl_condition *c = &openings->options.conditions[index];
    const rl_units *u = &openings->options.units;
    rl_opening_state *state = &openings->state[index];
    const double inflow = state->flow * rl_unit_flow(u) + (1 - ramp) * c->expected_flow;
    const double steady =
        rl_waveform_at(&c->signal, (double)openings->plasma->state.steps * u->time) -
        c->distal_resistance * inflow;
    const double share =
        c->compliance > 0
            ? -expm1(-RL_OPENING_INTERVAL * u->time / (c->distal_resistance * c->compliance))
            : 1;
    state->stored += share * (steady / rl_unit_pressure(u) - state->stored);
}

/* An opening's pressure on the lattice is offset - slope * common. A change of pressure p changes
 * the flow at once by p section / c, and counting on that makes any resistance stable. */
static void find_response(const rl_openings *openings, size_t index, double behind, double *offset,
                          double *slope) {
    const rl_units *u = &openings->options.units;
    const rl_opening_state *state = &openings->state[index];
    const double resistance =
        openings->options.conditions[index].resistance * rl_unit_flow(u) / rl_unit_pressure(u);
    const double ratio = resistance * openings->each[index].section / SOUND_SPEED;
    *slope = 1 / (1 + ratio);
    *offset = *slope * (behind - resistance * state->flow + ratio * state->pressure);
}

/* Adding one pressure to all openings moves no incompressible fluid, so that common pressure is
 * free to damp the lattice's sound. A plane wave leaves without an echo if p = rho c u, with u the
 * speed out of the vessel. The common pressure is chosen to make that hold on the whole:
 *
 *   sum(section p) = rho c (net outflow) - RL_OPENING_STIFFNESS sum(section) (c^2 stored / nodes),
 *
 * over the openings that have a pressure. In the last term, `stored` is the net volume that has
 * entered, and the bracket is the pressure that it has built up. Each update goes half the way. */
static void update_pressures(rl_openings *openings) {
    const double ramp = rl_openings_ramp(openings, (double)openings->plasma->state.steps);
    double wanted = 0, level = 0, sections = 0;
    for (size_t index = 0; index < openings->count; index++) {
        wanted -= SOUND_SPEED * openings->state[index].flow / 2;
        if (openings->options.conditions[index].sets_flow)
            continue;
        update_windkessel(openings, index, ramp);
        wanted += openings->each[index].section * openings->state[index].pressure / 2;
        level += openings->each[index].section * openings->state[index].stored;
        sections += openings->each[index].section;
    }
    if (openings->options.stiff)
        wanted -= sections / 2 * RL_OPENING_STIFFNESS * openings->net_inflow /
                  (3 * (double)openings->plasma->lattice->partition.fluid_nodes);
    double offsets = 0, slopes = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t index = 0; index < openings->count; index++) {
            rl_opening_state *state = &openings->state[index];
            const double common = pass == 1 ? (offsets - wanted) / slopes : 0;
            state->common = level / sections + common;
            if (openings->options.conditions[index].sets_flow)
                continue;
            double offset, slope;
            find_response(openings, index, ramp * (state->stored - level / sections), &offset,
                          &slope);
            if (pass == 1) {
                state->pressure = offset - slope * common;
            } else {
                offsets += openings->each[index].section * offset;
                slopes += openings->each[index].section * slope;
            }
        }
}

/* The flow of the inlets that have a pressure. */
static double driven_inflow(const rl_openings *openings) {
    double inflow = 0;
    for (size_t index = 0; index < openings->count; index++) {
        const rl_condition *c = &openings->options.conditions[index];
        inflow += c->is_inlet && !c->sets_flow ? openings->state[index].flow : 0;
    }
    return inflow;
}

/* Gives each opening that draws a flow the pressure that will draw it, by the same response. */
static void steer_outflows(rl_openings *openings) {
    const double inflow = driven_inflow(openings);
    for (size_t index = 0; index < openings->count; index++) {
        const rl_condition *c = &openings->options.conditions[index];
        rl_opening_state *state = &openings->state[index];
        if (!c->sets_flow)
            continue;
        state->stored += RL_OPENING_INTERVAL /
                         (SHARE_LAG * openings->options.ramp + RL_OPENING_INTERVAL) *
                         (c->share * inflow - state->stored);
        const double wanted = rl_opening_wanted_flow(openings, index,
                                                     (double)openings->plasma->state.steps +
                                                         RL_OPENING_INTERVAL / 2.0) -
                              state->stored;
        state->draws = wanted < 0;
        if (wanted < 0)
            state->pressure += SOUND_SPEED * (wanted - state->flow) / openings->each[index].section;
    }
}

static void correct_rim_curvature(const rl_openings *openings) {
    for (size_t index = 0; index < openings->count; index++) {
        const rl_opening *o = &openings->each[index];
        for (const rl_rim_link *link = o->rim.items; link < o->rim.items + o->rim.count; link++)
            rl_field_put(&openings->plasma->walls.correction, (size_t)link->wall_link,
                         openings->state[index].flow * link->curvature);
    }
}

void rl_openings_step(rl_openings *openings) {
    rl_openings_impose(openings);
    if (openings->plasma->state.steps % RL_OPENING_INTERVAL == 0) {
        measure(openings);
        update_pressures(openings);
        steer_outflows(openings);
    }
    if (openings->plasma->state.steps % RL_CURVATURE_INTERVAL == 0)
        correct_rim_curvature(openings);
}

double rl_opening_flow_rate(const rl_openings *openings, size_t index) {
    return openings->state[index].flow * rl_unit_flow(&openings->options.units);
}

double rl_opening_pressure(const rl_openings *openings, size_t index) {
    return (openings->state[index].pressure + openings->state[index].common) *
           rl_unit_pressure(&openings->options.units);
}
