#include "plasma/inlet_eddies.h"

#include "plasma/opening_rules.h"

enum { WEIGHTS = 2 * RL_EDDY_WAVES };

/* The net flow is summed in fixed point, to be the same on any number of ranks. */
static const double SUM_UNIT = 0x1p-44;

static void weigh_link(const rl_openings *openings, const rl_eddying_inlet *inlet,
                       const rl_eddies *eddies, size_t l) {
    const rl_opening *o = &openings->each[inlet->opening];
    const rl_open_link *link = &o->links.items[l];
    const rl_run *run = &openings->plasma->lattice->runs.items[link->run];
    const rl_vec3 c = rl_direction(link->direction),
                  middle = rl_add_scaled(rl_vec(run->x + link->offset, run->y, run->z), 0.5, c);
    const double speed = o->is_plug ? 1 / o->section
                                    : rl_min(fabsf(o->developed[l].speed), 1 / o->section),
                 size = -6 * rl_weight(link->direction) * speed *
                        openings->options.conditions[inlet->opening].fluctuations;
    for (size_t w = 0; w < RL_EDDY_WAVES; w++) {
        const double angle = rl_dot(eddies->waves[w].number, middle) + eddies->waves[w].phase,
                     inflow = size * rl_dot(c, eddies->waves[w].amplitude);
        inlet->weights[l][2 * w] = (float)(inflow * sin(angle));
        inlet->weights[l][2 * w + 1] = (float)(-inflow * cos(angle));
    }
}

static void weigh(const rl_openings *openings, rl_eddying_inlet *inlet) {
    const rl_lattice *lattice = openings->plasma->lattice;
    const rl_opening *o = &openings->each[inlet->opening];
    const double speed = fabs(openings->options.conditions[inlet->opening].expected_flow) /
                         (rl_unit_flow(&openings->options.units) * o->section);
    const rl_vec3 carried = rl_scale(copysign(speed, rl_dot(o->axis, o->inward)), o->axis);
    rl_eddies eddies;
    rl_eddies_draw(&lattice->grid, sqrt(o->section), inlet->opening, &eddies);
    for (int w = 0; w < RL_EDDY_WAVES; w++)
        inlet->frequencies[w] = rl_dot(eddies.waves[w].number, carried);
    int64_t net[WEIGHTS] = {0};
    for (size_t l = 0; l < o->links.count; l++) {
        weigh_link(openings, inlet, &eddies, l);
        for (int n = 0; n < WEIGHTS; n++)
            net[n] += llround(inlet->weights[l][n] / SUM_UNIT);
    }
    MPI_Allreduce(MPI_IN_PLACE, net, WEIGHTS, MPI_INT64_T, MPI_SUM, lattice->comm.mpi);
    for (size_t l = 0; l < o->links.count; l++)
        for (int n = 0; n < WEIGHTS; n++)
            inlet->weights[l][n] -=
                (float)(SUM_UNIT * (double)net[n] * o->weights[l * (size_t)o->modes]);
}

static rl_status add_inlet(const rl_openings *openings, size_t index, rl_inlet_eddies *inlets) {
    RL_TRY(RL_APPEND(*inlets, (rl_eddying_inlet){.opening = index}));
    return RL_NEW(inlets->items[inlets->count - 1].weights, openings->each[index].links.count);
}

rl_status rl_inlet_eddies_create(const rl_openings *openings, rl_inlet_eddies *inlets) {
    for (size_t index = 0; index < openings->count; index++) {
        if (!(openings->options.conditions[index].fluctuations > 0))
            continue;
        RL_TRY(rl_agree(&openings->plasma->lattice->comm, add_inlet(openings, index, inlets)));
        weigh(openings, &inlets->items[inlets->count - 1]);
    }
    return RL_OK;
}

void rl_inlet_eddies_free(rl_inlet_eddies *inlets) {
    for (size_t n = 0; n < inlets->count; n++)
        free(inlets->items[n].weights);
    free(inlets->items);
}

static void add_fluctuations(const rl_openings *openings, const rl_eddying_inlet *inlet) {
    const rl_plasma *plasma = openings->plasma;
    const rl_opening *o = &openings->each[inlet->opening];
    const double step = (double)plasma->state.steps - 0.5,
                 flow = rl_opening_wanted_flow(openings, inlet->opening, step);
    if (flow <= 0 || !rl_opening_has_profile(openings, inlet->opening))
        return;
    double amplitudes[WEIGHTS];
    for (size_t w = 0; w < RL_EDDY_WAVES; w++) {
        amplitudes[2 * w] = flow * cos(inlet->frequencies[w] * step);
        amplitudes[2 * w + 1] = flow * sin(inlet->frequencies[w] * step);
    }
#pragma omp parallel for schedule(static) if (o->links.count > 1000)
    for (size_t l = 0; l < o->links.count; l++) {
        const rl_open_link *link = &o->links.items[l];
        const size_t slot = rl_plasma_slot(plasma, &plasma->lattice->runs.items[link->run],
                                           rl_opposite(link->direction)) +
                            link->offset;
        double cosines = 0, sines = 0;
        for (int n = 0; n < WEIGHTS; n += 2) {
            cosines += amplitudes[n] * inlet->weights[l][n];
            sines += amplitudes[n + 1] * inlet->weights[l][n + 1];
        }
        rl_field_put(&plasma->populations, slot,
                     rl_field_at(&plasma->populations, slot) + cosines + sines);
    }
}

void rl_inlet_eddies_step(const rl_inlet_eddies *inlets, const rl_openings *openings) {
    for (size_t n = 0; n < inlets->count; n++)
        add_fluctuations(openings, &inlets->items[n]);
}
