#include "analysis/transect.h"

#include "analysis/statistics.h"

enum { MIDDLE = RL_MOST_BINS / 2 };
enum { IS_FLUID, LOAD, VELOCITY, VALUES = VELOCITY + 3 };

/* Leaves them as they are unless the node is this rank's. */
static void read_node(const rl_scene *scene, const int node[3], double values[VALUES]) {
    const rl_observable *load = rl_scene_find(scene, "load");
    const rl_run *run, *end;
    for (rl_lattice_row(scene->lattice, node[1], node[2], &run, &end); run < end; run++) {
        const int i = node[0] - run->x;
        if (i < 0 || i >= run->count)
            continue;
        rl_run_values field;
        rl_scene_mean_velocity(scene)->evaluate(scene, run, field);
        for (int k = 0; k < 3; k++)
            values[VELOCITY + k] = field[k][i];
        if (load)
            load->evaluate(scene, run, field);
        values[LOAD] = load ? field[0][i] : 0;
        values[IS_FLUID] = 1;
    }
}

rl_transect rl_transect_choose(const rl_scene *scene) {
    /* Of the speed. A later axis must be better by this, or fluctuations would choose. */
    const double margin = 0.1;
    const rl_vec3 place = rl_grid_coordinates(&scene->lattice->grid, rl_fastest_place(scene));
    rl_transect transect = {
        .node = {(int)round(place.x), (int)round(place.y), (int)round(place.z)}};
    double values[VALUES] = {0};
    read_node(scene, transect.node, values);
    rl_comm_sum(&scene->lattice->comm, values, VALUES);
    const rl_vec3 along =
        rl_unit(rl_vec(values[VELOCITY], values[VELOCITY + 1], values[VELOCITY + 2]));
    for (int k = 1; k < 3; k++)
        if (fabs(along.at[k]) < fabs(along.at[transect.axis]) - margin)
            transect.axis = k;
    return transect;
}

void rl_transect_measure(const rl_scene *scene, const rl_transect *transect, rl_profile *profile) {
    double line[RL_MOST_BINS][VALUES] = {{0}};
    for (int n = 0; n < RL_MOST_BINS; n++) {
        int node[3] = {transect->node[0], transect->node[1], transect->node[2]};
        node[transect->axis] += n - MIDDLE;
        read_node(scene, node, line[n]);
    }
    rl_comm_sum(&scene->lattice->comm, &line[0][0], RL_MOST_BINS * VALUES);
    int first = MIDDLE;
    while (first > 0 && line[first - 1][IS_FLUID] > 0)
        first--;
    *profile = (rl_profile){0};
    for (int n = first; n < RL_MOST_BINS && line[n][IS_FLUID] > 0; n++) {
        const int b = profile->count++;
        profile->distance[b] = (b + 0.5) * scene->units.length;
        profile->nodes[b] = 1;
        profile->speed[b] =
            rl_norm(rl_vec(line[n][VELOCITY], line[n][VELOCITY + 1], line[n][VELOCITY + 2]));
        profile->load[b] = line[n][LOAD];
    }
}
