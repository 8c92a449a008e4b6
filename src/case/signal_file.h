/* A waveform from a table. */
#ifndef RL_CASE_SIGNAL_FILE_H
#define RL_CASE_SIGNAL_FILE_H

#include "base/notes.h"
#include "base/waveform.h"
#include "case/key_types.h"

/* Whether text that is no quantity was meant as the name of a file, which would be at `path`. */
bool rl_names_a_waveform(const char *text, const char *path);

/* Refuses a unit that belongs under another of an opening's keys, and names that key. */
rl_status rl_signal_check_kind(const char *unit, const rl_dimension *dimension);

/* One column is the time. The values are in the one that the signal chooses, or that has a name in
 * `names` or a unit of the dimension, or is the only other. `period` is NaN if
 * the rows are to tell it. The caller frees the samples, also after a failure. */
rl_status rl_waveform_read(const rl_signal *signal, const char *const *names,
                           const rl_dimension *dimension, double period, rl_waveform *waveform,
                           rl_notes *notes);

/* The same, but only the rows, for a table that need not repeat. */
rl_status rl_samples_read(const rl_signal *signal, const char *const *names,
                          const rl_dimension *dimension, rl_waveform *waveform, rl_notes *notes);

#endif
