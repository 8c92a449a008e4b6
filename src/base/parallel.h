/* Sharing a loop among threads that may run at different speeds. */
#ifndef RL_BASE_PARALLEL_H
#define RL_BASE_PARALLEL_H

#include <stddef.h>

/* Does the items first <= index < end. */
typedef void rl_loop_body(void *context, size_t first, size_t end);

/* Each thread works through its own consecutive share, `grain` items at a time, and so keeps its
 * memory from call to call. One that is done helps the next. A single grain takes no threads. */
void rl_parallel_for(size_t count, size_t grain, rl_loop_body *body, void *context);

#endif
