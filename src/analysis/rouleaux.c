#include "analysis/rouleaux.h"

typedef struct {
    int64_t ids[2];
} bond;

typedef RL_LIST(bond) bond_list;

static double no_push(const void *parameters, const rl_contact *contact) {
    (void)parameters, (void)contact;
    return 0;
}

/* Each cell that can aggregate is listed too, as a bond to itself. */
static rl_status list_bonds(const rl_suspension *s, bond_list *bonds) {
    const rl_cell *cells = s->store.cells.items;
    const rl_contact_rules rules = {no_push, NULL, s->options.kinds, s->options.adhesion_range};
    for (size_t i = 0; i < s->store.own; i++) {
        if (s->options.kinds[cells[i].pose.kind].adhesion == 0)
            continue;
        const rl_touch touch = rl_contacts_sum(&s->store, s->wall, i, &rules);
        for (int b = 0; b <= touch.bonds; b++) {
            const bond found = {
                {cells[i].pose.id, cells[b < touch.bonds ? (size_t)touch.bonded[b] : i].pose.id}};
            RL_TRY(RL_APPEND(*bonds, found));
        }
    }
    return RL_OK;
}

static int by_first(const void *left, const void *right) {
    const int64_t a = ((const bond *)left)->ids[0], b = ((const bond *)right)->ids[0];
    return (a > b) - (a < b);
}

/* A cell stands for the first of its bonds in the sorted list. */
static size_t root_of(const bond *bonds, size_t count, size_t *parent, int64_t id) {
    const bond *at = bsearch(&(bond){{id}}, bonds, count, sizeof *bonds, by_first);
    while (at > bonds && at[-1].ids[0] == id)
        at--;
    size_t root = (size_t)(at - bonds);
    while (parent[root] != root)
        root = parent[root] = parent[parent[root]];
    return root;
}

static rl_status count_stacks(bond *bonds, size_t count, rl_size_counts *counts) {
    RL_SCOPED size_t *parent = NULL;
    RL_SCOPED size_t *size = NULL;
    RL_TRY(RL_NEW(parent, count));
    RL_TRY(RL_NEW(size, count));
    qsort(bonds, count, sizeof *bonds, by_first);
    for (size_t b = 0; b < count; b++)
        parent[b] = b;
    for (size_t b = 0; b < count; b++) {
        const size_t other = root_of(bonds, count, parent, bonds[b].ids[1]);
        parent[root_of(bonds, count, parent, bonds[b].ids[0])] = other;
    }
    for (size_t b = 0; b < count; b++)
        size[root_of(bonds, count, parent, bonds[b].ids[0])] += bonds[b].ids[0] == bonds[b].ids[1];
    for (size_t b = 0; b < count; b++) {
        while (counts->count < size[b])
            RL_TRY(RL_APPEND(*counts, 0));
        if (size[b] > 0)
            counts->items[size[b] - 1]++;
    }
    return RL_OK;
}

rl_status rl_count_rouleaux(const rl_suspension *suspension, rl_size_counts *counts) {
    const rl_comm *comm = &suspension->store.lattice->comm;
    bond_list own = {0};
    RL_SCOPED_DELIVERY rl_delivery all = {0};
    rl_status status = rl_agree(comm, list_bonds(suspension, &own));
    if (status == RL_OK)
        status = rl_comm_share(comm, own.items, own.count, sizeof(bond), &all);
    free(own.items);
    counts->count = 0;
    return status == RL_OK ? rl_agree(comm, count_stacks(all.items, all.count, counts)) : status;
}
