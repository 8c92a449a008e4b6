/* Raising errors and passing them up. */
#ifndef RL_BASE_ERROR_H
#define RL_BASE_ERROR_H

#include "rouleau/status.h"

#include <stdbool.h>

#define RL_PRINTF(text, first) __attribute__((format(printf, text, first)))

enum { RL_MESSAGE_SIZE = 2048 };

void rl_error_set(const char *format, ...) RL_PRINTF(1, 2);

/* Puts context, such as a file and line, in front of the current message. */
void rl_error_prefix(const char *format, ...) RL_PRINTF(1, 2);

#define RL_ERROR(status, ...) (rl_error_set(__VA_ARGS__), (status))

/* For public functions, whose callers may pass null. */
static inline rl_status rl_require(bool pointers_given, const char *function) {
    return pointers_given ? RL_OK : RL_ERROR(RL_BAD_INPUT, "%s was given a null pointer", function);
}

#define RL_TRY(call)                                                                               \
    do {                                                                                           \
        const rl_status try_status = (call);                                                       \
        if (try_status != RL_OK)                                                                   \
            return try_status;                                                                     \
    } while (0)

#endif
