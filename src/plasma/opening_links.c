#include "plasma/opening_links.h"

#include "lattice/thin_walls.h"
#include "plasma/section_flow.h"
#include "plasma/wall_curvature.h"

/* Sums over links are taken in fixed point, to be the same on any number of ranks. */
static const double FIXED_ONE = 0x1p50;

/* A harmonic below this share of the largest is not worth a profile of its own. */
static const double LEAST_HARMONIC = 2e-3;

static int by_node(const void *left, const void *right) {
    const rl_open_link *a = left, *b = right;
    if (a->run != b->run)
        return a->run - b->run;
    return a->offset != b->offset ? a->offset - b->offset : a->direction - b->direction;
}

static rl_status list_links(rl_openings *openings) {
    const rl_lattice *lattice = openings->plasma->lattice;
    for (int r = 0; r < (int)lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int s = run->strips; s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            for (int i = 0; i < strip.count; i++)
                RL_TRY(RL_APPEND(openings->each[strip.opening].links,
                                 (rl_open_link){.run = r,
                                                .node = rl_run_start(run) + strip.offset + i,
                                                .ahead = rl_run_neighbour(run, strip.direction) +
                                                         strip.offset + i,
                                                .offset = (uint16_t)(strip.offset + i),
                                                .direction = (uint8_t)strip.direction}));
        }
    }
    for (rl_opening *o = openings->each; o < openings->each + openings->count; o++)
        if (o->links.count > 0)
            qsort(o->links.items, o->links.count, sizeof(rl_open_link), by_node);
    return RL_OK;
}

static rl_vec3 along_link(const rl_lattice *lattice, const rl_open_link *link, double fraction) {
    const rl_run *run = &lattice->runs.items[link->run];
    return rl_grid_position(&lattice->grid,
                            rl_add_scaled(rl_vec(run->x + link->offset, run->y, run->z), fraction,
                                          rl_direction(link->direction)));
}

/* For a unit of flow rate. A developed profile is the same all along the axis. */
static double complex speed_along(const rl_lattice *lattice, const rl_section_flow *profile,
                                  const rl_open_link *link, double fraction) {
    return rl_section_flow_at(profile, along_link(lattice, link, fraction)) *
           rl_square(lattice->grid.spacing);
}

/* From three points within the rim, or else zero. */
static double complex curvature_along(const rl_lattice *lattice, const rl_section_flow *profile,
                                      const rl_open_link *link) {
    for (int shift = 0; shift < 3; shift++) {
        const double first = -shift / 2.0;
        if (rl_section_flow_contains(profile, along_link(lattice, link, first)) &&
            rl_section_flow_contains(profile, along_link(lattice, link, first + 1)))
            return 4 * (speed_along(lattice, profile, link, first) -
                        2 * speed_along(lattice, profile, link, first + 0.5) +
                        speed_along(lattice, profile, link, first + 1));
    }
    return 0;
}

/* Bounce-back is exact for a parabola with this speed at the link's middle. */
static double complex inflow_through(const rl_plasma *plasma, const rl_opening *o,
                                     const rl_section_flow *profile, size_t l) {
    const rl_open_link *link = &o->links.items[l];
    double complex speed = 1 / o->section;
    if (profile)
        speed = speed_along(plasma->lattice, profile, link, 0.5) +
                (o->magic - 1.0 / 8) * curvature_along(plasma->lattice, profile, link);
    return -6 * rl_weight(link->direction) * rl_dot(rl_direction(link->direction), o->axis) * speed;
}

/* Each harmonic is stored as its departure from the steady profile, which carries no net flow. */
static void weigh_mode(const rl_plasma *plasma, rl_opening *o, const rl_section_flow *profile,
                       int harmonic) {
    int64_t sums[2] = {0};
    for (size_t l = 0; l < o->links.count; l++) {
        sums[0] += llround(FIXED_ONE * creal(inflow_through(plasma, o, profile, l)));
        sums[1] += llround(FIXED_ONE * cimag(inflow_through(plasma, o, profile, l)));
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_INT64_T, MPI_SUM, plasma->lattice->comm.mpi);
    for (size_t l = 0; l < o->links.count; l++) {
        const double complex share = FIXED_ONE * inflow_through(plasma, o, profile, l) /
                                     ((double)sums[0] + I * (double)sums[1]);
        float *weights = o->weights + l * (size_t)o->modes;
        if (harmonic == 0) {
            weights[0] = (float)creal(share);
        } else {
            weights[2 * harmonic - 1] = (float)creal(share) - weights[0];
            weights[2 * (size_t)harmonic] = (float)cimag(share);
        }
    }
}

static rl_link_profile profile_on(const rl_lattice *lattice, const rl_section_flow *profile,
                                  const rl_open_link *link) {
    const double here = creal(speed_along(lattice, profile, link, 0));
    return (rl_link_profile){
        .speed = (float)here,
        .change = (float)(2 * (creal(speed_along(lattice, profile, link, 0.5)) - here)),
        .curvature = (float)creal(curvature_along(lattice, profile, link))};
}

static rl_status describe_modes(const rl_lattice *lattice, rl_opening *o,
                                rl_section_flow *profile) {
    RL_SCOPED double *shapes = NULL;
    RL_TRY(RL_NEW(o->unsteady, RL_SECTION_MODES * o->links.count));
    RL_TRY(rl_section_modes_find(profile, &o->spectrum, &shapes));
    for (size_t j = 0; j < RL_SECTION_MODES; j++) {
        rl_section_flow_adopt(profile, shapes + j * (size_t)profile->size * (size_t)profile->size);
        for (size_t l = 0; l < o->links.count; l++)
            o->unsteady[l * RL_SECTION_MODES + j] =
                profile_on(lattice, profile, &o->links.items[l]);
    }
    return RL_OK;
}

/* Bounce-back lacks 2 (tau- - 1/2) times the change of the even equilibrium along a link. What that
 * adds up to is taken off the profile, so that the flow stays the one asked for. */
static void weigh_inertia(const rl_lattice *lattice, rl_opening *o) {
    int64_t sum = 0;
    for (size_t l = 0; l < o->links.count; l++) {
        const rl_link_profile *d = &o->developed[l];
        const int q = o->links.items[l].direction;
        o->inertial_inflows[l] = (float)(2 * o->odd_excess * rl_weight(q) * o->inertia[q] *
                                         d->change * (2 * d->speed + d->change));
        sum += llround(FIXED_ONE * o->inertial_inflows[l]);
    }
    const double total = (double)rl_comm_total(&lattice->comm, sum) / FIXED_ONE;
    for (size_t l = 0; l < o->links.count; l++)
        o->inertial_inflows[l] -= (float)(total * o->weights[l * (size_t)o->modes]);
}

static rl_status list_rim(const rl_plasma *plasma, rl_opening *o) {
    const rl_lattice *lattice = plasma->lattice;
    for (size_t l = 0; l < o->links.count && plasma->options.parabolic_walls; l++) {
        const rl_open_link *link = &o->links.items[l];
        const int back = rl_opposite(link->direction);
        const int wall_link = rl_walls_find_link(
            &plasma->walls, lattice, &lattice->runs.items[link->run], link->offset, back);
        if (wall_link < 0)
            continue;
        const double q =
            rl_wall_fraction_of_slope(rl_field_at(&plasma->walls.slope, (size_t)wall_link));
        const double curvature = rl_dot(rl_direction(back), o->axis) * o->developed[l].curvature;
        RL_TRY(RL_APPEND(
            o->rim,
            (rl_rim_link){wall_link, (float)(rl_wall_curvature_factor(back, q) * q * curvature)}));
    }
    return RL_OK;
}

static int count_harmonics(const rl_condition *condition, rl_opening *o) {
    int count = 0;
    double largest = fabs(condition->signal.mean);
    for (int k = 1; condition->profile == RL_WOMERSLEY && condition->signal.period > 0 &&
                    k <= RL_MOST_HARMONICS;
         k++) {
        o->harmonics[k - 1] = rl_waveform_harmonic(&condition->signal, k);
        largest = rl_max(largest, cabs(o->harmonics[k - 1]));
        count = cabs(o->harmonics[k - 1]) > LEAST_HARMONIC * largest ? k : count;
    }
    return count;
}

static bool has_pulse(const rl_openings *openings) {
    for (size_t index = 0; index < openings->count; index++)
        if (openings->options.conditions[index].signal.period > 0)
            return true;
    return false;
}

static rl_status weigh_links(const rl_openings *openings, size_t index, const rl_cap *cap,
                             rl_section_flow *profile) {
    const rl_lattice *lattice = openings->plasma->lattice;
    const rl_condition *condition = &openings->options.conditions[index];
    const rl_units *u = &openings->options.units;
    rl_opening *o = &openings->each[index];
    const int harmonics = condition->sets_flow ? count_harmonics(condition, o) : 0;
    o->modes = 1 + 2 * harmonics;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(o->weights, o->links.count * (size_t)o->modes)));
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(o->inertial_inflows, o->links.count)));
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(o->developed, o->links.count)));
    RL_TRY(rl_agree(&lattice->comm, rl_section_flow_create(cap, profile)));
    for (int k = 0; k <= harmonics; k++) {
        const double omega = k > 0 ? 2 * M_PI * k / condition->signal.period : 0;
        RL_TRY(rl_agree(
            &lattice->comm,
            rl_section_flow_solve(
                profile, omega * u->time / (openings->options.viscosity * rl_square(u->length)))));
        if (condition->sets_flow)
            weigh_mode(openings->plasma, o, o->is_plug ? NULL : profile, k);
        for (size_t l = 0; k == 0 && l < o->links.count; l++)
            o->developed[l] = profile_on(lattice, profile, &o->links.items[l]);
    }
    weigh_inertia(lattice, o);
    if (has_pulse(openings))
        RL_TRY(rl_agree(&lattice->comm, describe_modes(lattice, o, profile)));
    return rl_agree(&lattice->comm, list_rim(openings->plasma, o));
}

static rl_status set_up_opening(rl_openings *openings, size_t index, const rl_cap *cap) {
    const rl_lattice *lattice = openings->plasma->lattice;
    const rl_condition *condition = &openings->options.conditions[index];
    rl_opening *o = &openings->each[index];
    o->is_plug = condition->profile == RL_PLUG;
    o->axis = cap->axis;
    for (int q = 0; q < RL_Q; q++)
        o->inertia[q] = rl_plasma_inertia(openings->plasma, q, o->axis);
    const double excess = 3 * openings->options.viscosity;
    o->odd_excess = rl_plasma_odd_excess(openings->plasma, excess);
    o->magic = excess * o->odd_excess;
    o->inward = rl_scale(-1, cap->normal);
    o->section = rl_cap_section(cap) / rl_square(lattice->grid.spacing);
    int64_t weight = 0;
    for (size_t l = 0; l < o->links.count; l++)
        weight += llround(36 * rl_weight(o->links.items[l].direction));
    o->link_weight = (double)rl_comm_total(&lattice->comm, weight) / 36;
    if (!openings->options.idle)
        RL_TRY(rl_opening_check_clear(lattice, cap, index));
    if (o->link_weight == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "no link of the lattice crosses opening number %zu: use a finer lattice.spacing",
            index + 1);
    if (openings->options.idle) {
        openings->state[index] = (rl_opening_state){.flow = condition->expected_flow /
                                                            rl_unit_flow(&openings->options.units),
                                                    .pressure = NAN};
        return RL_OK;
    }
    if (!condition->sets_flow)
        openings->state[index].stored =
            rl_condition_mean_pressure(condition) / rl_unit_pressure(&openings->options.units);
    rl_section_flow profile = {0};
    const rl_status status = weigh_links(openings, index, cap, &profile);
    rl_section_flow_free(&profile);
    return status;
}

static rl_status allocate(rl_plasma *plasma, size_t count, const rl_openings_options *options,
                          rl_openings **openings) {
    RL_TRY(RL_NEW(*openings, 1));
    **openings = (rl_openings){.plasma = plasma, .options = *options};
    RL_TRY(RL_NEW((*openings)->each, count));
    (*openings)->count = count;
    RL_TRY(RL_NEW((*openings)->state, count));
    RL_TRY(RL_NEW((*openings)->sums, 2 * count));
    return list_links(*openings);
}

rl_status rl_openings_create(rl_plasma *plasma, const rl_geometry *geometry,
                             const rl_openings_options *options, rl_openings **openings) {
    RL_TRY(rl_agree(&plasma->lattice->comm,
                    allocate(plasma, geometry->openings.count, options, openings)));
    for (size_t index = 0; index < geometry->openings.count; index++)
        RL_TRY(set_up_opening(*openings, index, &geometry->openings.items[index]));
    return RL_OK;
}

void rl_openings_destroy(rl_openings *openings) {
    if (!openings)
        return;
    for (size_t index = 0; index < openings->count; index++) {
        free(openings->each[index].links.items);
        free(openings->each[index].weights);
        free(openings->each[index].rim.items);
        free(openings->each[index].developed);
        free(openings->each[index].unsteady);
        free(openings->each[index].inertial_inflows);
    }
    free(openings->each);
    free(openings->state);
    free(openings->sums);
    free(openings);
}
