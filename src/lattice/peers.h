/* The ranks near enough to share cells with this one, and messages to and from them. */
#ifndef RL_LATTICE_PEERS_H
#define RL_LATTICE_PEERS_H

#include "lattice/lattice.h"

typedef struct {
    rl_comm comm;
    RL_LIST(int) ranks; /* ascending; this rank is a peer of each of them */
    MPI_Request *requests;
} rl_peers;

rl_status rl_peers_find(const rl_lattice *lattice, double reach, rl_peers *peers);
void rl_peers_free(rl_peers *peers);

/* Sends to[p] items of `out` to peer p, and receives from[p] items into `in`. Null counts stand for
 * one item each. Collective among peers. */
void rl_peers_exchange(const rl_peers *peers, size_t size, const void *out, const int *to, void *in,
                       const int *from);

/* Sends item i to destination[i], which must be a peer. Collective. */
rl_status rl_peers_route(const rl_peers *peers, const void *items, size_t count, size_t size,
                         const int *destination, rl_delivery *delivery);

#endif
