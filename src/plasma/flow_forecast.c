#include "plasma/flow_forecast.h"

#include "lattice/thin_walls.h"

#include <string.h>

enum { USUAL_NODES = 30000, MOST_NODES = 400000, MOST_ITERATIONS = 20000 };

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
static rl_status solve(const rl_flow_forecast *l, size_t edges, int count, double *x) {
    RL_SCOPED double *work = NULL;
    RL_TRY(RL_NEW(work, 4 * (size_t)count));
    double *diagonal = work, *residual = work + count, *direction = residual + count,
           *image = direction + count, product = 0;
    for (const edge *e = l->edges.items; e < l->edges.items + edges; e++) {
        diagonal[e->a] += e->conductance;
        diagonal[e->b] += e->conductance;
    }
    for (int n = 0; n < count; n++) {
        diagonal[n] = rl_max(diagonal[n] + l->ground[n], 1e-30);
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
        for (const edge *e = l->edges.items; e < l->edges.items + edges; e++) {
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

static rl_status link_within(const rl_lattice *lattice, const int *number, rl_flow_forecast *l) {
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int n = 0; n < 3 * run->count; n++) {
            const rl_node beside = rl_run_neighbour(run, 2 * (n % 3) + 1) + n / 3;
            if (lattice->kind[beside] == RL_OWN &&
                !rl_lattice_is_cut(lattice, run, n / 3, 2 * (n % 3) + 1))
                RL_TRY(RL_APPEND(l->edges, (edge){.a = number[rl_run_start(run) + n / 3],
                                                  .b = number[beside],
                                                  .axis = n % 3,
                                                  .conductance = 1}));
        }
    return RL_OK;
}

static rl_status link_outwards(const rl_lattice *lattice, const int *number, rl_flow_forecast *l) {
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int s = 0; s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            for (int i = 0; i < strip.count && strip.direction <= RL_FACES; i++) {
                const int node = number[rl_run_start(run) + strip.offset + i];
                const double conductance =
                    1 / rl_max(lattice->wall_fraction.items[strip.first_link + i], 0.05);
                if (strip.opening == RL_WALL)
                    l->ground[node] += conductance;
                else
                    RL_TRY(RL_APPEND(l->edges, (edge){.a = node,
                                                      .b = l->nodes + strip.opening,
                                                      .axis = 0,
                                                      .conductance = conductance}));
            }
        }
    return RL_OK;
}

static rl_status build_network(const rl_lattice *lattice, size_t openings, rl_flow_forecast *l) {
    RL_SCOPED int *number = NULL;
    RL_TRY(RL_NEW(number, lattice->stored_nodes));
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        number[node] = lattice->kind[node] == RL_OWN ? l->nodes++ : 0;
    l->unknowns = l->nodes + (int)openings;
    RL_TRY(RL_NEW(l->ground, l->unknowns));
    RL_TRY(RL_NEW(l->phi, l->unknowns));
    RL_TRY(RL_NEW(l->hops, l->unknowns));
    RL_TRY(link_within(lattice, number, l));
    const size_t within = l->edges.count;
    RL_TRY(link_outwards(lattice, number, l));
    for (int n = 0; n < l->nodes; n++)
        l->phi[n] = 1;
    RL_TRY(solve(l, within, l->nodes, l->phi));
    for (edge *e = l->edges.items; e < l->edges.items + l->edges.count; e++)
        e->conductance *= (l->phi[e->a] + l->phi[e->b < l->nodes ? e->b : e->a]) / 2;
    memset(l->ground, 0, (size_t)l->unknowns * sizeof *l->ground);
    return RL_OK;
}

/* Relaxes the counts, in both orders of the edges, until none falls. Returns the largest. */
static int count_hops(rl_flow_forecast *l) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t n = 0; n < 2 * l->edges.count; n++) {
            const edge *e = &l->edges.items[n < l->edges.count ? n : 2 * l->edges.count - 1 - n];
            int *a = &l->hops[e->a], *b = &l->hops[e->b];
            if (*a == *b || (*a && *b && abs(*a - *b) == 1))
                continue;
            *(!*a || (*b && *a > *b) ? a : b) = (*a && *b ? rl_imin(*a, *b) : *a + *b) + 1;
            changed = true;
        }
    }
    int most = 0;
    for (int n = 0; n < l->unknowns; n++)
        most = rl_imax(most, l->hops[n]);
    return most;
}

static rl_status check_joined(rl_flow_forecast *l, size_t *cut_off) {
    const size_t openings = (size_t)(l->unknowns - l->nodes);
    size_t pressures = 0;
    for (size_t o = 0; o < openings; o++)
        pressures += (size_t)(l->hops[l->nodes + (int)o] = !l->conditions[o].sets_flow);
    l->length = count_hops(l) * l->spacing * (pressures == openings ? 2 : 1);
    for (*cut_off = 0; *cut_off < openings; ++*cut_off)
        if (!l->hops[l->nodes + (int)*cut_off])
            return RL_ERROR(RL_BAD_INPUT,
                            "no fluid joins this opening to one with a pressure: check that the "
                            "vessel is in one piece, or use a finer lattice.spacing");
    return RL_OK;
}

rl_status rl_flow_forecast_create(const rl_geometry *geometry, const rl_condition *conditions,
                                  double spacing, rl_flow_forecast **lubrication, size_t *cut_off) {
    const rl_survey *survey = &geometry->survey;
    const rl_comm alone = rl_comm_wrap(MPI_COMM_SELF);
    RL_TRY(RL_NEW(*lubrication, 1));
    rl_flow_forecast *l = *lubrication;
    l->conditions = conditions;
    l->spacing =
        rl_max(spacing, rl_clamp(survey->narrowest_width / 5, cbrt(survey->volume / MOST_NODES),
                                 cbrt(survey->volume / USUAL_NODES)));
    rl_grid grid;
    rl_lattice *lattice;
    *cut_off = 0;
    RL_TRY(rl_grid_cover(geometry, l->spacing, &grid));
    RL_TRY(rl_lattice_create(&alone, geometry, &grid, &(rl_workload){0}, &lattice));
    rl_status status = build_network(lattice, geometry->openings.count, l);
    if (status == RL_OK)
        status = check_joined(l, cut_off);
    for (size_t o = 0; status == RL_BAD_INPUT && o < geometry->openings.count; o++)
        if (rl_opening_check_clear(lattice, &geometry->openings.items[o], o) != RL_OK)
            *cut_off = o; /* the better reason */
    rl_lattice_destroy(lattice);
    return status;
}

void rl_flow_forecast_destroy(rl_flow_forecast *lubrication) {
    if (!lubrication)
        return;
    free(lubrication->edges.items);
    free(lubrication->ground);
    free(lubrication->phi);
    free(lubrication->hops);
    free(lubrication);
}

/* Beside an opening the pressure is forced to be even, which exaggerates the speed. */
static rl_status find_peak(const rl_flow_forecast *l, const double *pressure, double unit_speed,
                           rl_flow_forecast_result *result) {
    RL_SCOPED rl_vec3 *velocity = NULL;
    RL_TRY(RL_NEW(velocity, l->unknowns));
    for (const edge *e = l->edges.items; e < l->edges.items + l->edges.count; e++) {
        const double half =
            e->b < l->nodes ? unit_speed * e->conductance * (pressure[e->a] - pressure[e->b]) / 2
                            : NAN;
        velocity[e->a].at[e->axis] += half;
        velocity[e->b].at[e->axis] += half;
    }
    *result = (rl_flow_forecast_result){.length = l->length};
    for (int n = 0; n < l->nodes; n++) {
        const double radius = 2 * sqrt(l->phi[n]) * l->spacing;
        result->largest_radius = rl_max(radius, result->largest_radius);
        result->radius_at_peak =
            rl_norm(velocity[n]) > result->peak_speed ? radius : result->radius_at_peak;
        result->peak_speed = rl_max(rl_norm(velocity[n]), result->peak_speed);
    }
    return RL_OK;
}

rl_status rl_flow_forecast_solve(rl_flow_forecast *l, double viscosity, double *values,
                                 rl_flow_forecast_result *result) {
    const double unit = rl_cube(l->spacing) / viscosity; /* of conductance */
    const size_t openings = (size_t)(l->unknowns - l->nodes);
    RL_SCOPED double *pressure = NULL;
    RL_TRY(RL_NEW(pressure, l->unknowns));
    double *ground = l->ground + l->nodes, *at_opening = pressure + l->nodes, level = NAN;
    for (size_t o = 0; o < openings; o++) {
        const rl_condition *c = &l->conditions[o];
        level = isnan(level) && !c->sets_flow ? values[o] : level;
        ground[o] =
            c->sets_flow ? 0 : rl_min(1 / ((c->resistance + c->distal_resistance) * unit), 1e5);
        at_opening[o] = c->sets_flow ? values[o] / unit : ground[o] * (values[o] - level);
    }
    RL_TRY(solve(l, l->edges.count, l->unknowns, pressure));
    for (size_t o = 0; o < openings; o++)
        if (!l->conditions[o].sets_flow)
            values[o] = unit * ground[o] * (values[o] - level - at_opening[o]);
    return find_peak(l, pressure, unit / rl_square(l->spacing), result);
}
