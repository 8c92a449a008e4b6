/* A chunk as a flat list of vectors of nodes, for the builds of the step kernel. The sweep then has
 * no branch at the end of a run. */
#ifndef RL_PLASMA_PIECES_H
#define RL_PLASMA_PIECES_H

#include "plasma/populations.h"
#include "plasma/stored.h"

enum { RL_OWN_ROW = 4, RL_MOST_PIECES = (RL_CHUNK_NODES + RL_LONGEST_RUN) / RL_LANES + 8 };

/* Up to a vector of consecutive nodes. */
typedef struct {
    rl_node row[9]; /* as a run's `beside`; in an even step all are the node itself */
    int count;
} rl_piece;

typedef struct {
    rl_stored *streams[RL_Q]; /* the slots of a piece whose rows are all zero */
    int first_batch, batches;
    int of_batch[RL_MOST_PIECES + 1]; /* the first piece of each, and one past the last */
    rl_piece items[RL_MOST_PIECES];
} rl_pieces;

/* Where a piece has population q, as rl_plasma_slot says. */
RL_INLINE rl_stored *rl_piece_slot(const rl_pieces *pieces, const rl_piece *piece, int q) {
    return pieces->streams[q] + piece->row[RL_OWN_ROW - 3 * rl_c[q][2] - rl_c[q][1]];
}

/* Each stream is swept in the order of storage. What lies ahead in all of them would not fit the
 * innermost cache. */
RL_INLINE void rl_look_ahead(const void *at) {
    enum { BYTES_AHEAD = 1536 };
    rl_prefetch_far((const char *)at + BYTES_AHEAD);
}

/* Only AVX-512 has masks that cost nothing. */
RL_INLINE bool rl_piece_is_plain(int count) {
    return RL_VECTOR_BYTES < 64 && count == RL_LANES;
}

RL_INLINE void rl_piece_load_some(const rl_pieces *pieces, const rl_piece *piece, int count,
                                  rl_pack f[RL_Q]) {
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++) {
        const rl_stored *slot = rl_piece_slot(pieces, piece, q);
        f[q] = rl_stored_load(slot, count);
    }
}

RL_INLINE void rl_piece_load(const rl_pieces *pieces, const rl_piece *piece, rl_pack f[RL_Q]) {
    if (rl_piece_is_plain(piece->count))
        rl_piece_load_some(pieces, piece, RL_LANES, f);
    else
        rl_piece_load_some(pieces, piece, piece->count, f);
}

RL_INLINE void rl_piece_store_some(const rl_pieces *pieces, const rl_piece *piece, int count,
                                   const rl_pack f[RL_Q]) {
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++) {
        rl_stored *slot = rl_piece_slot(pieces, piece, q);
        rl_stored_put(slot, f[rl_opposite(q)], count);
        rl_look_ahead(slot);
    }
}

/* Each population goes to the slot that its opposite came from. */
RL_INLINE void rl_piece_store(const rl_pieces *pieces, const rl_piece *piece,
                              const rl_pack f[RL_Q]) {
    __asm__("" : "+r"(pieces)); /* reloading the streams is quicker than spilling the slots */
    if (rl_piece_is_plain(piece->count))
        rl_piece_store_some(pieces, piece, RL_LANES, f);
    else
        rl_piece_store_some(pieces, piece, piece->count, f);
}

/* Appends the pieces of a run. Returns the new count. */
RL_INLINE int rl_cut_run(const rl_run *run, bool even, rl_piece *items, int count) {
    rl_node row[9];
    rl_prefetch_far(run + 32);
    RL_UNROLL
    for (int n = 0; n < 9; n++)
        row[n] = even ? rl_run_start(run) : run->beside[n / 3][n % 3];
    for (int i = 0; i < run->count && count < RL_MOST_PIECES; i += RL_LANES, count++) {
#pragma omp simd
        for (int n = 0; n < 8; n++)
            items[count].row[n] = row[n] + i;
        items[count].row[8] = row[8] + i;
        items[count].count = rl_imin(run->count - i, RL_LANES);
    }
    return count;
}

RL_INLINE void rl_pieces_cut(const rl_plasma *plasma, int chunk, bool even, rl_pieces *pieces) {
    const rl_lattice *lattice = plasma->lattice;
    RL_UNROLL
    for (int q = 0; q < RL_Q; q++)
        pieces->streams[q] = (rl_stored *)plasma->populations.data +
                             (even ? (size_t)q * lattice->stride
                                   : (size_t)rl_opposite(q) * lattice->stride - (size_t)rl_c[q][0]);
    pieces->first_batch = plasma->walls.first_batch[chunk];
    pieces->batches = plasma->walls.first_batch[chunk + 1] - pieces->first_batch;
    const rl_wall_batch *batch = plasma->walls.batches.items + pieces->first_batch;
    rl_prefetch(batch + 16);
    size_t r = (size_t)batch->first_run;
    int count = 0;
    for (int b = 0; b < pieces->batches; b++)
        for (pieces->of_batch[b] = count; r < (size_t)batch[b + 1].first_run; r++)
            count = rl_cut_run(&lattice->runs.items[r], even, pieces->items, count);
    pieces->of_batch[pieces->batches] = count;
}

#endif
