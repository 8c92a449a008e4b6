/* Patterns of communication. Every function here is collective. */
#ifndef RL_BASE_COMM_H
#define RL_BASE_COMM_H

#include "base/memory.h"

#include <mpi.h>
#include <stdint.h>

typedef struct {
    MPI_Comm mpi;
    int rank, size;
} rl_comm;

/* Whether MPI is running and the communicator is one. Not collective. */
rl_status rl_comm_check(MPI_Comm mpi);

rl_comm rl_comm_wrap(MPI_Comm mpi);

/* Gives every rank the status and message of the first rank that failed. */
rl_status rl_comm_first_failure(const rl_comm *comm, rl_status status);

static inline rl_status rl_agree(const rl_comm *comm, rl_status status) {
    const rl_status first = rl_comm_first_failure(comm, status);
    return first != RL_OK ? first : status;
}

void rl_comm_sum(const rl_comm *comm, double *values, int count);
double rl_comm_max(const rl_comm *comm, double value);
int64_t rl_comm_total(const rl_comm *comm, int64_t value);

/* The sum modulo 2^64, for checksums. */
uint64_t rl_comm_total_hash(const rl_comm *comm, uint64_t value);

/* The sum of `value` over the ranks before this one. */
int64_t rl_comm_offset(const rl_comm *comm, int64_t value);

/* The number of ranks on this rank's machine. */
int rl_comm_ranks_on_machine(const rl_comm *comm);

/* So many bytes as one item, for the caller to free. Not collective. */
MPI_Datatype rl_item_type(size_t size);

/* What a rank was sent, ordered by sender and then as sent. */
typedef struct {
    void *items;
    size_t count;
    int *from; /* how many came from each rank */
} rl_delivery;

/* Sends item i to rank destination[i]. This is all-to-all: for set-up and output, not for a step.
 */
rl_status rl_comm_route(const rl_comm *comm, const void *items, size_t count, size_t size,
                        const int *destination, rl_delivery *delivery);
/* Gives every rank the items of all. */
rl_status rl_comm_share(const rl_comm *comm, const void *items, size_t count, size_t size,
                        rl_delivery *delivery);

void rl_delivery_free(rl_delivery *delivery);

#define RL_SCOPED_DELIVERY __attribute__((cleanup(rl_delivery_free)))

#endif
