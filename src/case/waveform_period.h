/* From the rows of a table to a waveform that repeats. */
#ifndef RL_CASE_WAVEFORM_PERIOD_H
#define RL_CASE_WAVEFORM_PERIOD_H

#include "base/notes.h"
#include "base/waveform.h"

bool rl_waveform_ends_meet(const rl_waveform *waveform);

/* The last row either repeats the first, a period later, or comes one step before that. `period` is
 * NaN if the rows are to tell it. `path` is for messages. */
rl_status rl_waveform_close(const char *path, double period, rl_waveform *waveform,
                            rl_notes *notes);

#endif
