/* Signals that ask a run to stop. */
#ifndef RL_CLI_STOP_H
#define RL_CLI_STOP_H

#include <stdbool.h>

void rl_cli_catch_signals(void);
bool rl_cli_stop_requested(void);

#endif
