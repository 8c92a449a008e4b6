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

static void add_carried(const rl_scene *scene, rl_node node, double weight, int component,
                        const rl_law *law, bool by_hematocrit, double sums[2]) {
    const double value = rl_field_get(&scene->damage->state, component, node);
    if (rl_bodies_cover(scene->bodies, node))
        return;
    if (by_hematocrit)
        weight *= scene->mean_occupancy ? rl_field_get(scene->mean_occupancy, 0, node)
                                        : rl_field_get(&scene->plasma->load, RL_OCCUPANCY, node);
    sums[0] += weight * (law ? rl_hemolysis_percent(law, value) : value);
    sums[1] += weight;
}

/* Through a face, as the field is carried. Diagonal links would count too little of the nodes by
 * the wall. The flow that an oscillating body drives may be passing through zero, so there its size
 * counts.
 */
static double outflow_along(const rl_scene *scene, rl_strip strip, rl_node node) {
    const rl_vec3 u = rl_field_vector(&scene->damage->ambient, node);
    if (scene->bodies && scene->bodies->set->each->motion.amplitude > 0)
        return fabs(rl_dot(scene->geometry->openings.items[strip.opening].axis, u));
    return rl_dot(rl_direction(strip.direction), u);
}

double rl_carried_mean(const rl_scene *scene, int component, const rl_law *law, int opening,
                       bool by_hematocrit) {
    const rl_lattice *lattice = scene->lattice;
    double sums[2] = {0};
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++) {
        for (int i = 0; !scene->openings && i < run->count; i++)
            add_carried(scene, rl_run_start(run) + i, 1, component, law, by_hematocrit, sums);
        for (int s = run->strips; scene->openings && s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            const bool counts = opening == RL_WALL
                                    ? !scene->openings->options.conditions[strip.opening].is_inlet
                                    : strip.opening == opening;
            for (rl_node node = rl_run_start(run) + strip.offset, end = node + strip.count;
                 counts && strip.direction <= RL_FACES && node < end; node++)
                add_carried(scene, node, outflow_along(scene, strip, node), component, law,
                            by_hematocrit, sums);
        }
    }
    rl_comm_sum(&lattice->comm, sums, 2);
    return sums[1] != 0 ? sums[0] / sums[1] : 0;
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
