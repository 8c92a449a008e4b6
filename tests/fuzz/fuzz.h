#ifndef RL_TESTS_FUZZ_H
#define RL_TESTS_FUZZ_H

#include "base/memory.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A copy with a zero byte after it, as the readers get from a file. */
static inline char *terminated(const uint8_t *data, size_t size) {
    char *text = rl_allocate(size + 1, 1);
    if (!text)
        abort();
    return memcpy(text, data, size);
}

/* Any input is either read or refused as bad, with a message. */
static inline bool was_read(rl_status status) {
    if (status != RL_OK && (status != RL_BAD_INPUT || !rl_error_message()[0]))
        abort();
    return status == RL_OK;
}

#endif
