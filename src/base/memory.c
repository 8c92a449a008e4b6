#include "base/memory.h"

#include "base/job_limits.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *checked(void *memory, double bytes) {
    if (!memory)
        rl_error_set("out of memory while asking for %.0f MB: use a coarser spacing or more "
                     "machines",
                     bytes / 1e6);
    return memory;
}

void *rl_allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size), (double)count * (double)size);
}

void *rl_allocate_untouched(size_t bytes) {
    const size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    const size_t rounded = (bytes / alignment + 1) * alignment;
    void *memory = aligned_alloc(alignment, rounded);
    if (memory && alignment == HUGE_PAGE)
        madvise(memory, bytes < 8 * (size_t)HUGE_PAGE ? rounded : rounded - HUGE_PAGE,
                MADV_HUGEPAGE);
    return checked(memory, (double)bytes);
}

rl_status rl_reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity && *capacity > 0)
        return RL_OK;
    const size_t grown = needed + needed / 2 + 8;
    void *items;
    memcpy(&items, array, sizeof items);
    items = checked(reallocarray(items, grown, size), (double)grown * (double)size);
    if (!items)
        return RL_FAILED;
    memcpy(array, &items, sizeof items);
    *capacity = grown;
    return RL_OK;
}

void rl_shrink(void *array, size_t *capacity, size_t needed, size_t size) {
    void *items;
    memcpy(&items, array, sizeof items);
    items = needed > 0 && needed < *capacity ? reallocarray(items, needed, size) : NULL;
    if (!items)
        return;
    memcpy(array, &items, sizeof items);
    *capacity = needed;
}

double rl_memory_limit(void) {
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(installed, rl_job_memory_limit(""));
}

double rl_memory_peak(void) {
    FILE *file = fopen("/proc/self/status", "r");
    double bytes = NAN;
    if (!file)
        return bytes;
    for (char line[256]; fgets(line, sizeof line, file);)
        if (strncmp(line, "VmHWM:", 6) == 0)
            bytes = 1024 * strtod(line + 6, NULL);
    fclose(file);
    return bytes;
}

void rl_memory_forget_peak(void) {
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (!file)
        return;
    fputs("5", file);
    fclose(file);
}

void rl_free_indirect(void *pointer) {
    void *memory;
    memcpy(&memory, pointer, sizeof memory);
    free(memory);
}
