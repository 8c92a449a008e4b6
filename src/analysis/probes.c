#include "analysis/probes.h"

#include "base/format.h"

/* The squares, one node wide, of a plane that are joined to its centre through fluid. */
typedef struct {
    rl_mat3 frame;
    int half, size;
    uint8_t *state;
} patch;

enum { UNSEEN, OUTSIDE, INSIDE };

static rl_status flood(const rl_geometry *geometry, const rl_probe *probe, double spacing,
                       patch *p) {
    RL_SCOPED_ROW rl_row row = {0};
    RL_LIST(size_t) stack = {0};
    const size_t size = (size_t)p->size;
    rl_status status = RL_APPEND(stack, (size_t)p->half * (size + 1));
    while (stack.count > 0 && status == RL_OK) {
        const size_t at = stack.items[--stack.count];
        const int i = (int)(at % size) - p->half, j = (int)(at / size) - p->half;
        if (p->state[at] != UNSEEN || rl_imax(abs(i), abs(j)) == p->half)
            continue;
        bool inside = false;
        status =
            rl_geometry_contains(geometry,
                                 rl_add_scaled(probe->position, spacing,
                                               rl_apply_transposed(&p->frame, rl_vec(0, i, j))),
                                 &row.crossings, &inside);
        p->state[at] = inside ? INSIDE : OUTSIDE;
        const size_t beside[] = {at + 1, at - 1, at + size, at - size};
        for (size_t n = 0; inside && n < RL_COUNT(beside) && status == RL_OK; n++)
            status = RL_APPEND(stack, beside[n]);
    }
    free(stack.items);
    return status;
}

/* Interpolates to the plane along the lattice axis nearest to its normal. */
static double section_weight(const patch *p, rl_vec3 offset) {
    const rl_vec3 r = rl_apply(&p->frame, offset);
    const rl_vec3 normal = p->frame.row[0];
    const double layer = rl_largest(rl_vec(fabs(normal.x), fabs(normal.y), fabs(normal.z)));
    bool joined = false;
    for (int n = 0; fabs(r.x) < layer && n < 9; n++) {
        const long i = lround(r.y) + p->half + n % 3 - 1, j = lround(r.z) + p->half + n / 3 - 1;
        joined = joined || (i >= 0 && j >= 0 && i < p->size && j < p->size &&
                            p->state[j * p->size + i] == INSIDE);
    }
    return joined ? (1 - fabs(r.x) / layer) / layer : 0;
}

static double point_weight(rl_vec3 offset) {
    return rl_max(1 - fabs(offset.x), 0) * rl_max(1 - fabs(offset.y), 0) *
           rl_max(1 - fabs(offset.z), 0);
}

static rl_status list_nodes(const rl_lattice *lattice, const rl_geometry *geometry,
                            rl_probe *probe) {
    const rl_grid *grid = &lattice->grid;
    const rl_vec3 centre = rl_grid_wrap_point(grid, rl_grid_coordinates(grid, probe->position));
    const bool is_section = rl_norm(probe->normal) > 0;
    patch p = {rl_body_axes(rl_rotation_from_x(probe->normal)),
               (int)rl_min(rl_norm(rl_vec(grid->size[0], grid->size[1], grid->size[2])), 5000) + 2};
    p.size = 2 * p.half + 1;
    RL_SCOPED uint8_t *state = NULL;
    RL_TRY(RL_NEW(state, is_section ? p.size * p.size : 0));
    p.state = state;
    if (is_section)
        RL_TRY(flood(geometry, probe, grid->spacing, &p));
    for (int r = 0; r < (int)lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (int i = 0; i < run->count; i++) {
            const rl_vec3 offset =
                rl_grid_separation(grid, rl_vec(run->x + i, run->y, run->z), centre);
            const double weight = is_section ? section_weight(&p, offset) : point_weight(offset);
            probe->weight += weight;
            if (weight > 0)
                RL_TRY(RL_APPEND(probe->nodes, (rl_probe_node){r, i, weight}));
        }
    }
    return RL_OK;
}

rl_status rl_probe_create(const rl_lattice *lattice, const rl_geometry *geometry, rl_vec3 position,
                          rl_vec3 normal, rl_probe *probe) {
    *probe = (rl_probe){position, rl_unit(normal)};
    RL_TRY(rl_agree(&lattice->comm, list_nodes(lattice, geometry, probe)));
    rl_comm_sum(&lattice->comm, &probe->weight, 1);
    if (probe->weight == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "no fluid node is beside the probe at %s: move it away from the wall",
                        rl_format_place(position).text);
    return RL_OK;
}

rl_vec3 rl_probe_node_read(const rl_probe_node *node, const rl_scene *scene, double readings[4]) {
    const rl_run *run = &scene->lattice->runs.items[node->run];
    double f[RL_Q][RL_LONGEST_STRIP], density = 0;
    rl_vec3 u = rl_scale(0.5, rl_plasma_force(scene->plasma, rl_run_start(run) + node->offset));
    rl_plasma_populations(scene->plasma, run, node->offset, 1, f);
    for (int q = 0; q < RL_Q; q++) {
        density += f[q][0];
        u = rl_add_scaled(u, f[q][0], rl_direction(q));
    }
    const rl_node own = rl_run_start(run) + node->offset;
    u = rl_bodies_cover(scene->bodies, own)
            ? rl_bodies_velocity(scene->bodies, own, rl_vec(run->x + node->offset, run->y, run->z))
            : rl_add_scaled(u, 0.5, rl_plasma_frame_force(scene->plasma, own, u));
    for (int k = 0; k < 3; k++)
        readings[k] = u.at[k] * rl_unit_speed(&scene->units);
    readings[3] = rl_scene_pressure(scene, density, run->x + node->offset);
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
