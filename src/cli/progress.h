/* A run's progress and notes on the terminal. */
#ifndef RL_CLI_PROGRESS_H
#define RL_CLI_PROGRESS_H

#include "cli/arguments.h"
#include "rouleau/rouleau.h"

typedef struct {
    const rl_arguments *arguments;
    bool terminal, line_open;
    double pause, next_line;
    int notes_told;
} rl_progress_display;

rl_progress_display rl_progress_begin(const rl_arguments *arguments);

/* Its context is the display. */
rl_observer rl_progress_show;

void rl_progress_close_line(rl_progress_display *display);

#endif
