/* What every call of the library returns. */
#ifndef ROULEAU_STATUS_H
#define ROULEAU_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

#define RL_API __attribute__((visibility("default")))

/* The values are also the exit statuses of the program. */
typedef enum {
    RL_OK = 0,
    RL_FAILED = 1,
    RL_BAD_INPUT = 2,
    RL_DIVERGED = 3,
    RL_INTERRUPTED = 4
} rl_status;

/* The cause of the last failure on the calling thread. */
RL_API const char *rl_error_message(void);

#ifdef __cplusplus
}
#endif
#endif
