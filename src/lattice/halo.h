/* Copying between ghost nodes and the nodes that they stand for, on another rank or across a
 * periodic face. */
#ifndef RL_LATTICE_HALO_H
#define RL_LATTICE_HALO_H

#include "lattice/field.h"

typedef enum {
    RL_HALO_LINKS, /* for each link to a ghost, the one population that travels along it */
    RL_HALO_FACES, /* component 0 of each ghost that shares a face with an own node */
    RL_HALO_ALL    /* or an edge, or a corner */
} rl_halo_pattern;

typedef enum { RL_TO_GHOSTS, RL_TO_OWNERS } rl_halo_direction;

typedef struct {
    size_t from, to, count;
} rl_copy;

/* What leaves this rank in one direction, which is also what arrives in the other. */
typedef struct {
    RL_LIST(size_t) slots; /* of messages, grouped by peer */
    int *per_peer;
    double *buffer;
    rl_copy *copies; /* within this rank, grouped by the chunk that computes the source */
    int *first_copy; /* of each chunk, and one past the last */
} rl_halo_side;

typedef struct {
    const rl_lattice *lattice;
    RL_LIST(int) peers;
    rl_halo_side side[2]; /* by rl_halo_direction */
    MPI_Request *requests;
    int *chunk_order; /* the chunks whose results other ranks need, and then the rest */
    int border_chunks;
} rl_halo;

/* Collective. */
rl_status rl_halo_create(const rl_lattice *lattice, rl_halo_pattern pattern, rl_halo *halo);
void rl_halo_free(rl_halo *halo);

/* The messages of one exchange; the caller does the copies. Collective among peers. */
void rl_halo_send(const rl_halo *halo, const rl_field *field, rl_halo_direction direction);
void rl_halo_receive(const rl_halo *halo, const rl_field *field, rl_halo_direction direction);

/* Brings every component of the ghosts of either of the last two patterns up to date. */
void rl_halo_refresh(const rl_halo *halo, const rl_field *field);

#endif
