#include "lattice/grid.h"

/* In nodes: a box that is only this much over a whole number of them is so by rounding. */
static const double ROUNDING = 1e-4;

rl_status rl_grid_cover(const rl_geometry *geometry, double spacing, rl_grid *grid) {
    const rl_box *box = &geometry->box;
    rl_vec3 nodes;
    for (int k = 0; k < 3; k++) {
        const double across = rl_geometry_extent(geometry, k) / spacing;
        nodes.at[k] = rl_max(geometry->periodic[k] ? round(across) : ceil(across - ROUNDING), 1);
    }
    if (rl_largest(nodes) > RL_MOST_NODES_ALONG || nodes.y * nodes.z > RL_MOST_ROWS)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the lattice would be %.3g x %.3g x %.3g nodes, beyond the limits of %d along an "
            "axis and %d in a section: check the units, or use a coarser spacing",
            nodes.x, nodes.y, nodes.z, RL_MOST_NODES_ALONG, RL_MOST_ROWS);
    grid->spacing = spacing;
    grid->flow_axis = geometry->options.flow_axis;
    for (int k = 0; k < 3; k++) {
        grid->size[k] = (int)nodes.at[k];
        grid->periodic[k] = geometry->periodic[k];
        grid->origin.at[k] = (box->low.at[k] + box->high.at[k] - (nodes.at[k] - 1) * spacing) / 2;
    }
    return RL_OK;
}

static int first_node_from(const rl_grid *grid, double x) {
    return (int)rl_clamp(ceil((x - grid->origin.x) / grid->spacing), 0, grid->size[0]);
}

rl_status rl_grid_row(const rl_grid *grid, const rl_geometry *geometry, int y, int z, rl_row *row) {
    row->spans.count = 0;
    y = rl_grid_wrap(grid, 1, y);
    z = rl_grid_wrap(grid, 2, z);
    if (y < 0 || y >= grid->size[1] || z < 0 || z >= grid->size[2])
        return RL_OK;
    const rl_vec3 start = rl_grid_position(grid, rl_vec(0, y, z));
    RL_TRY(rl_geometry_row(geometry, start.y, start.z, &row->crossings));
    for (size_t i = 0; i + 1 < row->crossings.count; i += 2) {
        const rl_span span = {first_node_from(grid, row->crossings.items[i]),
                              first_node_from(grid, row->crossings.items[i + 1])};
        if (span.first < span.end)
            RL_TRY(RL_APPEND(row->spans, span));
    }
    return RL_OK;
}

void rl_row_free(rl_row *row) {
    free(row->spans.items);
    free(row->crossings.items);
}
