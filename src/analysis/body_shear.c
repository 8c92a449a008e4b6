#include "analysis/body_shear.h"

#include "bodies/layers.h"
#include "plasma/stress.h"

/* In nodes: those from which the stress is carried to the surface, and that of a wall model's
 * nodes. */
static const double DEPTHS[2] = {1.25, 2.25}, MODELLED_DEPTH = 0.5;

typedef struct {
    rl_vec3 traction;
    double weight;
} sample;

rl_status rl_body_shear_create(const rl_bodies *bodies, int body, rl_body_shear *shear) {
    *shear = (rl_body_shear){0};
    RL_TRY(rl_wall_mesh_make(&bodies->set->each[body].solid.surface,
                             bodies->plasma->lattice->grid.spacing, &shear->mesh));
    for (rl_wall_point *p = shear->mesh.points.items;
         p < shear->mesh.points.items + shear->mesh.points.count; p++)
        p->normal = rl_scale(-1, p->normal); /* the fluid is outside this surface */
    return RL_NEW(shear->sums, shear->mesh.points.count);
}

void rl_body_shear_free(rl_body_shear *shear) {
    rl_wall_mesh_free(&shear->mesh);
    free(shear->sums);
}

void rl_body_shear_restart(rl_body_shear *shear) {
    for (size_t p = 0; shear->sums && p < shear->mesh.points.count; p++)
        shear->sums[p] = (rl_wall_sum){0};
    shear->samples = (rl_wall_samples){0};
}

static bool is_modelled(const rl_bodies *bodies, int body) {
    return bodies->plasma->options.wall_model && !rl_body_is_elastic(bodies->set, body);
}

/* Returns false for a node that does not count. */
static bool traction_of_node(const rl_bodies *bodies, int body, const rl_run *run, int offset,
                             rl_vec3 normal, rl_vec3 *traction) {
    if (!is_modelled(bodies, body)) {
        rl_stress stress;
        rl_plasma_stress(bodies->plasma, run, offset, 1, &stress);
        *traction = rl_traction(&stress, normal);
        return true;
    }
    rl_wall_side side;
    rl_wall_layer layer;
    if (!rl_body_layer_at(bodies, run, offset,
                          rl_plasma_moments_at(bodies->plasma, run, offset).velocity, &side,
                          &layer))
        return false;
    *traction = rl_scale(layer.friction, layer.slip);
    return true;
}

/* This rank's part of the trilinear interpolation among uncovered nodes. */
static sample traction_at(const rl_bodies *bodies, int body, rl_vec3 at, rl_vec3 normal) {
    const rl_grid *grid = &bodies->plasma->lattice->grid;
    sample sum = {0};
    for (int c = 0; c < 8 && !rl_is_beyond_period(grid, at); c++) {
        const rl_vec3 corner =
            rl_vec(floor(at.x) + (c & 1), floor(at.y) + (c >> 1 & 1), floor(at.z) + (c >> 2));
        const rl_run *run, *end;
        for (rl_lattice_row(bodies->plasma->lattice, rl_grid_wrap(grid, 1, (int)corner.y),
                            rl_grid_wrap(grid, 2, (int)corner.z), &run, &end);
             run < end; run++) {
            const int offset = rl_grid_wrap(grid, 0, (int)corner.x) - run->x;
            if (offset < 0 || offset >= run->count ||
                rl_bodies_cover(bodies, rl_run_start(run) + offset))
                continue;
            const double weight = (1 - fabs(at.x - corner.x)) * (1 - fabs(at.y - corner.y)) *
                                  (1 - fabs(at.z - corner.z));
            rl_vec3 traction;
            if (!traction_of_node(bodies, body, run, offset, normal, &traction))
                continue;
            sum =
                (sample){rl_add_scaled(sum.traction, weight,
                                       rl_add_scaled(traction, -rl_dot(traction, normal), normal)),
                         sum.weight + weight};
        }
    }
    return sum;
}

static rl_status present_shear(const rl_bodies *bodies, int body, const rl_wall_mesh *mesh,
                               rl_vec3 **shear) {
    const rl_lattice *lattice = bodies->plasma->lattice;
    const rl_placement *placed = &bodies->placed[body];
    RL_SCOPED sample(*samples)[2] = NULL;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(samples, mesh->points.count)));
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(*shear, mesh->points.count)));
#pragma omp parallel for schedule(static, 64)
    for (size_t p = 0; p < mesh->points.count; p++) {
        rl_vec3 normal = mesh->points.items[p].normal;
        const rl_vec3 point = rl_body_carry(
            bodies, body, rl_grid_coordinates(&lattice->grid, mesh->points.items[p].position),
            &normal);
        if (is_modelled(bodies, body))
            samples[p][0] =
                traction_at(bodies, body, rl_add_scaled(point, MODELLED_DEPTH, normal), normal);
        else
            for (int d = 0; d < 2; d++)
                samples[p][d] =
                    traction_at(bodies, body, rl_add_scaled(point, DEPTHS[d], normal), normal);
    }
    rl_comm_sum(&lattice->comm, samples[0][0].traction.at,
                (int)(mesh->points.count * sizeof *samples / sizeof(double)));
    for (size_t p = 0; p < mesh->points.count; p++) {
        const sample *s = samples[p];
        if (s[0].weight < 1e-3)
            continue;
        const rl_vec3 near = rl_scale(1 / s[0].weight, s[0].traction),
                      far = s[1].weight < 1e-3 ? near : rl_scale(1 / s[1].weight, s[1].traction);
        (*shear)[p] =
            rl_apply(&placed->axes,
                     rl_add_scaled(near, DEPTHS[0] / (DEPTHS[1] - DEPTHS[0]), rl_sub(near, far)));
    }
    return RL_OK;
}

rl_status rl_body_shear_sample(const rl_bodies *bodies, int body, rl_body_shear *shear) {
    RL_SCOPED rl_vec3 *now = NULL;
    RL_TRY(present_shear(bodies, body, &shear->mesh, &now));
    for (size_t p = 0; p < shear->mesh.points.count; p++) {
        shear->sums[p].shear = rl_add(shear->sums[p].shear, now[p]);
        shear->sums[p].magnitude += rl_norm(now[p]);
    }
    shear->samples.current++;
    return RL_OK;
}

rl_status rl_body_shear_values(const rl_bodies *bodies, int body, const rl_body_shear *shear,
                               double unit, rl_wall_value **values) {
    RL_SCOPED rl_vec3 *now = NULL;
    RL_TRY(present_shear(bodies, body, &shear->mesh, &now));
    RL_TRY(rl_agree(&bodies->plasma->lattice->comm, RL_NEW(*values, shear->mesh.points.count)));
    const rl_mat3 *axes = &bodies->placed[body].axes;
    for (size_t p = 0; p < shear->mesh.points.count; p++) {
        rl_wall_value value = rl_wall_value_of(now[p], &shear->sums[p], shear->samples, unit);
        value.now = rl_apply_transposed(axes, value.now);
        value.mean = rl_apply_transposed(axes, value.mean);
        (*values)[p] = value;
    }
    return RL_OK;
}

rl_status rl_body_points(const rl_bodies *bodies, int body, const rl_body_shear *shear,
                         rl_wall_point **points) {
    const rl_grid *grid = &bodies->plasma->lattice->grid;
    RL_TRY(RL_NEW(*points, shear->mesh.points.count));
    for (size_t p = 0; p < shear->mesh.points.count; p++) {
        rl_wall_point *point = &(*points)[p];
        *point = shear->mesh.points.items[p];
        point->position = rl_grid_position(
            grid, rl_body_carry(bodies, body, rl_grid_coordinates(grid, point->position),
                                &point->normal));
    }
    return RL_OK;
}
