#include "plasma/flow_forecast.h"

#include "lattice/thin_walls.h"

#include <string.h>

/* The coarse lattice has NODES_ACROSS the narrowest place, within these bounds on its size. */
enum { NODES_ACROSS = 5, USUAL_NODES = 30000, MOST_NODES = 400000 };

enum { MOST_ITERATIONS = 20000 };

/* Two bounds that keep the matrix well conditioned: on how near the wall is, as a share of a link,
 * and on the conductance of an opening that has no resistance. */
static const double NEAREST_WALL = 0.05, LARGEST_CONDUCTANCE = 1e5;

typedef struct {
    int a, b, axis;
    double conductance;
} edge;

/* The fluid nodes, and after them one unknown for each opening. */
struct rl_flow_forecast {
    const rl_condition *conditions;
    double spacing, length;
    int nodes, unknowns;
    RL_LIST(edge) edges;
    double *ground; /* each unknown's conductance to zero */
    double *phi;    /* in nodes squared */
    int *hops;      /* from the nearest opening with a pressure, plus one */
};

/* Conjugate gradients, scaled by the diagonal. `x` holds the sources, and then the solution. */
static rl_status solve(const rl_flow_forecast *f, size_t edges, int count, double *x) {
    RL_SCOPED double *work = NULL;
    RL_TRY(RL_NEW(work, 4 * (size_t)count));
    double *diagonal = work, *residual = work + count, *direction = residual + count,
           *image = direction + count, product = 0;
    for (const edge *e = f->edges.items; e < f->edges.items + edges; e++) {
        diagonal[e->a] += e->conductance;
        diagonal[e->b] += e->conductance;
    }
    for (int n = 0; n < count; n++) {
        diagonal[n] = rl_max(diagonal[n] + f->ground[n], 1e-30);
        residual[n] = x[n];
        direction[n] = residual[n] / diagonal[n];
        product += residual[n] * direction[n];
        x[n] = 0;
    }
    const double first = product;
    for (int iteration = 0; iteration < MOST_ITERATIONS && product > 1e-12 * first; iteration++) {
        double curvature = 0, next = 0;
        for (int n = 0; n < count; n++)
            image[n] = diagonal[n] * direction[n];
        for (const edge *e = f->edges.items; e < f->edges.items + edges; e++) {
            image[e->a] -= e->conductance * direction[e->b];
            image[e->b] -= e->conductance * direction[e->a];
        }
        for (int n = 0; n < count; n++)
            curvature += direction[n] * image[n];
        for (int n = 0; n < count; n++) {
            x[n] += product / curvature * direction[n];
            residual[n] -= product / curvature * image[n];
            image[n] = residual[n] / diagonal[n];
            next += residual[n] * image[n];
        }
        for (int n = 0; n < count; n++)
            direction[n] = image[n] + next / product * direction[n];
        product = next;
    }
    return RL_OK;
}

static rl_status link_within(const rl_lattice *lattice, const int *number, rl_flow_forecast *f) {
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int n = 0; n < 3 * run->count; n++) {
            const rl_node beside = rl_run_neighbour(run, 2 * (n % 3) + 1) + n / 3;
            if (lattice->kind[beside] == RL_OWN &&
                !rl_lattice_is_cut(lattice, run, n / 3, 2 * (n % 3) + 1))
                RL_TRY(RL_APPEND(f->edges, (edge){.a = number[rl_run_start(run) + n / 3],
                                                  .b = number[beside],
                                                  .axis = n % 3,
                                                  .conductance = 1}));
        }
    return RL_OK;
}

static rl_status link_outwards(const rl_lattice *lattice, const int *number, rl_flow_forecast *f) {
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int s = 0; s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            for (int i = 0; i < strip.count && strip.direction <= RL_FACES; i++) {
                const int node = number[rl_run_start(run) + strip.offset + i];
                const double conductance =
                    1 / rl_max(lattice->wall_fraction.items[strip.first_link + i], NEAREST_WALL);
                if (strip.opening == RL_WALL)
                    f->ground[node] += conductance;
                else
                    RL_TRY(RL_APPEND(f->edges, (edge){.a = node,
                                                      .b = f->nodes + strip.opening,
                                                      .axis = 0,
                                                      .conductance = conductance}));
            }
        }
    return RL_OK;
}

static rl_status build_network(const rl_lattice *lattice, size_t openings, rl_flow_forecast *f) {
    RL_SCOPED int *number = NULL;
    RL_TRY(RL_NEW(number, lattice->stored_nodes));
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        number[node] = lattice->kind[node] == RL_OWN ? f->nodes++ : 0;
    f->unknowns = f->nodes + (int)openings;
    RL_TRY(RL_NEW(f->ground, f->unknowns));
    RL_TRY(RL_NEW(f->phi, f->unknowns));
    RL_TRY(RL_NEW(f->hops, f->unknowns));
    RL_TRY(link_within(lattice, number, f));
    const size_t within = f->edges.count;
    RL_TRY(link_outwards(lattice, number, f));
    for (int n = 0; n < f->nodes; n++)
        f->phi[n] = 1;
    RL_TRY(solve(f, within, f->nodes, f->phi));
    for (edge *e = f->edges.items; e < f->edges.items + f->edges.count; e++)
        e->conductance *= (f->phi[e->a] + f->phi[e->b < f->nodes ? e->b : e->a]) / 2;
    memset(f->ground, 0, (size_t)f->unknowns * sizeof *f->ground);
    return RL_OK;
}

/* Relaxes the counts, in both orders of the edges, until none falls. Returns the largest. */
static int count_hops(rl_flow_forecast *f) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t n = 0; n < 2 * f->edges.count; n++) {
            const edge *e = &f->edges.items[n < f->edges.count ? n : 2 * f->edges.count - 1 - n];
            int *a = &f->hops[e->a], *b = &f->hops[e->b];
            if (*a == *b || (*a && *b && abs(*a - *b) == 1))
                continue;
            if (!*a || (*b && *a > *b))
                *a = *b + 1;
            else
                *b = *a + 1;
            changed = true;
        }
    }
    int most = 0;
    for (int n = 0; n < f->unknowns; n++)
        most = rl_imax(most, f->hops[n]);
    return most;
}

static rl_status check_joined(rl_flow_forecast *f, size_t *cut_off) {
    const size_t openings = (size_t)(f->unknowns - f->nodes);
    size_t pressures = 0;
    for (size_t o = 0; o < openings; o++)
        if (!f->conditions[o].sets_flow) {
            f->hops[f->nodes + (int)o] = 1;
            pressures++;
        }
    f->length = count_hops(f) * f->spacing * (pressures == openings ? 2 : 1);
    for (*cut_off = 0; *cut_off < openings; ++*cut_off)
        if (!f->hops[f->nodes + (int)*cut_off])
            return RL_ERROR(RL_BAD_INPUT,
                            "no fluid joins this opening to one with a pressure: check that the "
                            "vessel is in one piece, or use a finer lattice.spacing");
    return RL_OK;
}

rl_status rl_flow_forecast_create(const rl_geometry *geometry, const rl_condition *conditions,
                                  double spacing, rl_flow_forecast **forecast, size_t *cut_off) {
    const rl_survey *survey = &geometry->survey;
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    RL_TRY(RL_NEW(*forecast, 1));
    rl_flow_forecast *f = *forecast;
    f->conditions = conditions;
    f->spacing = rl_max(spacing, rl_clamp(survey->narrowest_width / NODES_ACROSS,
                                          cbrt(survey->volume / MOST_NODES),
                                          cbrt(survey->volume / USUAL_NODES)));
    rl_grid grid;
    rl_lattice *lattice;
    *cut_off = 0;
    RL_TRY(rl_grid_cover(geometry, f->spacing, &grid));
    RL_TRY(rl_lattice_create(&alone, geometry, &grid, &(rl_workload){0}, &lattice));
    rl_status status = build_network(lattice, geometry->openings.count, f);
    if (status == RL_OK)
        status = check_joined(f, cut_off);
    for (size_t o = 0; status == RL_BAD_INPUT && o < geometry->openings.count; o++)
        if (rl_opening_check_clear(lattice, &geometry->openings.items[o], o) != RL_OK)
            *cut_off = o; /* the better reason */
    rl_lattice_destroy(lattice);
    return status;
}

void rl_flow_forecast_destroy(rl_flow_forecast *forecast) {
    if (!forecast)
        return;
    free(forecast->edges.items);
    free(forecast->ground);
    free(forecast->phi);
    free(forecast->hops);
    free(forecast);
}

/* Beside an opening the pressure is forced to be even, which exaggerates the speed. */
static rl_status find_peak(const rl_flow_forecast *f, const double *pressure, double unit_speed,
                           rl_flow_forecast_result *result) {
    RL_SCOPED rl_vec3 *velocity = NULL;
    RL_TRY(RL_NEW(velocity, f->unknowns));
    for (const edge *e = f->edges.items; e < f->edges.items + f->edges.count; e++) {
        const double half =
            e->b < f->nodes ? unit_speed * e->conductance * (pressure[e->a] - pressure[e->b]) / 2
                            : NAN;
        velocity[e->a].at[e->axis] += half;
        velocity[e->b].at[e->axis] += half;
    }
    *result = (rl_flow_forecast_result){.length = f->length};
    for (int n = 0; n < f->nodes; n++) {
        const double radius = 2 * sqrt(f->phi[n]) * f->spacing;
        result->largest_radius = rl_max(radius, result->largest_radius);
        result->radius_at_peak =
            rl_norm(velocity[n]) > result->peak_speed ? radius : result->radius_at_peak;
        result->peak_speed = rl_max(rl_norm(velocity[n]), result->peak_speed);
    }
    return RL_OK;
}

rl_status rl_flow_forecast_solve(rl_flow_forecast *f, double viscosity, double *values,
                                 rl_flow_forecast_result *result) {
    const double unit = rl_cube(f->spacing) / viscosity; /* of conductance */
    const size_t openings = (size_t)(f->unknowns - f->nodes);
    RL_SCOPED double *pressure = NULL;
    RL_TRY(RL_NEW(pressure, f->unknowns));
    double *ground = f->ground + f->nodes, *at_opening = pressure + f->nodes, level = NAN;
    for (size_t o = 0; o < openings; o++) {
        const rl_condition *c = &f->conditions[o];
        level = isnan(level) && !c->sets_flow ? values[o] : level;
        ground[o] = c->sets_flow ? 0
                                 : rl_min(1 / ((c->resistance + c->distal_resistance) * unit),
                                          LARGEST_CONDUCTANCE);
        at_opening[o] = c->sets_flow ? values[o] / unit : ground[o] * (values[o] - level);
    }
    RL_TRY(solve(f, f->edges.count, f->unknowns, pressure));
    for (size_t o = 0; o < openings; o++)
        if (!f->conditions[o].sets_flow)
            values[o] = unit * ground[o] * (values[o] - level - at_opening[o]);
    return find_peak(f, pressure, unit / rl_square(f->spacing), result);
}
