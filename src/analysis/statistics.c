#include "analysis/statistics.h"

rl_statistics rl_field_statistics(const rl_scene *scene, const rl_observable *field) {
    const rl_lattice *lattice = scene->lattice;
    rl_statistics result = {.largest = -HUGE_VAL};
    int64_t nodes = 0;
    for (size_t r = 0; r < lattice->runs.count; r++) {
        rl_run_values values;
        field->evaluate(scene, &lattice->runs.items[r], values);
        for (int i = 0; i < lattice->runs.items[r].count; i++) {
            if (rl_bodies_cover(scene->bodies, rl_run_start(&lattice->runs.items[r]) + i))
                continue;
            nodes++;
            for (int k = 0; k < field->components; k++)
                result.mean[k] += values[k][i];
            result.largest = rl_max(values[0][i], result.largest);
        }
    }
    rl_comm_sum(&lattice->comm, result.mean, 3);
    nodes = rl_comm_total(&lattice->comm, nodes);
    for (int k = 0; k < 3; k++)
        result.mean[k] /= (double)nodes;
    result.largest = rl_comm_max(&lattice->comm, result.largest);
    return result;
}

int64_t rl_field_count_above(const rl_scene *scene, const rl_observable *field, double threshold) {
    int64_t count = 0;
    for (size_t r = 0; r < scene->lattice->runs.count; r++) {
        rl_run_values values;
        field->evaluate(scene, &scene->lattice->runs.items[r], values);
        for (int i = 0; i < scene->lattice->runs.items[r].count; i++)
            count +=
                values[0][i] >= threshold &&
                !rl_bodies_cover(scene->bodies, rl_run_start(&scene->lattice->runs.items[r]) + i);
    }
    return rl_comm_total(&scene->lattice->comm, count);
}

rl_vec3 rl_fastest_place(const rl_scene *scene) {
    const rl_lattice *lattice = scene->lattice;
    struct {
        double speed;
        int rank;
    } fastest = {-1, lattice->comm.rank};
    rl_vec3 node = {{0}};
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++) {
        rl_run_moments m;
        rl_plasma_moments(scene->plasma, run, &m);
        for (int i = 0; i < run->count; i++) {
            const double speed = rl_min(
                rl_norm(rl_vec(m.velocity[0][i], m.velocity[1][i], m.velocity[2][i])), HUGE_VAL);
            if (speed > fastest.speed) {
                fastest.speed = speed;
                node = rl_vec(run->x + i, run->y, run->z);
            }
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE_INT, MPI_MAXLOC, lattice->comm.mpi);
    MPI_Bcast(node.at, 3, MPI_DOUBLE, fastest.rank, lattice->comm.mpi);
    return rl_grid_position(&lattice->grid, node);
}

rl_cell_totals rl_count_cells(const rl_scene *scene) {
    if (!scene->suspension)
        return (rl_cell_totals){0};
    const rl_cell_sums sums = rl_sum_cells(&scene->suspension->store);
    const double node = rl_unit_volume(&scene->units);
    return (rl_cell_totals){(double)sums.count, sums.volume * node,
                            sums.flux * node /
                                (rl_grid_period(&scene->lattice->grid) * scene->units.time)};
}
