#include "plasma/wall_layers.h"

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

/* Whether a node's links meet the wall as they would a plane. Those in `open` pass through an
 * opening. */
static bool is_flat(uint32_t links, uint32_t open, rl_vec3 normal, double distance) {
    for (int q = 1; q < RL_Q; q++) {
        const double clearance = distance - rl_dot(rl_direction(q), normal);
        if (!(open >> q & 1) && (links >> q & 1 ? clearance : -clearance) > RL_OFF_PLANE)
            return false;
    }
    return rl_norm(normal) > 0;
}

typedef struct {
    rl_plasma *plasma;
    const rl_geometry *geometry;
    rl_swirl_at *swirl_at;
    const void *context;
} layout;

/* Returns those through openings. */
static uint32_t find_links(const rl_plasma *plasma, const rl_run *run, int offset,
                           rl_slip_node *node) {
    uint32_t open = 0;
    for (int s = run->first_strip; s < run->first_strip + run->strips + run->open_strips; s++) {
        const rl_strip strip = plasma->lattice->strips.items[s];
        if (offset < strip.offset || offset >= strip.offset + strip.count)
            continue;
        const uint32_t link = 1U << strip.direction;
        if (strip.opening != RL_WALL)
            open |= link;
        else
            node->links |= link;
        if (strip.opening == RL_WALL && plasma->walls.link_of_strip[s] >= 0)
            node->kept |= link;
    }
    return open;
}

/* In nodes, up to RL_MIXING_DEPTH. It is at most a node more than that of the node before. */
static double distance_after(const layout *l, rl_vec3 point, double before) {
    const rl_grid *grid = &l->plasma->lattice->grid;
    return rl_geometry_distance(l->geometry, rl_grid_position(grid, point),
                                rl_min(before + 1.01, RL_MIXING_DEPTH) * grid->spacing) /
           grid->spacing;
}

static rl_status lay_run(const layout *l, int r, rl_slip_builder *builder) {
    const rl_plasma *plasma = l->plasma;
    const rl_run *run = &plasma->lattice->runs.items[r];
    rl_layer_node *listed = plasma->layers.nodes.items + plasma->layers.first_node[r];
    double distance = RL_MIXING_DEPTH;
    for (int i = 0; i < run->count; i++) {
        const rl_vec3 point = rl_run_point(run, i);
        rl_slip_node node = {0};
        const uint32_t open = find_links(plasma, run, i, &node);
        distance = distance_after(l, point, node.links ? rl_min(distance, 1) : distance);
        rl_field_put(&plasma->lining, rl_field_slot(&plasma->lining, 0, rl_run_start(run) + i),
                     node.links ? RL_LINED : rl_mixing_lining(distance));
        if (!node.links)
            continue;
        const rl_vec3 normal =
            normal_at(l->geometry, &plasma->lattice->grid, point, node.links, distance);
        node.side =
            (rl_wall_side){.normal = normal, .swirl = l->swirl_at(l->context, point, normal)};
        if (!is_flat(node.links, open, normal, distance))
            node.links |= RL_SLIP_TIGHT;
        RL_TRY(rl_slip_add(builder, run, i, &node));
        *listed++ = (rl_layer_node){rl_run_start(run) + i,
                                    {(float)normal.x, (float)normal.y, (float)normal.z},
                                    (float)node.side.swirl};
    }
    return RL_OK;
}

static rl_status lay_chunk(const layout *l, size_t c) {
    const rl_chunk chunk = l->plasma->lattice->chunks.items[c];
    rl_slip_builder builder = rl_slip_begin(l->plasma, &l->plasma->layers.patches[c]);
    for (int r = chunk.first_run; r < chunk.end_run; r++)
        RL_TRY(lay_run(l, r, &builder));
    RL_TRY(rl_slip_end(&builder));
    rl_slip_shrink(builder.patch);
    return RL_OK;
}

static int count_at_wall(const rl_plasma *plasma, const rl_run *run) {
    int count = 0;
    for (int i = 0; i < run->count && run->strips > 0; i++) {
        rl_slip_node node = {0};
        find_links(plasma, run, i, &node);
        count += node.links != 0;
    }
    return count;
}

rl_status rl_wall_layers_lay(rl_plasma *plasma, const rl_geometry *geometry, rl_swirl_at *swirl_at,
                             const void *context) {
    const rl_lattice *lattice = plasma->lattice;
    rl_wall_layers *layers = &plasma->layers;
    RL_TRY(RL_NEW(layers->first_node, lattice->runs.count + 1));
    RL_TRY(RL_NEW(layers->patches, lattice->chunks.count));
    for (size_t r = 0; r < lattice->runs.count; r++)
        layers->first_node[r + 1] =
            layers->first_node[r] + count_at_wall(plasma, &lattice->runs.items[r]);
    layers->nodes.count = (size_t)layers->first_node[lattice->runs.count];
    RL_TRY(RL_NEW(layers->nodes.items, layers->nodes.count));
    int failures = 0;
#pragma omp parallel for schedule(dynamic) reduction(+ : failures)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        failures += lay_chunk(&(layout){plasma, geometry, swirl_at, context}, c) != RL_OK;
    return failures ? RL_ERROR(RL_FAILED, "out of memory while laying the wall model") : RL_OK;
}

bool rl_wall_layers_side(const rl_plasma *plasma, const rl_run *run, int offset,
                         rl_wall_side *side) {
    const rl_wall_layers *layers = &plasma->layers;
    const size_t r = (size_t)(run - plasma->lattice->runs.items);
    for (int n = layers->first_node[r]; n < layers->first_node[r + 1]; n++) {
        const rl_layer_node *node = &layers->nodes.items[n];
        if (node->node != rl_run_start(run) + offset)
            continue;
        *side = (rl_wall_side){rl_vec(node->normal[0], node->normal[1], node->normal[2]), 0,
                               node->swirl};
        return true;
    }
    return false;
}
