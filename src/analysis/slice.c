#include "analysis/slice.h"

enum { MOST_SAMPLES = 2000 };

/* The plane normal to an axis that holds the most fluid, preferring the middle. */
static double fullest_plane(const rl_lattice *lattice, int axis, int *index) {
    const int planes = lattice->grid.size[axis], stride = planes / MOST_SAMPLES + 1;
    double nodes[MOST_SAMPLES] = {0};
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int i = 0; i < (axis == 0 ? run->count : 1); i++) {
            const int at = axis == 0 ? run->x + i : axis == 1 ? run->y : run->z;
            nodes[at / stride] += at % stride ? 0 : axis == 0 ? 1 : run->count;
        }
    rl_comm_sum(&lattice->comm, nodes, MOST_SAMPLES);
    int best = planes / 2 / stride;
    for (int n = 0; n < MOST_SAMPLES; n++)
        best = nodes[n] > 1.02 * nodes[best] ? n : best;
    *index = best * stride;
    return nodes[best];
}

static int nearest_axis(rl_vec3 v) {
    return fabs(v.x) > rl_max(fabs(v.y), fabs(v.z)) ? 0 : fabs(v.y) > fabs(v.z) ? 1 : 2;
}

/* Across the axis of a turning body, four fifths of the way up its outer half on the grid, where
 * blades are. */
static rl_plane rotor_plane(const rl_scene *scene) {
    const rl_body *body = scene->bodies->set->each;
    const rl_grid *grid = &scene->lattice->grid;
    const int normal = nearest_axis(body->motion.axis);
    double low = HUGE_VAL, high = -HUGE_VAL, along;
    for (size_t n = 0; n < 3 * body->solid.surface.count; n++) {
        const rl_vec3 corner =
            rl_grid_coordinates(grid, body->solid.surface.items[n / 3].corner[n % 3]);
        if (rl_motion_radius(&body->motion, corner, &along) >= body->swept.radius / 2) {
            low = rl_min(corner.at[normal], low);
            high = rl_max(corner.at[normal], high);
        }
    }
    return (rl_plane){normal, (normal + 1) % 3, (normal + 2) % 3,
                      (int)rl_clamp(round(0.2 * low + 0.8 * high), 0, grid->size[normal] - 1)};
}

/* Through the centre of a body that oscillates, with its axis upwards. */
static rl_plane stroke_plane(const rl_scene *scene) {
    const rl_motion *motion = &scene->bodies->set->each->motion;
    const int *size = scene->lattice->grid.size, up = nearest_axis(motion->axis);
    const int across = size[(up + 2) % 3] > size[(up + 1) % 3] ? (up + 2) % 3 : (up + 1) % 3,
              normal = 3 - up - across;
    return (rl_plane){normal, across, up,
                      (int)rl_clamp(round(motion->centre.at[normal]), 0, size[normal] - 1)};
}

rl_plane rl_lengthwise_plane(const rl_scene *scene) {
    if (scene->bodies)
        return scene->bodies->set->each->motion.turns ? rotor_plane(scene) : stroke_plane(scene);
    const int *size = scene->lattice->grid.size;
    const int along = scene->lattice->grid.flow_axis, normal = along == 2 ? 1 : 2;
    rl_plane plane = {normal, along, 3 - along - normal, 0};
    double most = fullest_plane(scene->lattice, normal, &plane.index);
    for (int axis = 1; axis >= 0 && scene->openings; axis--) {
        int index;
        const double nodes = fullest_plane(scene->lattice, axis, &index);
        plane =
            nodes > 1.1 * most ? (rl_plane){axis, (axis + 1) % 3, (axis + 2) % 3, index} : plane;
        most = plane.normal == axis ? nodes : most;
    }
    return scene->openings && size[plane.up] > size[plane.across]
               ? (rl_plane){plane.normal, plane.up, plane.across, plane.index}
               : plane;
}

rl_plane rl_crosswise_plane(const rl_scene *scene) {
    const rl_grid *grid = &scene->lattice->grid;
    const int along = grid->flow_axis;
    const double at = rl_grid_coordinates(grid, scene->geometry->survey.narrowest_place).at[along];
    return (rl_plane){along, (along + 1) % 3, (along + 2) % 3,
                      (int)rl_clamp(round(at), 0, grid->size[along] - 1)};
}

static void sample_run(const rl_scene *scene, const rl_observable *field, const rl_run *run,
                       rl_slice *slice) {
    const rl_plane *plane = &slice->plane;
    const int first[3] = {run->x, run->y, run->z};
    if (plane->index < first[plane->normal] ||
        plane->index >= first[plane->normal] + (plane->normal == 0 ? run->count : 1))
        return;
    rl_run_values values;
    field->evaluate(scene, run, values);
    for (int i = 0; i < run->count; i++) {
        const int node[3] = {run->x + i, run->y, run->z};
        if (node[plane->normal] != plane->index || node[plane->across] % slice->stride ||
            node[plane->up] % slice->stride ||
            rl_bodies_cover(scene->bodies, rl_run_start(run) + i))
            continue;
        const double value = field->components == 1
                                 ? values[0][i]
                                 : rl_norm(rl_vec(values[0][i], values[1][i], values[2][i]));
        slice->values[node[plane->up] / slice->stride * slice->width +
                      node[plane->across] / slice->stride] = (float)value;
    }
}

rl_status rl_slice_take(const rl_scene *scene, const rl_observable *field, rl_plane plane,
                        rl_slice *slice) {
    const rl_lattice *lattice = scene->lattice;
    const int *size = lattice->grid.size;
    const int stride = rl_imax(size[plane.across], size[plane.up]) / MOST_SAMPLES + 1;
    *slice = (rl_slice){plane, (size[plane.across] - 1) / stride + 1,
                        (size[plane.up] - 1) / stride + 1, stride, NULL};
    const int count = slice->width * slice->height;
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(slice->values, count)));
    for (int n = 0; n < count; n++)
        slice->values[n] = -HUGE_VALF;
    for (size_t r = 0; r < lattice->runs.count; r++)
        sample_run(scene, field, &lattice->runs.items[r], slice);
    MPI_Reduce(lattice->comm.rank == 0 ? MPI_IN_PLACE : slice->values, slice->values, count,
               MPI_FLOAT, MPI_MAX, 0, lattice->comm.mpi);
    for (int n = 0; n < count; n++)
        slice->values[n] = isfinite(slice->values[n]) ? slice->values[n] : NAN;
    return RL_OK;
}

rl_status rl_slice_cells(const rl_scene *scene, rl_plane plane, double lowest, double highest,
                         rl_delivery *cells) {
    const rl_cell_store *store = &scene->suspension->store;
    const rl_comm *comm = &scene->lattice->comm;
    RL_SCOPED rl_cell *near = rl_allocate(store->own, sizeof *near);
    RL_SCOPED int *first_rank = rl_allocate(store->own, sizeof *first_rank);
    RL_TRY(rl_agree(comm, near && first_rank ? RL_OK : RL_FAILED));
    rl_vec3 on_plane = {{0}};
    on_plane.at[plane.normal] = plane.index;
    size_t count = 0;
    for (size_t i = 0; i < store->own; i++) {
        rl_pose pose = store->cells.items[i].pose;
        const double height =
            rl_grid_separation(&scene->lattice->grid, pose.position, on_plane).at[plane.normal];
        pose.position.at[plane.normal] = plane.index + height;
        if (height >= lowest && height <= highest) {
            near[count] = store->cells.items[i];
            near[count++].pose = pose;
        }
    }
    return rl_comm_route(comm, near, count, sizeof *near, first_rank, cells);
}
