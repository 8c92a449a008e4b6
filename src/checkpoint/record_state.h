/* The monitor's readings, the history, the log and the notes: see state.h. Collective. */
#ifndef RL_CHECKPOINT_RECORD_STATE_H
#define RL_CHECKPOINT_RECORD_STATE_H

#include "checkpoint/archive.h"
#include "simulation/simulation.h"

rl_status rl_record_transfer(rl_simulation *s, rl_archive *archive);

rl_status rl_notes_transfer(rl_notes *notes, rl_archive *archive);

#endif
