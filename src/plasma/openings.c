#include "plasma/openings.h"

/* Conditions are updated after each pair of steps, whose mean hides the lattice's odd-even mode. */
enum { UPDATE_INTERVAL = 2, LINKS_AT_ONCE = 256 };

static const double SUM_UNIT = 0x1p-46, SOUND_SPEED = 0.57735026918962576;

/* Where fluid enters at a pressure, its sideways motion meets a traction of this many times rho
 * u_n, and so does any speed beyond that of a parabola at the opening's peak flow. Above 3/2 that
 * takes out more energy than the inflow brings, since links pass a third as much tangential
 * momentum as normal. Laminar profiles, steady or oscillating, pass untouched. An unresolved flow
 * would keep any profile below that speed, even a hollow one, so it is held to a plug. */
static const double BACKFLOW_DAMPING = 2, PARABOLA = 2.2;

static double unit_flow(const rl_units *u) {
    return rl_unit_volume(u) / u->time;
}

static double ramp_at(const rl_openings *openings, double step) {
    const double t = rl_min(step / openings->options.ramp, 1);
    return t * t * t * (10 + t * (6 * t - 15));
}

/* The slot in which the last step left population q of a node. */
static size_t slot_after_step(const rl_plasma *plasma, const rl_run *run, int offset, int q) {
    const rl_field *f = &plasma->populations;
    return plasma->state.steps % 2 ? rl_field_slot(f, rl_opposite(q), rl_run_start(run) + offset)
                                   : rl_field_slot(f, q, rl_run_neighbour(run, q) + offset);
}

typedef struct {
    double flow, pressure;
} link_sums;

/* Sends `returned` back along a link on which `sent` went out. */
static void answer(const rl_plasma *plasma, const rl_open_link *link, double sent, double returned,
                   link_sums *sums) {
    rl_field_put(&plasma->populations,
                 rl_plasma_slot(plasma, &plasma->lattice->runs.items[link->run],
                                rl_opposite(link->direction)) +
                     link->offset,
                 returned);
    sums->flow += returned - sent;
}

static double sent_along(const rl_plasma *plasma, const rl_open_link *link, int q) {
    return rl_field_at(
        &plasma->populations,
        slot_after_step(plasma, &plasma->lattice->runs.items[link->run], link->offset, q));
}

static bool begins_node(const rl_opening *o, size_t index) {
    const rl_open_link *link = &o->links.items[index];
    return index == 0 || link->run != link[-1].run || link->offset != link[-1].offset;
}

static void add_to_slot(const rl_plasma *plasma, const rl_open_link *link, int q, double amount) {
    const size_t slot =
        rl_plasma_slot(plasma, &plasma->lattice->runs.items[link->run], q) + link->offset;
    rl_field_put(&plasma->populations, slot, rl_field_at(&plasma->populations, slot) + amount);
}

static void damp_outflow(const rl_plasma *plasma, const rl_open_link *link, double sent,
                         double outflow) {
    const int back = rl_opposite(link->direction);
    const double held = RL_RETREAT_DAMPING * outflow / (6 * rl_weight(back)) *
                        (sent - sent_along(plasma, link, back) - outflow);
    add_to_slot(plasma, link, back, -held);
    add_to_slot(plasma, link, 0, held);
}

static link_sums impose_flow(const rl_plasma *plasma, const rl_opening *o, const double *amplitudes,
                             size_t first, size_t end) {
    double along[RL_Q]; /* the even equilibrium's term in velocity, over the square of a link's
                           inflow */
    for (int q = 1; q < RL_Q; q++) {
        const double cosine = rl_dot(rl_direction(q), o->axis);
        along[q] = fabs(cosine) > 0.05 ? rl_plasma_inertia(plasma, q, o->axis) /
                                             (cosine * cosine * 36 * rl_weight(q))
                                       : 0;
    }
    link_sums sums = {0};
    for (size_t l = first; l < end; l++) {
        const rl_open_link *link = &o->links.items[l];
        double inflow = 0;
        for (int m = 0; m < o->modes; m++)
            inflow += amplitudes[m] * o->weights[l * (size_t)o->modes + (size_t)m];
        const double sent = sent_along(plasma, link, link->direction);
        answer(plasma, link, sent, sent + inflow, &sums);
        if (inflow < 0 && plasma->options.smagorinsky > 0)
            damp_outflow(plasma, link, sent, -inflow);
        sums.pressure += (sent + inflow / 2 - along[link->direction] * inflow * inflow) / 3;
    }
    return sums;
}

/* Anti-bounce-back (Ginzburg et al. 2008), with the shear stress of developed flow, so that such a
 * flow passes undisturbed. */
static link_sums impose_pressure(const rl_openings *openings, size_t index, size_t first,
                                 size_t end) {
    const rl_opening *o = &openings->each[index];
    const rl_opening_state *state = &openings->state[index];
    const rl_plasma *plasma = openings->plasma;
    const double peak_flow = openings->options.conditions[index].peak_flow /
                             unit_flow(&openings->options.units),
                 fastest = (plasma->options.unresolved
                                ? fabs(state->flow)
                                : PARABOLA * rl_max(peak_flow, fabs(state->flow))) /
                           o->section;
    link_sums sums = {0};
    rl_vec3 u = {{0}};
    for (size_t l = first; l < end; l++) {
        const rl_open_link *link = &o->links.items[l];
        if (begins_node(o, l)) {
            u = rl_vec(0, 0, 0);
#pragma GCC unroll 9
            for (int q = 1; q < RL_Q; q += 2)
                u = rl_add_scaled(u, sent_along(plasma, link, q) - sent_along(plasma, link, q + 1),
                                  rl_direction(q));
        }
        const rl_vec3 c = rl_direction(link->direction);
        const double change = state->flow * o->weights[l];
        const rl_vec3 middle = rl_add_scaled(u, change / 2, o->axis),
                      departure = rl_add_scaled(u, -rl_min(rl_dot(u, o->axis), fastest), o->axis);
        const double even =
            3 * state->pressure + rl_plasma_inertia(plasma, link->direction, middle);
        const double viscous = -9 * openings->options.viscosity * rl_dot(c, o->axis) * change;
        const double damping =
            3 * BACKFLOW_DAMPING * rl_max(rl_dot(u, o->inward), 0) * rl_dot(c, departure);
        const double sent = sent_along(plasma, link, link->direction);
        answer(plasma, link, sent,
               2 * rl_weight(link->direction) * (even + viscous + damping) - sent, &sums);
    }
    return sums;
}

/* The populations that come back will be there at the end of the step, but crossed in its middle.
 */
static void find_amplitudes(const rl_openings *openings, size_t index, double *amplitudes) {
    const rl_waveform *signal = &openings->options.conditions[index].signal;
    const rl_opening *o = &openings->each[index];
    const double step = (double)openings->plasma->state.steps - 0.5,
                 time = step * openings->options.units.time;
    const double scale = ramp_at(openings, step) / unit_flow(&openings->options.units);
    amplitudes[0] = scale * rl_waveform_at(signal, time);
    for (int m = 1; m < o->modes; m += 2) {
        const int k = m / 2 + 1;
        const double complex amplitude =
            scale * o->harmonics[k - 1] * cexp(2 * M_PI * I * k * time / signal->period);
        amplitudes[m] = creal(amplitude);
        amplitudes[m + 1] = -cimag(amplitude);
    }
}

static int64_t fixed(double value) {
    return llround(rl_clamp(value, -256, 256) / SUM_UNIT);
}

/* The first link from `link` on that begins a node, so that no two threads share one. */
static size_t next_node(const rl_opening *o, size_t link) {
    while (link < o->links.count && !begins_node(o, link))
        link++;
    return link < o->links.count ? link : o->links.count;
}

static void impose(rl_openings *openings, size_t index) {
    const rl_opening *o = &openings->each[index];
    const bool sets_flow = openings->options.conditions[index].sets_flow;
    double amplitudes[RL_MOST_MODES];
    if (sets_flow)
        find_amplitudes(openings, index, amplitudes);
    int64_t flow = 0, pressure = 0;
#pragma omp parallel for schedule(static) reduction(+ : flow, pressure) if (o->links.count > 4 * (size_t)LINKS_AT_ONCE)
    for (size_t start = 0; start < o->links.count; start += LINKS_AT_ONCE) {
        const size_t first = next_node(o, start), end = next_node(o, start + LINKS_AT_ONCE);
        const link_sums sums = sets_flow ? impose_flow(openings->plasma, o, amplitudes, first, end)
                                         : impose_pressure(openings, index, first, end);
        flow += fixed(sums.flow);
        pressure += fixed(sums.pressure);
    }
    openings->state[index].sums[0] += flow;
    openings->state[index].sums[1] += pressure;
}

static void measure(rl_openings *openings) {
    const rl_comm *comm = &openings->plasma->lattice->comm;
    for (size_t n = 0; n < 2 * openings->count; n++) {
        openings->sums[n] = openings->state[n / 2].sums[n % 2];
        openings->state[n / 2].sums[n % 2] = 0;
    }
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, openings->sums, 2 * (int)openings->count, MPI_INT64_T, MPI_SUM,
                      comm->mpi);
    for (size_t index = 0; index < openings->count; index++) {
        openings->state[index].flow =
            (double)openings->sums[2 * index] * SUM_UNIT / UPDATE_INTERVAL;
        if (openings->options.conditions[index].sets_flow)
            openings->state[index].pressure = (double)openings->sums[2 * index + 1] * SUM_UNIT /
                                              (UPDATE_INTERVAL * openings->each[index].link_weight);
    }
}

/* Sets `stored` to the pressure behind an opening's first resistance. While the flow ramps up, a
 * compliance is fed what it lacks, so that it does not drain. */
static void charge(rl_openings *openings, size_t index, double ramp) {
    const rl_condition *c = &openings->options.conditions[index];
    const rl_units *u = &openings->options.units;
    rl_opening_state *state = &openings->state[index];
    const double inflow = state->flow * unit_flow(u) + (1 - ramp) * c->expected_flow;
    const double steady =
        rl_waveform_at(&c->signal, (double)openings->plasma->state.steps * u->time) -
        c->distal_resistance * inflow;
    const double share =
        c->compliance > 0
            ? -expm1(-UPDATE_INTERVAL * u->time / (c->distal_resistance * c->compliance))
            : 1;
    state->stored += share * (steady / rl_unit_pressure(u) - state->stored);
}

/* An opening's pressure on the lattice is offset - slope * common. A change of pressure p changes
 * the flow at once by p section / c, and counting on that makes any resistance stable. */
static void respond(const rl_openings *openings, size_t index, double behind, double *offset,
                    double *slope) {
    const rl_units *u = &openings->options.units;
    const rl_opening_state *state = &openings->state[index];
    const double resistance =
        openings->options.conditions[index].resistance * unit_flow(u) / rl_unit_pressure(u);
    const double ratio = resistance * openings->each[index].section / SOUND_SPEED;
    *slope = 1 / (1 + ratio);
    *offset = *slope * (behind - resistance * state->flow + ratio * state->pressure);
}

/* The common pressure is free, since it moves no incompressible fluid. It is chosen so that the
 * mean on the lattice is rho c times the net outflow, which lets sound leave instead of ringing. */
static void update_pressures(rl_openings *openings) {
    const double ramp = ramp_at(openings, (double)openings->plasma->state.steps);
    double wanted = 0, level = 0, sections = 0;
    for (size_t index = 0; index < openings->count; index++) {
        wanted -= SOUND_SPEED * openings->state[index].flow / 2;
        if (openings->options.conditions[index].sets_flow)
            continue;
        charge(openings, index, ramp);
        wanted += openings->each[index].section * openings->state[index].pressure / 2;
        level += openings->each[index].section * openings->state[index].stored;
        sections += openings->each[index].section;
    }
    double offsets = 0, slopes = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t index = 0; index < openings->count; index++) {
            rl_opening_state *state = &openings->state[index];
            const double common = pass == 1 ? (offsets - wanted) / slopes : 0;
            state->common = level / sections + common;
            if (openings->options.conditions[index].sets_flow)
                continue;
            double offset, slope;
            respond(openings, index, ramp * (state->stored - level / sections), &offset, &slope);
            if (pass == 1) {
                state->pressure = offset - slope * common;
            } else {
                offsets += openings->each[index].section * offset;
                slopes += openings->each[index].section * slope;
            }
        }
}

void rl_openings_step(rl_openings *openings) {
    for (size_t index = 0; index < openings->count; index++)
        impose(openings, index);
    if (openings->plasma->state.steps % UPDATE_INTERVAL == 0) {
        measure(openings);
        update_pressures(openings);
    }
}

double rl_opening_flow_rate(const rl_openings *openings, size_t index) {
    return openings->state[index].flow * unit_flow(&openings->options.units);
}

double rl_opening_pressure(const rl_openings *openings, size_t index) {
    return (openings->state[index].pressure + openings->state[index].common) *
           rl_unit_pressure(&openings->options.units);
}
