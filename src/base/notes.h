/* What the user must hear of although the run goes on. Notes reach the terminal, the summary and
 * the report. */
#ifndef RL_BASE_NOTES_H
#define RL_BASE_NOTES_H

#include "base/error.h"

enum { RL_MOST_NOTES = 32, RL_NOTE_SIZE = 400 };

typedef struct {
    int count;
    char text[RL_MOST_NOTES][RL_NOTE_SIZE];
} rl_notes;

/* Adds a note, unless `notes` is null or has it. A note that is cut, or a full list, says so. */
void rl_note(rl_notes *notes, const char *format, ...) RL_PRINTF(2, 3);

#endif
