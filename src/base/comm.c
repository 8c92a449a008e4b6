#include "base/comm.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

rl_status rl_comm_check(MPI_Comm mpi) {
    int begun, ended;
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    if (!begun || ended || mpi == MPI_COMM_NULL)
        return RL_ERROR(
            RL_BAD_INPUT,
            "there is no communicator: call MPI_Init first, and pass MPI_COMM_WORLD or another");
    return RL_OK;
}

rl_comm rl_comm_wrap(MPI_Comm mpi) {
    rl_comm comm = {.mpi = mpi};
    MPI_Comm_rank(mpi, &comm.rank);
    MPI_Comm_size(mpi, &comm.size);
    return comm;
}

static void reduce(const rl_comm *comm, void *values, int count, MPI_Datatype type, MPI_Op op) {
    if (comm->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, type, op, comm->mpi);
}

rl_status rl_comm_first_failure(const rl_comm *comm, rl_status status) {
    int first = status == RL_OK ? comm->size : comm->rank;
    reduce(comm, &first, 1, MPI_INT, MPI_MIN);
    if (first == comm->size)
        return RL_OK;
    struct {
        rl_status status;
        char text[RL_MESSAGE_SIZE];
    } failure = {.status = status};
    snprintf(failure.text, sizeof failure.text, "%s", rl_error_message());
    MPI_Bcast(&failure, (int)sizeof failure, MPI_BYTE, first, comm->mpi);
    return RL_ERROR(failure.status, "%s", failure.text);
}

void rl_comm_sum(const rl_comm *comm, double *values, int count) {
    reduce(comm, values, count, MPI_DOUBLE, MPI_SUM);
}

double rl_comm_max(const rl_comm *comm, double value) {
    reduce(comm, &value, 1, MPI_DOUBLE, MPI_MAX);
    return value;
}

int64_t rl_comm_total(const rl_comm *comm, int64_t value) {
    reduce(comm, &value, 1, MPI_INT64_T, MPI_SUM);
    return value;
}

uint64_t rl_comm_total_hash(const rl_comm *comm, uint64_t value) {
    reduce(comm, &value, 1, MPI_UINT64_T, MPI_SUM);
    return value;
}

int64_t rl_comm_offset(const rl_comm *comm, int64_t value) {
    int64_t through = 0;
    MPI_Scan(&value, &through, 1, MPI_INT64_T, MPI_SUM, comm->mpi);
    return through - value;
}

int rl_comm_ranks_on_machine(const rl_comm *comm) {
    MPI_Comm machine;
    int ranks;
    MPI_Comm_split_type(comm->mpi, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks);
    MPI_Comm_free(&machine);
    return ranks;
}

MPI_Datatype rl_item_type(size_t size) {
    MPI_Datatype type;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    return type;
}

static rl_status check_length(size_t count) {
    if (count > INT_MAX)
        return RL_ERROR(RL_FAILED, "a message is too long for MPI: use more ranks");
    return RL_OK;
}

static rl_status offsets_of(const int *counts, int ranks, int *offsets, size_t *total) {
    *total = 0;
    for (int r = 0; r < ranks; r++) {
        offsets[r] = (int)*total;
        *total += (size_t)counts[r];
        RL_TRY(check_length(*total));
    }
    return RL_OK;
}

/* Once it is known how many come from each rank. */
static rl_status prepare_to_receive(const rl_comm *comm, size_t size, int *offsets,
                                    rl_delivery *delivery) {
    size_t count;
    RL_TRY(offsets_of(delivery->from, comm->size, offsets, &count));
    delivery->items = rl_allocate(count, size);
    if (!delivery->items)
        return RL_FAILED;
    delivery->count = count;
    return RL_OK;
}

rl_status rl_comm_route(const rl_comm *comm, const void *items, size_t count, size_t size,
                        const int *destination, rl_delivery *delivery) {
    const size_t ranks = (size_t)comm->size;
    *delivery = (rl_delivery){.from = rl_allocate(ranks, sizeof(int))};
    RL_SCOPED int *tables = rl_allocate(4 * ranks, sizeof(int));
    RL_SCOPED char *sorted = rl_allocate(count, size);
    RL_TRY(rl_agree(comm, delivery->from && tables && sorted ? check_length(count) : RL_FAILED));
    int *to = tables, *to_offset = to + ranks, *from_offset = to + 2 * ranks,
        *filled = to + 3 * ranks;

    for (size_t i = 0; i < count; i++)
        to[destination[i]]++;
    MPI_Alltoall(to, 1, MPI_INT, delivery->from, 1, MPI_INT, comm->mpi);
    size_t sent;
    rl_status status = offsets_of(to, comm->size, to_offset, &sent);
    if (status == RL_OK)
        status = prepare_to_receive(comm, size, from_offset, delivery);
    RL_TRY(rl_agree(comm, status));

    for (size_t i = 0; i < count; i++) {
        const int place = to_offset[destination[i]] + filled[destination[i]]++;
        memcpy(sorted + (size_t)place * size, (const char *)items + i * size, size);
    }
    MPI_Datatype type = rl_item_type(size);
    MPI_Alltoallv(sorted, to, to_offset, type, delivery->items, delivery->from, from_offset, type,
                  comm->mpi);
    MPI_Type_free(&type);
    return RL_OK;
}

rl_status rl_comm_share(const rl_comm *comm, const void *items, size_t count, size_t size,
                        rl_delivery *delivery) {
    const size_t ranks = (size_t)comm->size;
    *delivery = (rl_delivery){.from = rl_allocate(ranks, sizeof(int))};
    RL_SCOPED int *offsets = rl_allocate(ranks, sizeof(int));
    RL_TRY(rl_agree(comm, delivery->from && offsets ? check_length(count) : RL_FAILED));
    MPI_Allgather(&(int){(int)count}, 1, MPI_INT, delivery->from, 1, MPI_INT, comm->mpi);
    RL_TRY(rl_agree(comm, prepare_to_receive(comm, size, offsets, delivery)));
    MPI_Datatype type = rl_item_type(size);
    MPI_Allgatherv(items, (int)count, type, delivery->items, delivery->from, offsets, type,
                   comm->mpi);
    MPI_Type_free(&type);
    return RL_OK;
}

void rl_delivery_free(rl_delivery *delivery) {
    free(delivery->items);
    free(delivery->from);
    *delivery = (rl_delivery){0};
}
