/* Checked allocation. Everything here is released with free(). */
#ifndef RL_BASE_MEMORY_H
#define RL_BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>
#include <stdlib.h>

/* Zeroed memory, or null with the error message set. A count of zero is fine. */
void *rl_allocate(size_t count, size_t size);

/* Aligned, on huge pages where the system has them, and untouched, so that the thread that first
 * writes a page gets it near its core. */
void *rl_allocate_untouched(size_t bytes);

/* Makes room for `needed` items in the array whose pointer is at `array`. */
rl_status rl_reserve(void *array, size_t *capacity, size_t needed, size_t size);

/* What a job on this machine may use, in bytes: the memory installed or the cgroup's limit. */
double rl_memory_limit(void);

/* The most that this process has held, in bytes; NaN if the system does not say. */
double rl_memory_peak(void);

/* Starts that again from what it holds now. */
void rl_memory_forget_peak(void);

void rl_free_indirect(void *pointer);

#define RL_NEW(pointer, count)                                                                     \
    (((pointer) = rl_allocate((size_t)(count), sizeof *(pointer))) ? RL_OK : RL_FAILED)

/* Marks a local pointer that is freed when it leaves its scope. */
#define RL_SCOPED __attribute__((cleanup(rl_free_indirect)))

/* A growing array; all zero is empty. */
#define RL_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define RL_RESERVE(list, needed)                                                                   \
    rl_reserve(&(list).items, &(list).capacity, (needed), sizeof *(list).items)
#define RL_APPEND(list, ...)                                                                       \
    (RL_RESERVE(list, (list).count + 1) == RL_OK                                                   \
         ? ((list).items[(list).count++] = (__VA_ARGS__), RL_OK)                                   \
         : RL_FAILED)

/* Gives back the room beyond so many items, if it can. */
void rl_shrink(void *array, size_t *capacity, size_t needed, size_t size);
#define RL_SHRINK(list, needed)                                                                    \
    rl_shrink(&(list).items, &(list).capacity, needed, sizeof *(list).items)

#define RL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#endif
