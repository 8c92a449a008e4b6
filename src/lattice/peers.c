#include "lattice/peers.h"

#include <string.h>

enum { CELL_TAG = 2 };

rl_status rl_peers_find(const rl_lattice *lattice, double reach, rl_peers *peers) {
    const rl_partition *partition = &lattice->partition;
    *peers = (rl_peers){.comm = lattice->comm};
    RL_SCOPED bool *near = NULL;
    RL_TRY(RL_NEW(near, lattice->comm.size));
    for (size_t b = 0; lattice->comm.size > 1 && b < rl_partition_block_count(partition); b++) {
        if (partition->owner[b] != lattice->comm.rank)
            continue;
        int low[3], high[3];
        rl_partition_bounds(partition, &lattice->grid, b, low, high);
        const rl_box block = {rl_vec(low[0], low[1], low[2]),
                              rl_vec(high[0] - 1, high[1] - 1, high[2] - 1)};
        rl_partition_owners_near(partition, &lattice->grid, block, ceil(reach), near);
    }
    for (int rank = 0; rank < lattice->comm.size; rank++)
        if (near[rank] && rank != lattice->comm.rank)
            RL_TRY(RL_APPEND(peers->ranks, rank));
    peers->requests = rl_allocate(2 * peers->ranks.count, sizeof(MPI_Request));
    return peers->requests ? RL_OK : RL_FAILED;
}

void rl_peers_free(rl_peers *peers) {
    free(peers->ranks.items);
    free(peers->requests);
    *peers = (rl_peers){0};
}

void rl_peers_exchange(const rl_peers *peers, size_t size, const void *out, const int *to, void *in,
                       const int *from) {
    if (peers->ranks.count == 0)
        return;
    MPI_Datatype item = rl_item_type(size);
    for (size_t p = 0; p < peers->ranks.count; p++) {
        const int rank = peers->ranks.items[p], sent = to ? to[p] : 1,
                  received = from ? from[p] : 1;
        MPI_Irecv(in, received, item, rank, CELL_TAG, peers->comm.mpi, &peers->requests[2 * p]);
        MPI_Isend(out, sent, item, rank, CELL_TAG, peers->comm.mpi, &peers->requests[2 * p + 1]);
        in = (char *)in + (size_t)received * size;
        out = (const char *)out + (size_t)sent * size;
    }
    MPI_Waitall(2 * (int)peers->ranks.count, peers->requests, MPI_STATUSES_IGNORE);
    MPI_Type_free(&item);
}

rl_status rl_peers_route(const rl_peers *peers, const void *items, size_t count, size_t size,
                         const int *destination, rl_delivery *delivery) {
    RL_SCOPED int *to = rl_allocate(peers->ranks.count, sizeof(int));
    RL_SCOPED char *outbox = rl_allocate(count, size);
    *delivery = (rl_delivery){.from = rl_allocate(peers->ranks.count, sizeof(int))};
    RL_TRY(rl_agree(&peers->comm, to && outbox && delivery->from ? RL_OK : RL_FAILED));
    size_t packed = 0;
    for (size_t p = 0; p < peers->ranks.count; p++)
        for (size_t i = 0; i < count; i++)
            if (destination[i] == peers->ranks.items[p]) {
                memcpy(outbox + packed++ * size, (const char *)items + i * size, size);
                to[p]++;
            }
    rl_peers_exchange(peers, sizeof(int), to, NULL, delivery->from, NULL);
    for (size_t p = 0; p < peers->ranks.count; p++)
        delivery->count += (size_t)delivery->from[p];
    delivery->items = rl_allocate(delivery->count, size);
    RL_TRY(rl_agree(&peers->comm, delivery->items ? RL_OK : RL_FAILED));
    rl_peers_exchange(peers, size, outbox, to, delivery->items, delivery->from);
    return packed == count ? RL_OK
                           : RL_ERROR(RL_FAILED, "a message was meant for a rank that is not near");
}
