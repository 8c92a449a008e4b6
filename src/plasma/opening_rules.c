#include "plasma/opening_rules.h"

enum { LINKS_AT_ONCE = 256, LINKS_AHEAD = 16 };

/* A pressure alone lets fluid in with any profile, and with it energy that can make the run
 * diverge. So where fluid enters at the speed u_n, the opening pulls on it with the traction
 *
 *   -BACKFLOW_DAMPING rho u_n (u - admitted axis).
 *
 * Above 3/2 that takes out more energy than the inflow brings, since links pass a third as much
 * tangential momentum as normal. The speed that is admitted along the axis is:
 *
 * - at an inlet, that of the developed profile, or the lattice's errors would pick one;
 * - in an unresolved flow, at most the mean speed, or even a hollow profile would persist;
 * - otherwise at most PARABOLA times the mean speed of the peak flow. That is a little over a
 *   parabola's 2, so laminar profiles, steady or oscillating, pass untouched. */
static const double BACKFLOW_DAMPING = 2, PARABOLA = 2.2;

/* A link whose cosine with the axis is less carries too little flow to tell the speed by. */
static const double LEAST_COSINE = 0.05;

/* No sum over a batch of links is larger, unless the run is diverging. Then it must not overflow.
 */
static const double LARGEST_SUM = 256;

typedef struct {
    double flow, pressure;
} link_sums;

#define INLINE static inline __attribute__((always_inline))

/* The populations that the last step left. The rules are compiled for each parity of that step, and
 * for single precision apart from the others, so that finding a slot takes no branch. */
typedef struct {
    rl_field f;
    const rl_run *runs;
    bool after_even;
} slots;

/* As rl_plasma_sent_slot and rl_plasma_slot have them. */
INLINE size_t sent_slot(const slots *s, const rl_open_link *link) {
    const int q = link->direction;
    return s->after_even ? rl_field_slot(&s->f, rl_opposite(q), link->node)
                         : rl_field_slot(&s->f, q, link->ahead);
}

INLINE size_t returning_slot(const slots *s, const rl_open_link *link) {
    const int q = link->direction;
    return s->after_even ? rl_field_slot(&s->f, q, link->ahead)
                         : rl_field_slot(&s->f, rl_opposite(q), link->node);
}

/* Of population q of the link's node. */
INLINE size_t slot_of_node(const slots *s, const rl_open_link *link, int q) {
    return s->after_even
               ? rl_field_slot(&s->f, rl_opposite(q), link->node)
               : rl_field_slot(&s->f, q, rl_run_neighbour(&s->runs[link->run], q) + link->offset);
}

/* Sends `returned` back along a link on which `sent` went out. */
INLINE void send_back(const slots *s, const rl_open_link *link, double sent, double returned,
                      link_sums *sums) {
    rl_field_put(&s->f, returning_slot(s, link), returned);
    sums->flow += returned - sent;
}

INLINE void ask_for(const slots *s, size_t slot) {
    __builtin_prefetch((const char *)s->f.data + slot * rl_field_value_size(&s->f));
}

/* An opening that lies across the runs has each population in a line of the cache of its own. This
 * asks for those of a later link, and perhaps of its whole node. */
INLINE void ask_ahead(const slots *s, const rl_opening *o, size_t l, bool node) {
    if (l + 2 * (size_t)LINKS_AHEAD >= o->links.count)
        return;
    const rl_open_link *link = &o->links.items[l + LINKS_AHEAD];
    ask_for(s, sent_slot(s, link));
    ask_for(s, returning_slot(s, link));
    if (!node)
        return;
    __builtin_prefetch(&s->runs[link[LINKS_AHEAD].run]);
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++)
        ask_for(s, slot_of_node(s, link, q));
}

static bool begins_node(const rl_opening *o, size_t index) {
    return index == 0 || o->links.items[index].node != o->links.items[index - 1].node;
}

/* The flows that the steady profile and each mode carry at present. */
typedef struct {
    float steady, modes[RL_SECTION_MODES];
} mixture;

static mixture mixture_of(const rl_opening_state *state, double flow) {
    mixture m = {.steady = (float)flow};
    for (int j = 0; j < RL_SECTION_MODES; j++)
        m.modes[j] = (float)state->excess[j];
    return m;
}

static inline rl_link_profile developed_on(const rl_opening *o, const mixture *m, size_t l) {
    rl_link_profile sum = {.speed = m->steady * o->developed[l].speed,
                           .change = m->steady * o->developed[l].change,
                           .curvature = m->steady * o->developed[l].curvature};
    if (!o->unsteady)
        return sum;
    const rl_link_profile *modes = o->unsteady + l * RL_SECTION_MODES;
#pragma GCC unroll 8
    for (int j = 0; j < RL_SECTION_MODES; j++) {
        sum.speed += m->modes[j] * modes[j].speed;
        sum.change += m->modes[j] * modes[j].change;
        sum.curvature += m->modes[j] * modes[j].curvature;
    }
    return sum;
}

/* The part of the even equilibrium, over its weight, that a profile's curvature adds to the mean of
 * the two populations on a link. */
static double bent_inertia(const rl_opening *o, int q, rl_link_profile profile, double speed) {
    return (2 * o->magic - 0.25) * o->inertia[q] *
           (rl_square(profile.change) + speed * profile.curvature);
}

/* What holds for all the links of an opening in one step. */
typedef struct {
    const rl_openings *openings;
    size_t index;
    bool has_profile;
    double amplitudes[RL_MOST_MODES];
    double weight[RL_Q];
    double per_inflow[RL_Q];       /* with a profile: a link's speed along the axis */
    rl_inertia_form inertia[RL_Q]; /* without */
} imposition;

/* Bounce-back. Anti-bounce-back's relation then tells the pressure. */
INLINE link_sums impose_flow(const imposition *i, const slots *s, size_t first, size_t end) {
    const rl_opening *o = &i->openings->each[i->index];
    const double *amplitudes = i->amplitudes, flow = amplitudes[0];
    const mixture present = mixture_of(&i->openings->state[i->index], flow);
    link_sums sums = {0};
    for (size_t l = first; l < end; l++) {
        const rl_open_link *link = &o->links.items[l];
        const int q = link->direction;
        ask_ahead(s, o, l, false);
        const float *weights = o->weights + l * (size_t)o->modes;
        double cosines = 0, sines = 0;
        for (int m = 1; m < o->modes; m += 2) {
            cosines += amplitudes[m] * weights[m];
            sines += amplitudes[m + 1] * weights[m + 1];
        }
        const double inflow = flow * weights[0] + cosines + sines;
        const double sent = rl_field_at(&s->f, sent_slot(s, link));
        const rl_link_profile profile =
            o->is_plug ? (rl_link_profile){0} : developed_on(o, &present, l);
        const double speed = i->per_inflow[q] * inflow - (o->magic - 1.0 / 8) * profile.curvature;
        const double returned =
            sent + inflow + (o->is_plug ? 0 : flow * flow * o->inertial_inflows[l]);
        const double even = o->inertia[q] * speed * speed + bent_inertia(o, q, profile, speed);
        send_back(s, link, sent, returned, &sums);
        sums.pressure += (sent + returned) / 2 - i->weight[q] * even;
    }
    sums.pressure /= 3;
    return sums;
}

INLINE rl_vec3 velocity_sent(const slots *s, const rl_open_link *link) {
    rl_vec3 u = {{0}};
#pragma GCC unroll 9
    for (int q = 1; q < RL_Q; q += 2) {
        const double difference = rl_field_at(&s->f, slot_of_node(s, link, q)) -
                                  rl_field_at(&s->f, slot_of_node(s, link, q + 1));
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            if (rl_c[q][k] != 0)
                u.at[k] += rl_c[q][k] * difference;
    }
    return u;
}

/* Anti-bounce-back (Ginzburg et al. 2008), with the shear stress and the curvature of developed
 * flow, so that such a flow passes undisturbed. */
INLINE link_sums impose_pressure(const imposition *i, const slots *s, size_t first, size_t end) {
    const rl_openings *openings = i->openings;
    const size_t index = i->index;
    const rl_opening *o = &openings->each[index];
    const rl_condition *condition = &openings->options.conditions[index];
    const rl_opening_state *state = &openings->state[index];
    const rl_plasma *plasma = openings->plasma;
    const double peak_flow = condition->peak_flow / rl_unit_flow(&openings->options.units),
                 fastest = (plasma->options.unresolved
                                ? fabs(state->flow)
                                : PARABOLA * rl_max(peak_flow, fabs(state->flow))) /
                           o->section;
    const mixture present = mixture_of(state, state->flow);
    link_sums sums = {0};
    rl_vec3 u = {{0}};
    double speed = 0, backflow = 0;
    for (size_t l = first; l < end; l++) {
        const rl_open_link *link = &o->links.items[l];
        const bool begins = begins_node(o, l);
        ask_ahead(s, o, l, begins);
        if (begins) {
            u = velocity_sent(s, link);
            speed = rl_dot(u, o->axis);
            backflow = 3 * BACKFLOW_DAMPING * rl_max(rl_dot(u, o->inward), 0);
        }
        const int q = link->direction;
        const rl_vec3 c = i->inertia[q].direction;
        const rl_link_profile profile = developed_on(o, &present, l);
        /* A modelled wall leaves the profile flat. */
        const double change = plasma->options.wall_model ? 0 : profile.change;
        const double admitted = condition->is_developed ? profile.speed : rl_min(speed, fastest);
        const rl_vec3 middle = rl_add_scaled(u, change / 2, o->axis),
                      departure = rl_add_scaled(u, -admitted, o->axis);
        const double even = 3 * (state->pressure - state->traction) +
                            rl_inertia_at(&i->inertia[q], middle) +
                            (plasma->options.unresolved ? 0 : bent_inertia(o, q, profile, speed));
        const double viscous = -9 * openings->options.viscosity * rl_dot(c, o->axis) * change;
        const double damping = backflow * rl_dot(c, departure);
        const double sent = rl_field_at(&s->f, sent_slot(s, link));
        send_back(s, link, sent, 2 * i->weight[q] * (even + viscous + damping) - sent, &sums);
        sums.pressure += i->weight[q] * damping;
    }
    sums.pressure = condition->is_developed ? sums.pressure / 3 : 0;
    return sums;
}

double rl_opening_wanted_flow(const rl_openings *openings, size_t index, double step) {
    return rl_openings_ramp(openings, step) / rl_unit_flow(&openings->options.units) *
           rl_waveform_at(&openings->options.conditions[index].signal,
                          step * openings->options.units.time);
}

/* The populations that come back will be there at the end of the step, but crossed in its middle.
 */
static void find_amplitudes(const rl_openings *openings, size_t index, double *amplitudes) {
    const rl_waveform *signal = &openings->options.conditions[index].signal;
    const rl_opening *o = &openings->each[index];
    const double step = (double)openings->plasma->state.steps - 0.5,
                 time = step * openings->options.units.time;
    const double scale = rl_openings_ramp(openings, step) / rl_unit_flow(&openings->options.units);
    amplitudes[0] = rl_opening_wanted_flow(openings, index, step);
    for (int m = 1; m < o->modes; m += 2) {
        const int k = m / 2 + 1;
        const double complex amplitude =
            scale * o->harmonics[k - 1] * cexp(2 * M_PI * I * k * time / signal->period);
        amplitudes[m] = creal(amplitude);
        amplitudes[m + 1] = -cimag(amplitude);
    }
}

static int64_t fixed(double value) {
    return llround(rl_clamp(value, -LARGEST_SUM, LARGEST_SUM) / RL_OPENING_SUM_UNIT);
}

/* The first link from `link` on that begins a node, so that no two threads share one. */
static size_t next_node(const rl_opening *o, size_t link) {
    while (link < o->links.count && !begins_node(o, link))
        link++;
    return link < o->links.count ? link : o->links.count;
}

static void prepare(const rl_openings *openings, size_t index, imposition *i) {
    i->openings = openings;
    i->index = index;
    i->has_profile = rl_opening_has_profile(openings, index);
    if (i->has_profile)
        find_amplitudes(openings, index, i->amplitudes);
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++) {
        const double cosine = rl_dot(rl_direction(q), openings->each[index].axis);
        i->weight[q] = rl_weight(q);
        i->per_inflow[q] = fabs(cosine) > LEAST_COSINE ? -1 / (6 * rl_weight(q) * cosine) : 0;
        i->inertia[q] = rl_plasma_inertia_form(openings->plasma, q);
    }
}

INLINE link_sums impose_as(const imposition *i, rl_precision precision, bool after_even,
                           size_t first, size_t end) {
    const rl_plasma *plasma = i->openings->plasma;
    slots s = {plasma->populations, plasma->lattice->runs.items, after_even};
    s.f.precision = precision;
    return i->has_profile ? impose_flow(i, &s, first, end) : impose_pressure(i, &s, first, end);
}

static link_sums impose_on(const imposition *i, size_t first, size_t end) {
    const rl_plasma *plasma = i->openings->plasma;
    const bool after_even = plasma->state.steps % 2;
    if (plasma->populations.precision != RL_SINGLE)
        return impose_as(i, plasma->populations.precision, after_even, first, end);
    return after_even ? impose_as(i, RL_SINGLE, true, first, end)
                      : impose_as(i, RL_SINGLE, false, first, end);
}

/* A thread's share of one opening. It does not wait for the others. */
static void impose_share(rl_openings *openings, size_t index) {
    const rl_opening *o = &openings->each[index];
    imposition i;
    prepare(openings, index, &i);
    int64_t flow = 0, pressure = 0;
#pragma omp for schedule(static) nowait
    for (size_t start = 0; start < o->links.count; start += LINKS_AT_ONCE) {
        const link_sums sums =
            impose_on(&i, next_node(o, start), next_node(o, start + LINKS_AT_ONCE));
        flow += fixed(sums.flow);
        pressure += fixed(sums.pressure);
    }
#pragma omp atomic
    openings->state[index].sums[0] += flow;
#pragma omp atomic
    openings->state[index].sums[1] += pressure;
}

void rl_openings_impose(rl_openings *openings) {
    size_t links = 0;
    for (size_t index = 0; index < openings->count; index++)
        links += openings->each[index].links.count;
#pragma omp parallel if (links > 4 * (size_t)LINKS_AT_ONCE)
    for (size_t index = 0; index < openings->count; index++)
        if (openings->each[index].links.count > 0)
            impose_share(openings, index);
}
