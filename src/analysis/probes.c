#include "analysis/probes.h"

#include "base/format.h"

/* People put sections at round numbers, and so often exactly midway between nodes. Rounding would
 * then choose which are nearest. A section is therefore moved by this many nodes: far more than
 * rounding, too little to show, and along no plane with a simple normal. */
static const rl_vec3 TIE_BREAK = {{-1e-7, -1e-7 / M_PI, -1e-7 / (M_PI * M_PI)}};

/* The squares, one node wide, of a plane that are joined to its centre through fluid. */
typedef struct {
    const rl_geometry *geometry;
    rl_vec3 centre;
    double spacing;
    rl_mat3 frame;
    int half, size;
    uint8_t *joined;
} patch;

/* In nodes from the centre. */
static rl_vec3 square_offset(const patch *p, size_t square) {
    const size_t size = (size_t)p->size;
    const int i = (int)(square % size) - p->half, j = (int)(square / size) - p->half;
    return rl_apply_transposed(&p->frame, rl_vec(0, i, j));
}

static bool is_walled_off(const patch *p, rl_vec3 from, rl_vec3 to) {
    return rl_geometry_separates(p->geometry, rl_add_scaled(p->centre, p->spacing, from),
                                 rl_scale(p->spacing, rl_sub(to, from)));
}

static rl_status flood(patch *p) {
    RL_SCOPED_ROW rl_row row = {0};
    RL_LIST(size_t) stack = {0};
    const size_t size = (size_t)p->size, middle = (size_t)p->half * (size + 1);
    p->joined[middle] = true;
    rl_status status = RL_APPEND(stack, middle);
    while (stack.count > 0 && status == RL_OK) {
        const size_t at = stack.items[--stack.count];
        const size_t beside[] = {at + 1, at - 1, at + size, at - size};
        for (size_t n = 0; n < RL_COUNT(beside) && status == RL_OK; n++) {
            const size_t next = beside[n], i = next % size, j = next / size;
            if (p->joined[next] || i == 0 || j == 0 || i == size - 1 || j == size - 1)
                continue;
            bool inside = false;
            status = rl_geometry_contains(
                p->geometry, rl_add_scaled(p->centre, p->spacing, square_offset(p, next)),
                &row.crossings, &inside);
            if (status == RL_OK && inside &&
                !is_walled_off(p, square_offset(p, at), square_offset(p, next))) {
                p->joined[next] = true;
                status = RL_APPEND(stack, next);
            }
        }
    }
    free(stack.items);
    return status;
}

/* Interpolates to the plane along the lattice axis nearest to its normal. `offset` is from the
 * moved centre, but walls are looked for from the true one. */
static double section_weight(const patch *p, rl_vec3 offset) {
    const rl_vec3 r = rl_apply(&p->frame, offset);
    const rl_vec3 normal = p->frame.row[0];
    const double layer = rl_largest(rl_vec(fabs(normal.x), fabs(normal.y), fabs(normal.z)));
    for (int n = 0; fabs(r.x) < layer && n < 9; n++) {
        const long i = lround(r.y) + p->half + n % 3 - 1, j = lround(r.z) + p->half + n / 3 - 1;
        const size_t square = (size_t)(j * p->size + i);
        if (i >= 0 && j >= 0 && i < p->size && j < p->size && p->joined[square] &&
            !is_walled_off(p, square_offset(p, square), rl_add(offset, TIE_BREAK)))
            return (1 - fabs(r.x) / layer) / layer;
    }
    return 0;
}

static double point_weight(const patch *p, rl_vec3 offset) {
    const double weight = rl_max(1 - fabs(offset.x), 0) * rl_max(1 - fabs(offset.y), 0) *
                          rl_max(1 - fabs(offset.z), 0);
    return weight > 0 && !is_walled_off(p, rl_vec(0, 0, 0), offset) ? weight : 0;
}

/* In lattice coordinates. Where a period is one node, that node stands for all of it. */
static rl_vec3 centre_of(const rl_grid *grid, rl_vec3 position, bool is_section) {
    rl_vec3 centre = rl_grid_coordinates(grid, position);
    for (int k = 0; k < 3; k++)
        if (grid->periodic[k] && grid->size[k] == 1)
            centre.at[k] = 0;
    return rl_grid_wrap_point(grid, is_section ? rl_add(centre, TIE_BREAK) : centre);
}

static rl_status list_nodes(const rl_lattice *lattice, const rl_geometry *geometry,
                            rl_probe *probe) {
    const rl_grid *grid = &lattice->grid;
    const bool is_section = rl_norm(probe->normal) > 0;
    const rl_vec3 centre = centre_of(grid, probe->position, is_section);
    patch p = {.geometry = geometry,
               .centre = probe->position,
               .spacing = grid->spacing,
               .frame = rl_body_axes(rl_rotation_from_x(probe->normal)),
               .half =
                   (int)rl_min(rl_norm(rl_vec(grid->size[0], grid->size[1], grid->size[2])), 5000) +
                   2};
    p.size = 2 * p.half + 1;
    RL_SCOPED uint8_t *joined = NULL;
    RL_TRY(RL_NEW(joined, is_section ? p.size * p.size : 0));
    p.joined = joined;
    if (is_section)
        RL_TRY(flood(&p));
    for (int r = 0; r < (int)lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        const rl_vec3 row = rl_grid_separation(grid, rl_vec(run->x, run->y, run->z), centre);
        for (int i = 0; (is_section || rl_max(fabs(row.y), fabs(row.z)) < 1) && i < run->count;
             i++) {
            const rl_vec3 offset =
                rl_grid_separation(grid, rl_vec(run->x + i, run->y, run->z), centre);
            const double weight =
                is_section ? section_weight(&p, offset) : point_weight(&p, offset);
            probe->weight += weight;
            if (weight > 0)
                RL_TRY(RL_APPEND(probe->nodes, (rl_probe_node){r, i, weight}));
        }
    }
    return RL_OK;
}

rl_status rl_probe_place(const rl_lattice *lattice, const rl_geometry *geometry, rl_vec3 position,
                         rl_vec3 normal, rl_probe *probe) {
    *probe = (rl_probe){position, rl_unit(normal)};
    RL_TRY(rl_agree(&lattice->comm, list_nodes(lattice, geometry, probe)));
    rl_comm_sum(&lattice->comm, &probe->weight, 1);
    return RL_OK;
}

rl_status rl_probe_create(const rl_lattice *lattice, const rl_geometry *geometry, rl_vec3 position,
                          rl_vec3 normal, rl_probe *probe) {
    RL_TRY(rl_probe_place(lattice, geometry, position, normal, probe));
    if (probe->weight == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "no fluid node is beside the probe at %s: move it away from the wall",
                        rl_format_place(position).text);
    return RL_OK;
}

rl_vec3 rl_probe_node_read(const rl_probe_node *node, const rl_scene *scene, double readings[4]) {
    const rl_run *run = &scene->lattice->runs.items[node->run];
    const rl_node_moments moments = rl_plasma_moments_at(scene->plasma, run, node->offset);
    const rl_node own = rl_run_start(run) + node->offset;
    const rl_vec3 u =
        rl_bodies_cover(scene->bodies, own)
            ? rl_bodies_velocity(scene->bodies, own, rl_vec(run->x + node->offset, run->y, run->z))
            : moments.velocity;
    for (int k = 0; k < 3; k++)
        readings[k] = u.at[k] * rl_unit_speed(&scene->units);
    readings[3] = rl_scene_pressure(scene, moments.density, run, node->offset);
    return rl_grid_position(&scene->lattice->grid, rl_vec(run->x + node->offset, run->y, run->z));
}

void rl_probe_read(const rl_probe *probe, const rl_scene *scene, double readings[4]) {
    for (int k = 0; k < 4; k++)
        readings[k] = 0;
    for (size_t n = 0; n < probe->nodes.count; n++) {
        double at_node[4];
        rl_probe_node_read(&probe->nodes.items[n], scene, at_node);
        for (int k = 0; k < 4; k++)
            readings[k] += probe->nodes.items[n].weight / probe->weight * at_node[k];
    }
    rl_comm_sum(&scene->lattice->comm, readings, 4);
}
