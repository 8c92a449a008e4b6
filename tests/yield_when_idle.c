/* Preloaded by tools/test-mpich. Debian's MPICH spins in this function of UCX while it waits, so
 * with more ranks than cores each message would wait for the end of a time slice. */
#include <dlfcn.h>
#include <sched.h>

typedef unsigned progress_function(void *worker);

progress_function ucp_worker_progress;

unsigned ucp_worker_progress(void *worker) {
    static progress_function *real;
    if (!real)
        real = (progress_function *)dlsym(RTLD_NEXT, "ucp_worker_progress");
    const unsigned events = real(worker);
    if (events == 0)
        sched_yield();
    return events;
}
