#include "plasma/wall_layers.h"

#include "base/parallel.h"
#include "plasma/plasma.h"

/* In nodes: the normal is the slope of the distance over twice this. */
static const double SLOPE_STEP = 0.2;

/* The distance has no sign, so its slope is taken a little farther from the wall than the node. */
static rl_vec3 normal_at(const rl_geometry *geometry, const rl_grid *grid, rl_vec3 node,
                         uint32_t links, double distance) {
    const double limit = 3 * grid->spacing;
    rl_vec3 steps = {{0}}, slope;
    for (int q = 1; q < RL_Q; q++)
        steps = rl_add_scaled(steps, (links >> q & 1) * rl_weight(q), rl_direction(q));
    node = rl_add_scaled(node, -rl_max(2 * SLOPE_STEP - distance, 0), rl_unit(steps));
    for (int k = 0; k < 3; k++) {
        const rl_vec3 step = rl_scale(SLOPE_STEP, rl_direction(2 * k + 1));
        slope.at[k] =
            rl_geometry_distance(geometry, rl_grid_position(grid, rl_sub(node, step)), limit) -
            rl_geometry_distance(geometry, rl_grid_position(grid, rl_add(node, step)), limit);
    }
    return rl_unit(slope);
}

typedef struct {
    rl_plasma *plasma;
    const rl_geometry *geometry;
    rl_rotation_at *rotation_at;
    const void *context;
} layout;

static rl_status list_node(const layout *l, int r, int offset) {
    rl_plasma *plasma = l->plasma;
    const rl_lattice *lattice = plasma->lattice;
    const rl_run *run = &lattice->runs.items[r];
    rl_layer_node node = {.node = rl_run_start(run) + offset,
                          .run = r,
                          .first_link = (int)plasma->layers.links.count};
    int links[RL_Q];
    uint32_t open = 0;
    for (int q = 1; q < RL_Q; q++)
        if (rl_lattice_is_cut(lattice, run, offset, q)) {
            links[q] = rl_walls_find_link(&plasma->walls, lattice, run, offset, q);
            *(links[q] < 0 ? &open : &node.links) |= 1U << q;
        }
    if (!node.links)
        return RL_OK;
    const rl_grid *grid = &lattice->grid;
    const rl_vec3 point = rl_vec(run->x + offset, run->y, run->z);
    const double distance =
        rl_geometry_distance(l->geometry, rl_grid_position(grid, point), 3 * grid->spacing) /
        grid->spacing;
    const rl_vec3 normal = normal_at(l->geometry, grid, point, node.links, distance);
    /* Slip would run away at the sharp edges and grooves of a cutwater. */
    if (rl_norm(normal) == 0 || !rl_wall_is_flat(node.links, open, normal, distance))
        return RL_OK;
    node.side =
        rl_wall_side_of(plasma, node.links, normal, distance, l->rotation_at(l->context, point));
    rl_field_put(&plasma->lining, (size_t)node.node, RL_LINED);
    for (int q = 1; q < RL_Q; q++)
        if (node.links >> q & 1) {
            rl_field_put(&plasma->walls.slope, (size_t)links[q], 0);
            RL_TRY(RL_APPEND(plasma->layers.links, links[q]));
        }
    return RL_APPEND(plasma->layers.nodes, node);
}

static void line_with_eddies(const rl_plasma *plasma, const rl_geometry *geometry) {
    const rl_lattice *lattice = plasma->lattice;
    const double spacing = lattice->grid.spacing;
#pragma omp parallel for schedule(dynamic, 16)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 point =
                rl_grid_position(&lattice->grid, rl_vec(run->x + i, run->y, run->z));
            rl_field_put(
                &plasma->lining, rl_field_slot(&plasma->lining, 0, rl_run_start(run) + i),
                rl_mixing_lining(rl_geometry_distance(geometry, point, RL_MIXING_DEPTH * spacing) /
                                 spacing));
        }
    }
}

rl_status rl_wall_layers_lay(rl_plasma *plasma, const rl_geometry *geometry,
                             rl_rotation_at *rotation_at, const void *context) {
    const rl_lattice *lattice = plasma->lattice;
    rl_wall_layers *layers = &plasma->layers;
    line_with_eddies(plasma, geometry);
    RL_TRY(RL_NEW(layers->first_node, lattice->runs.count + 1));
    RL_TRY(RL_NEW(layers->leaks, lattice->chunks.count));
    for (int r = 0; r < (int)lattice->runs.count; r++) {
        for (int i = 0; lattice->runs.items[r].strips > 0 && i < lattice->runs.items[r].count; i++)
            RL_TRY(list_node(&(layout){plasma, geometry, rotation_at, context}, r, i));
        layers->first_node[r + 1] = (int)layers->nodes.count;
    }
    return RL_OK;
}

const rl_wall_side *rl_wall_layers_side(const rl_plasma *plasma, const rl_run *run, int offset) {
    const rl_wall_layers *layers = &plasma->layers;
    const size_t r = (size_t)(run - plasma->lattice->runs.items);
    for (int n = layers->first_node[r]; n < layers->first_node[r + 1]; n++)
        if (layers->nodes.items[n].node == rl_run_start(run) + offset)
            return &layers->nodes.items[n].side;
    return NULL;
}

/* The velocity that the coming step would find, with these terms on the node's links. */
static inline __attribute__((always_inline)) rl_vec3
coming_velocity(const rl_plasma *plasma, const rl_field *f, const rl_field *returning,
                const rl_layer_node *node, const double terms[RL_Q]) {
    const rl_run *run = &plasma->lattice->runs.items[node->run];
    const size_t offset = (size_t)(node->node - rl_run_start(run));
    const int *link = plasma->layers.links.items + node->first_link;
    rl_vec3 u = plasma->body_force;
#pragma GCC unroll 18
    for (int q = 1; q < RL_Q; q++) {
        const double back =
            node->links >> q & 1
                ? rl_field_at(returning, (size_t)*link++) + terms[q]
                : rl_field_at(f, rl_plasma_slot(plasma, run, rl_opposite(q)) + offset);
        u = rl_add_scaled(u, -back, rl_direction(q));
    }
    return u;
}

/* Returns the mass that they make. The links move with the mean velocity of two steps, or they
 * would feed the lattice's odd-even mode, which no viscosity damps. */
static inline __attribute__((always_inline)) double model_nodes(const rl_plasma *plasma, int first,
                                                                int end, rl_precision precision) {
    rl_field f = plasma->populations, returning = plasma->walls.returning;
    f.precision = returning.precision = precision;
    double mass = 0;
    for (const rl_layer_node *node = plasma->layers.nodes.items + first;
         node < plasma->layers.nodes.items + end; node++) {
        const rl_run *run = &plasma->lattice->runs.items[node->run];
        rl_sent sent = rl_sent_by(plasma, &f, run, node->node - rl_run_start(run), &node->side);
        double terms[RL_Q];
        rl_wall_model_terms(&node->side, &sent, rl_vec(0, 0, 0), terms);
        sent.velocity = rl_scale(
            0.5, rl_add(sent.velocity, coming_velocity(plasma, &f, &returning, node, terms)));
        rl_wall_model_terms(&node->side, &sent, rl_vec(0, 0, 0), terms);
        const int *link = plasma->layers.links.items + node->first_link;
        for (uint32_t left = node->links; left; left &= left - 1, link++) {
            const double term = terms[__builtin_ctz(left)];
            rl_field_put(&returning, (size_t)*link, rl_field_at(&returning, (size_t)*link) + term);
            mass += term;
        }
    }
    return mass;
}

static void model_chunks(void *context, size_t first, size_t end) {
    const rl_plasma *plasma = context;
    const rl_wall_layers *layers = &plasma->layers;
    for (size_t c = first; c < end; c++) {
        const rl_chunk chunk = plasma->lattice->chunks.items[c];
        const int from = layers->first_node[chunk.first_run],
                  to = layers->first_node[chunk.end_run];
        layers->leaks[c] = plasma->options.precision == RL_SINGLE
                               ? model_nodes(plasma, from, to, RL_SINGLE)
                               : model_nodes(plasma, from, to, RL_DOUBLE);
    }
}

void rl_wall_layers_step(rl_plasma *plasma) {
    const size_t chunks = plasma->lattice->chunks.count;
    rl_parallel_for(chunks, 2 + chunks / 128, model_chunks, plasma);
    double leak = 0;
    for (size_t c = 0; c < chunks; c++)
        leak += plasma->layers.leaks[c];
    plasma->tally.wall_leak += leak;
    rl_plasma_add_surplus(plasma, leak);
}
