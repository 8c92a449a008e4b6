#include "base/parallel.h"

#include <omp.h>
#include <stdatomic.h>

enum { MOST_SHARES = 256, MOST_HELPED = 4 };

typedef struct {
    _Alignas(64) atomic_size_t next;
    size_t end;
} share;

static void work_on(share *s, size_t grain, rl_loop_body *body, void *context) {
    for (size_t first;
         (first = atomic_fetch_add_explicit(&s->next, grain, memory_order_relaxed)) < s->end;)
        body(context, first, first + grain < s->end ? first + grain : s->end);
}

void rl_parallel_for(size_t count, size_t grain, rl_loop_body *body, void *context) {
    const size_t threads = (size_t)omp_get_max_threads(),
                 parts = threads < MOST_SHARES ? threads : MOST_SHARES;
    if (count <= grain || threads == 1) {
        body(context, 0, count);
        return;
    }
    share shares[MOST_SHARES];
    for (size_t p = 0; p < parts; p++) {
        atomic_init(&shares[p].next, count * p / parts);
        shares[p].end = count * (p + 1) / parts;
    }
#pragma omp parallel
    {
        const size_t own = (size_t)omp_get_thread_num();
        /* The runtime may give fewer threads than were asked for. */
        const size_t reach =
            (size_t)omp_get_num_threads() < parts || parts <= MOST_HELPED ? parts : MOST_HELPED + 1;
        for (size_t n = 0; n < reach; n++)
            work_on(&shares[(own + n) % parts], grain, body, context);
    }
}
