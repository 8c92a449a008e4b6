#include "damage/tracer_flow.h"

/* In `flow`: the velocity, its gradient, and the load if that is another. */
enum { GRADIENT = 3, LOAD = GRADIENT + 9 };

/* In `curvature`: the direction in which the gradient changes most, and its change in that one. */
enum { CHANGE = 3, CURVATURE_COMPONENTS = CHANGE + 9 };

/* An unresolved flow has no profile by the wall to follow. */
rl_status rl_tracer_flow_create(rl_tracers *t) {
    const rl_damage *d = t->damage;
    RL_TRY(rl_field_create(d->plasma->lattice, LOAD + (d->load ? 9 : 0), d->ambient.precision,
                           &t->flow));
    return d->plasma->options.unresolved ? RL_OK
                                         : rl_field_create(d->plasma->lattice, CURVATURE_COMPONENTS,
                                                           d->ambient.precision, &t->curvature);
}

static rl_mat3 tensor_at(const rl_field *field, int first, rl_node node) {
    rl_mat3 tensor;
    for (int k = 0; k < 9; k++)
        tensor.row[k / 3].at[k % 3] = rl_field_get(field, first + k, node);
    return tensor;
}

static void tabulate_gradient(const rl_tracers *t, rl_gradient_source *source, const rl_run *run,
                              int first) {
    rl_run_gradient gradient;
    source(t->damage, run, &gradient);
    for (int k = 0; k < 9; k++)
        for (int i = 0; i < run->count; i++)
            rl_field_put(&t->flow, rl_field_slot(&t->flow, first + k, rl_run_start(run) + i),
                         gradient.of[k / 3][k % 3][i]);
}

static bool is_by_wall(const rl_tracers *t, const rl_run *run, int i) {
    for (int row = 0; row < 9; row++)
        for (int along = -1; along <= 1; along++)
            if (t->damage->plasma->lattice->kind[run->beside[row / 3][row % 3] + i + along] ==
                RL_SOLID)
                return true;
    return t->damage->transport.edges[rl_run_start(run) + i] != 0;
}

/* Along an axis, from the neighbours that are fluid. */
static rl_mat3 change_of_gradient(const rl_tracers *t, const rl_run *run, int i, int axis) {
    const rl_transport *transport = &t->damage->transport;
    const rl_node node = rl_run_start(run) + i;
    const int shut = (transport->edges[node] | transport->closed[node]) >> 2 * axis & 3;
    rl_mat3 change = {0};
    for (int side = 0; side < 2; side++) {
        const rl_mat3 there =
            tensor_at(&t->flow, GRADIENT,
                      shut >> side & 1 ? node : rl_run_neighbour(run, 2 * axis + 1 + side) + i);
        rl_mat3_add_scaled(&change, (side ? -1 : 1) * (shut ? 1 : 0.5), &there);
    }
    return change;
}

static void tabulate_curvature(const rl_tracers *t, const rl_run *run, int i) {
    rl_mat3 changes[3], products = {0}, change = {0};
    int steepest = 0;
    for (int axis = 0; axis < 3; axis++)
        changes[axis] = change_of_gradient(t, run, i, axis);
    for (int k = 0; k < 9; k++) {
        rl_vec3 slope;
        for (int axis = 0; axis < 3; axis++)
            slope.at[axis] = changes[axis].row[k / 3].at[k % 3];
        rl_add_outer(&products, slope, slope);
    }
    for (int axis = 1; axis < 3; axis++)
        steepest =
            products.row[axis].at[axis] > products.row[steepest].at[steepest] ? axis : steepest;
    const rl_vec3 direction = rl_unit(rl_apply(&products, rl_unit(products.row[steepest])));
    for (int axis = 0; axis < 3; axis++)
        rl_mat3_add_scaled(&change, direction.at[axis], &changes[axis]);
    for (int c = 0; c < CURVATURE_COMPONENTS; c++)
        rl_field_put(&t->curvature, rl_field_slot(&t->curvature, c, rl_run_start(run) + i),
                     c < CHANGE ? direction.at[c] : change.row[c / 3 - 1].at[c % 3]);
}

void rl_tracer_flow_tabulate(const rl_tracers *t) {
    const rl_lattice *lattice = t->damage->plasma->lattice;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int k = 0; k < 3; k++)
            for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++)
                rl_field_put(&t->flow, rl_field_slot(&t->flow, k, node),
                             rl_field_get(&t->damage->carrier, k, node));
        tabulate_gradient(t, t->damage->gradient, run, GRADIENT);
        if (t->damage->load)
            tabulate_gradient(t, t->damage->load, run, LOAD);
    }
    rl_halo_refresh(&t->halo, &t->flow);
    if (!t->curvature.data)
        return;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++)
        for (int i = 0; i < lattice->runs.items[r].count; i++)
            if (is_by_wall(t, &lattice->runs.items[r], i))
                tabulate_curvature(t, &lattice->runs.items[r], i);
    rl_halo_refresh(&t->halo, &t->curvature);
}

/* The flow at an offset from a node. With all eight corners, half of the way by the gradient is
 * exact for a parabola. By a wall it takes the whole series to the second order: the first alone
 * carries tracers away from the wall, where the damage is. A load among cells is too smooth to need
 * that. */
static rl_tracer_flow carried_from(const rl_tracers *t, rl_node node, rl_vec3 offset,
                                   bool by_wall) {
    rl_tracer_flow flow = {.at_nodes = rl_field_vector(&t->flow, node),
                           .gradient = tensor_at(&t->flow, GRADIENT, node),
                           .load = tensor_at(&t->flow, t->damage->load ? LOAD : GRADIENT, node)};
    flow.velocity =
        rl_add_scaled(flow.at_nodes, by_wall ? 1 : 0.5, rl_apply(&flow.gradient, offset));
    if (!by_wall || !t->curvature.data || rl_bodies_cover(t->damage->bodies, node))
        return flow;
    const rl_mat3 change = tensor_at(&t->curvature, CHANGE, node);
    const double distance = rl_dot(rl_field_vector(&t->curvature, node), offset),
                 rate = rl_mat3_norm(&flow.gradient);
    flow.velocity = rl_add_scaled(flow.velocity, distance / 2, rl_apply(&change, offset));
    if (rate > 0 && !t->damage->stress.data)
        rl_mat3_add_scaled(&flow.load, distance * rl_mat3_norm(&flow.load) / rate, &change);
    rl_mat3_add_scaled(&flow.gradient, distance, &change);
    return flow;
}

rl_tracer_flow rl_tracer_flow_at(const rl_tracers *t, const rl_tracer_cube *around,
                                 rl_vec3 position) {
    rl_tracer_flow sum = {0};
    double total = 0, in_fluid = 0;
    for (int c = 0; c < 8; c++)
        sum.by_wall = sum.by_wall || !around->reached[c];
    for (int c = 0; c < 8; c++) {
        if (!around->reached[c])
            continue;
        const rl_vec3 offset = rl_sub(position, rl_tracer_cube_corner(around, c));
        const double weight =
            (1 - fabs(offset.x)) * (1 - fabs(offset.y)) * (1 - fabs(offset.z)) + 1e-12;
        const rl_tracer_flow corner = carried_from(t, around->node[c], offset, sum.by_wall);
        sum.velocity = rl_add_scaled(sum.velocity, weight, corner.velocity);
        sum.at_nodes = rl_add_scaled(sum.at_nodes, weight, corner.at_nodes);
        rl_mat3_add_scaled(&sum.gradient, weight, &corner.gradient);
        rl_mat3_add_scaled(&sum.load, weight, &corner.load);
        /* A covered node has its body's velocity, and no gradient. */
        in_fluid += (rl_bodies_cover(t->damage->bodies, around->node[c]) ? 1e-9 : 1) * weight;
        total += weight;
    }
    rl_tracer_flow flow = {.velocity = rl_scale(1 / total, sum.velocity),
                           .at_nodes = sum.at_nodes,
                           .by_wall = sum.by_wall};
    rl_mat3_add_scaled(&flow.gradient, 1 / in_fluid, &sum.gradient);
    rl_mat3_add_scaled(&flow.load, 1 / in_fluid, &sum.load);
    return flow;
}
