/* Parcels of bytes from every rank to the first, which takes them as they come. No rank holds more
 * than a megabyte of them at a time, and their order depends only on what is sent. */
#ifndef RL_FORMATS_RELAY_H
#define RL_FORMATS_RELAY_H

#include "base/comm.h"

enum { RL_LARGEST_PARCEL = 1 << 18 };

typedef void rl_parcel_taker(void *context, uint64_t label, const void *data, size_t size);

typedef struct {
    rl_comm comm;
    char *mail;
    size_t filled;
    bool *ended; /* of each rank: whether its last parcel has come */
    rl_parcel_taker *take;
    void *context;
} rl_relay;

/* It must be freed even if this fails. Not collective. */
rl_status rl_relay_create(const rl_comm *comm, rl_relay *relay);
void rl_relay_free(rl_relay *relay);

/* Every rank begins and ends, and sends any number of parcels between. A rank that sends may wait
 * for the first, so nothing else that is collective may come between. */
void rl_relay_begin(rl_relay *relay, rl_parcel_taker *take, void *context);
void rl_relay_send(rl_relay *relay, uint64_t label, const void *data, size_t size);
void rl_relay_end(rl_relay *relay);

#endif
