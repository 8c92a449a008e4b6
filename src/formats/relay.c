#include "formats/relay.h"

#include <string.h>

enum { MAIL_SIZE = 4 * RL_LARGEST_PARCEL };

/* No halo or cell is under way while a file is written, so any message is one of these. */
enum { MORE_TAG = 101, LAST_TAG = 102 };

/* It goes before the bytes of each parcel. */
typedef struct {
    uint64_t label, size;
} header;

rl_status rl_relay_create(const rl_comm *comm, rl_relay *relay) {
    *relay = (rl_relay){.comm = *comm};
    RL_TRY(RL_NEW(relay->mail, MAIL_SIZE));
    return RL_NEW(relay->ended, comm->size);
}

void rl_relay_free(rl_relay *relay) {
    free(relay->mail);
    free(relay->ended);
    *relay = (rl_relay){0};
}

void rl_relay_begin(rl_relay *relay, rl_parcel_taker *take, void *context) {
    relay->take = take;
    relay->context = context;
    memset(relay->ended, 0, (size_t)relay->comm.size * sizeof *relay->ended);
}

static void unpack(const rl_relay *relay, size_t size) {
    for (size_t at = 0; at < size;) {
        header parcel;
        memcpy(&parcel, relay->mail + at, sizeof parcel);
        at += sizeof parcel;
        relay->take(relay->context, parcel.label, relay->mail + at, parcel.size);
        at += parcel.size;
    }
}

/* Takes one message from each rank that has not ended, and says whether any has more. */
static bool collect(const rl_relay *relay) {
    bool more = false;
    for (int rank = 1; rank < relay->comm.size; rank++) {
        if (relay->ended[rank])
            continue;
        MPI_Status status;
        int size;
        MPI_Recv(relay->mail, MAIL_SIZE, MPI_BYTE, rank, MPI_ANY_TAG, relay->comm.mpi, &status);
        MPI_Get_count(&status, MPI_BYTE, &size);
        unpack(relay, (size_t)size);
        relay->ended[rank] = status.MPI_TAG == LAST_TAG;
        more = more || !relay->ended[rank];
    }
    return more;
}

/* The first rank serves the others whenever its own mail is full, so that all prepare their parcels
 * at the same time. A synchronous send keeps mail from piling up inside MPI. */
static bool post(rl_relay *relay, int tag) {
    const size_t size = relay->filled;
    relay->filled = 0;
    if (relay->comm.rank > 0) {
        MPI_Ssend(relay->mail, (int)size, MPI_BYTE, 0, tag, relay->comm.mpi);
        return false;
    }
    unpack(relay, size);
    return collect(relay);
}

void rl_relay_send(rl_relay *relay, uint64_t label, const void *data, size_t size) {
    const header parcel = {.label = label, .size = size};
    if (relay->filled + sizeof parcel + size > MAIL_SIZE)
        post(relay, MORE_TAG);
    memcpy(relay->mail + relay->filled, &parcel, sizeof parcel);
    memcpy(relay->mail + relay->filled + sizeof parcel, data, size);
    relay->filled += sizeof parcel + size;
}

void rl_relay_end(rl_relay *relay) {
    bool more = post(relay, LAST_TAG);
    while (more)
        more = collect(relay);
}
