/* Each rank joins its own nodes and their ghosts into sets. A set's label is the least id of a node
 * in it, and ranks pass labels on until none falls. */
#include "lattice/basins.h"

#include "base/order.h"
#include "base/sets.h"
#include "lattice/halo.h"

typedef RL_LIST(double) label_list;

static void join_nodes(const rl_lattice *lattice, int *parent) {
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        parent[node] = node;
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int q = 1; q < RL_Q; q++)
            for (int i = 0; i < run->count; i++) {
                const rl_node node = rl_run_start(run) + i, beside = rl_run_neighbour(run, q) + i;
                if (parent[node] == parent[beside] || rl_lattice_is_cut(lattice, run, i, q))
                    continue;
                const int a = rl_set_root(parent, node), b = rl_set_root(parent, beside);
                parent[rl_imax(a, b)] = rl_imin(a, b);
            }
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        parent[node] = parent[parent[node]];
}

/* Returns how many of this rank's own labels fell. */
static int64_t spread_labels(const rl_lattice *lattice, const int *root, double *label) {
    int64_t fallen = 0;
    for (int pass = 0; pass < 2; pass++)
        for (rl_node node = 0; node < lattice->stored_nodes; node++) {
            const rl_node lowered = pass == 0 ? root[node] : node;
            const double least = rl_min(label[node], label[root[node]]);
            fallen += least < label[lowered] && lattice->kind[lowered] == RL_OWN;
            label[lowered] = least;
        }
    return fallen;
}

/* Those that a node of this rank gave to its basin. */
static rl_status list_labels(const rl_lattice *lattice, const double *label, label_list *own) {
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int i = 0; i < run->count; i++)
            if (label[rl_run_start(run) + i] == (double)rl_lattice_node_id(lattice, run, i))
                RL_TRY(RL_APPEND(*own, label[rl_run_start(run) + i]));
    return RL_OK;
}

static rl_status number_basins(const rl_lattice *lattice, const double *label, rl_basins *basins) {
    label_list own = {0};
    RL_SCOPED_DELIVERY rl_delivery all = {0};
    rl_status status = rl_agree(&lattice->comm, list_labels(lattice, label, &own));
    if (status == RL_OK)
        status = rl_comm_share(&lattice->comm, own.items, own.count, sizeof(double), &all);
    free(own.items);
    RL_TRY(status);
    basins->count = (int)all.count;
    if (basins->count <= 1) {
        free(basins->of_node);
        basins->of_node = NULL;
        return RL_OK;
    }
    qsort(all.items, all.count, sizeof(double), rl_compare_numbers);
    for (rl_node node = 0; node < lattice->stored_nodes; node++) {
        const double *found =
            bsearch(&label[node], all.items, all.count, sizeof(double), rl_compare_numbers);
        basins->of_node[node] = found ? (int)(found - (const double *)all.items) : 0;
    }
    return RL_OK;
}

static rl_status label_basins(const rl_lattice *lattice, const rl_halo *halo,
                              const rl_field *labels, rl_basins *basins) {
    double *label = labels->data;
    join_nodes(lattice, basins->of_node);
    for (rl_node node = 0; node < lattice->stored_nodes; node++)
        label[node] = HUGE_VAL;
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int i = 0; i < run->count; i++)
            label[rl_run_start(run) + i] = (double)rl_lattice_node_id(lattice, run, i);
    do
        rl_halo_refresh(halo, labels);
    while (rl_comm_total(&lattice->comm, spread_labels(lattice, basins->of_node, label)) > 0);
    return number_basins(lattice, label, basins);
}

rl_status rl_basins_find(const rl_lattice *lattice, rl_basins *basins) {
    *basins = (rl_basins){0};
    rl_field labels = {0};
    rl_halo halo = {0};
    RL_TRY(rl_agree(&lattice->comm, RL_NEW(basins->of_node, lattice->stored_nodes)));
    rl_status status = rl_agree(&lattice->comm, rl_field_create(lattice, 1, RL_DOUBLE, &labels));
    if (status == RL_OK)
        status = rl_halo_create(lattice, RL_HALO_ALL, &halo);
    if (status == RL_OK)
        status = label_basins(lattice, &halo, &labels, basins);
    rl_halo_free(&halo);
    rl_field_free(&labels);
    return status;
}
