#include "imported/sampling.h"

#include "damage/morphology.h"
#include "imported/cell_flow.h"

enum { MOST_PLANES = 64 };

/* In nodes: how far outside a cell's box a node may lie by rounding. */
static const double SLACK = 1e-3;

/* The best cell for a node so far. */
typedef struct {
    int cell;    /* plus one */
    float depth; /* within it, in nodes; negative outside */
} holder;

/* The planes of a cell's faces, in lattice coordinates. */
typedef struct {
    int count;
    rl_vec3 normals[MOST_PLANES];
    double offsets[MOST_PLANES];
} cell_planes;

static void find_planes(const rl_volume_mesh *mesh, const rl_grid *grid, int cell,
                        cell_planes *planes) {
    const rl_vec3 middle = rl_cell_middle(mesh, cell);
    rl_face_walk walk;
    planes->count = 0;
    for (rl_face_walk_begin(mesh, cell, &walk);
         planes->count < MOST_PLANES && rl_face_next(&walk);) {
        const rl_face_shape face = rl_face_shape_of(&walk, middle);
        if (rl_norm(face.area) == 0)
            continue;
        const rl_vec3 normal = rl_scale(copysign(1, rl_dot(face.area, rl_sub(face.centre, middle))),
                                        rl_unit(face.area));
        planes->normals[planes->count] = normal;
        planes->offsets[planes->count++] = rl_dot(normal, rl_grid_coordinates(grid, face.centre));
    }
}

static double depth_in(const cell_planes *planes, rl_vec3 point) {
    double depth = planes->count > 0 ? RL_MOST_NODES_ALONG : -RL_MOST_NODES_ALONG;
    for (int n = 0; n < planes->count; n++)
        depth = rl_min(planes->offsets[n] - rl_dot(planes->normals[n], point), depth);
    return depth;
}

/* The nodes low <= index < high of this rank's box that are in the cell's. Returns whether there
 * are any. */
static bool find_nodes(const rl_volume_mesh *mesh, const rl_lattice *lattice, int cell, int low[3],
                       int high[3]) {
    rl_box box = rl_box_empty();
    for (int n = 0; n < mesh->cells.items[cell].count; n++)
        rl_box_include(&box, mesh->points.items[rl_cell_corners(mesh, cell)[n]]);
    const rl_vec3 from = rl_grid_coordinates(&lattice->grid, box.low),
                  to = rl_grid_coordinates(&lattice->grid, box.high);
    for (int k = 0; k < 3; k++) {
        low[k] = (int)rl_clamp(ceil(from.at[k] - SLACK), lattice->low[k], lattice->high[k]);
        high[k] = (int)rl_clamp(floor(to.at[k] + SLACK) + 1, lattice->low[k], lattice->high[k]);
        if (low[k] >= high[k])
            return false;
    }
    return true;
}

static void claim_nodes(const rl_volume_mesh *mesh, const rl_lattice *lattice, int cell,
                        holder *holders) {
    int low[3], high[3];
    if (!find_nodes(mesh, lattice, cell, low, high))
        return;
    cell_planes planes;
    find_planes(mesh, &lattice->grid, cell, &planes);
    for (int z = low[2]; z < high[2]; z++)
        for (int y = low[1]; y < high[1]; y++) {
            const rl_run *run, *end;
            for (rl_lattice_row(lattice, y, z, &run, &end); run < end; run++)
                for (int x = rl_imax(low[0], run->x); x < rl_imin(high[0], run->x + run->count);
                     x++) {
                    holder *best = &holders[rl_run_start(run) + x - run->x];
                    const float depth = (float)depth_in(&planes, rl_vec(x, y, z));
                    if (!best->cell || depth > best->depth)
                        *best = (holder){cell + 1, depth};
                }
        }
}

/* Its least width across any of its faces, in nodes. */
static double thickness_of(const rl_volume_mesh *mesh, const rl_grid *grid, int cell) {
    cell_planes planes;
    double least = HUGE_VAL;
    find_planes(mesh, grid, cell, &planes);
    for (int n = 0; n < planes.count; n++) {
        double width = 0;
        for (int k = 0; k < mesh->cells.items[cell].count; k++)
            width =
                rl_max(planes.offsets[n] -
                           rl_dot(planes.normals[n],
                                  rl_grid_coordinates(
                                      grid, mesh->points.items[rl_cell_corners(mesh, cell)[k]])),
                       width);
        least = rl_min(width, least);
    }
    return least;
}

typedef struct {
    const rl_volume_mesh *mesh;
    const rl_lattice *lattice;
    const rl_units *units;
    const rl_field *velocity, *gradient;
    const holder *holders;
} sampler;

enum { FINER, DIVERGENCE, GRADIENT, WALL_RATE, WALL_LINKS, STRAYS, SUMS };

static void sample_run(const sampler *s, const rl_run *run, double sums[SUMS]) {
    rl_quadratic flow;
    double rates[RL_LONGEST_RUN] = {0};
    bool is_finer = false;
    for (int i = 0, fitted = -1; i < run->count; i++) {
        const rl_node node = rl_run_start(run) + i;
        const int cell = s->holders[node].cell - 1;
        if (cell < 0) {
            sums[STRAYS]++;
            continue;
        }
        if (cell != fitted) {
            rl_cell_flow_fit(s->mesh, cell, &flow);
            is_finer = thickness_of(s->mesh, &s->lattice->grid, cell) < 1 - SLACK;
            fitted = cell;
        }
        const rl_vec3 place =
                          rl_grid_position(&s->lattice->grid, rl_vec(run->x + i, run->y, run->z)),
                      velocity = rl_quadratic_value(&flow, place);
        const rl_mat3 gradient = rl_quadratic_gradient(&flow, place);
        for (int k = 0; k < 3; k++)
            rl_field_put(s->velocity, rl_field_slot(s->velocity, k, node),
                         velocity.at[k] / rl_unit_speed(s->units));
        for (int k = 0; k < 9; k++)
            rl_field_put(s->gradient, rl_field_slot(s->gradient, k, node),
                         gradient.row[k / 3].at[k % 3] * s->units->time);
        sums[FINER] += is_finer;
        sums[DIVERGENCE] += fabs(gradient.row[0].x + gradient.row[1].y + gradient.row[2].z);
        sums[GRADIENT] += rl_mat3_norm(&gradient);
        rates[i] = rl_shear_rate_of(&gradient);
    }
    for (int n = 0; n < run->strips; n++) {
        const rl_strip strip = s->lattice->strips.items[run->first_strip + n];
        for (int i = 0; strip.direction <= RL_FACES && i < strip.count; i++) {
            sums[WALL_RATE] += rates[strip.offset + i];
            sums[WALL_LINKS]++;
        }
    }
}

rl_status rl_mesh_sample(const rl_volume_mesh *mesh, const rl_lattice *lattice,
                         const rl_units *units, const rl_field *velocity, const rl_field *gradient,
                         rl_sampling *sampling) {
    RL_SCOPED holder *holders = NULL;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(holders, lattice->stored_nodes)));
    for (int cell = 0; cell < (int)mesh->cells.count; cell++)
        claim_nodes(mesh, lattice, cell, holders);
    const sampler s = {mesh, lattice, units, velocity, gradient, holders};
    double sums[SUMS] = {0};
#pragma omp parallel for schedule(static, 8) reduction(+ : sums)
    for (size_t r = 0; r < lattice->runs.count; r++)
        sample_run(&s, &lattice->runs.items[r], sums);
    rl_comm_sum(&lattice->comm, sums, SUMS);
    *sampling = (rl_sampling){.finer_share = sums[FINER] / (double)lattice->partition.fluid_nodes,
                              .divergence = sums[DIVERGENCE] / sums[GRADIENT],
                              .wall_shear_rate = sums[WALL_RATE] / sums[WALL_LINKS],
                              .strays = sums[STRAYS]};
    return RL_OK;
}
