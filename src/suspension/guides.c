#include "suspension/guides.h"

/* Sent in place of a count, so that ranks hear of a failure without a message of its own. */
enum { FAILED = -1 };

rl_status rl_guides_create(int ranks, rl_guides *guides) {
    *guides = (rl_guides){0};
    RL_TRY(RL_NEW(guides->counts, ranks));
    RL_TRY(RL_NEW(guides->offsets, ranks));
    RL_TRY(RL_RESERVE(guides->own, 1));
    return RL_RESERVE(guides->all, 1);
}

void rl_guides_free(rl_guides *guides) {
    free(guides->own.items);
    free(guides->all.items);
    free(guides->counts);
    free(guides->offsets);
    *guides = (rl_guides){0};
}

static int by_guide(const void *left, const void *right) {
    const int64_t a = ((const rl_cell *)left)->guide, b = ((const rl_cell *)right)->guide;
    return (a > b) - (a < b);
}

rl_status rl_guides_share(rl_guides *guides, const rl_comm *comm, rl_status found) {
    const int count = found == RL_OK ? (int)guides->own.count : FAILED;
    guides->all.count = 0;
    MPI_Allgather(&count, 1, MPI_INT, guides->counts, 1, MPI_INT, comm->mpi);
    size_t total = 0;
    for (int rank = 0; rank < comm->size; rank++) {
        if (guides->counts[rank] == FAILED)
            return rl_agree(comm, found);
        guides->offsets[rank] = (int)total;
        total += (size_t)guides->counts[rank];
    }
    if (total > guides->room) {
        RL_TRY(rl_agree(comm, RL_RESERVE(guides->all, 2 * total)));
        guides->room = 2 * total;
    }
    MPI_Datatype type = rl_item_type(sizeof(rl_cell));
    MPI_Allgatherv(guides->own.items, count, type, guides->all.items, guides->counts,
                   guides->offsets, type, comm->mpi);
    MPI_Type_free(&type);
    guides->all.count = total;
    qsort(guides->all.items, total, sizeof(rl_cell), by_guide);
    return RL_OK;
}

const rl_cell *rl_guides_find(const rl_guides *guides, const rl_cell *follower) {
    return bsearch(follower, guides->all.items, guides->all.count, sizeof *follower, by_guide);
}
