/* Text as people type it: its encodings, and slips of spelling. */
#ifndef RL_BASE_TEXT_H
#define RL_BASE_TEXT_H

#include "base/notes.h"

#include <stddef.h>

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and else Windows-1252, which
 * includes Latin-1. Line ends become "\n" and no-break spaces become spaces. */
rl_status rl_text_decode(const char *bytes, size_t size, char **text);

/* The same, and says whether Windows-1252 was a guess: other code pages cannot be told from it. */
rl_status rl_text_decode_or_guess(const char *bytes, size_t size, char **text, bool *guessed);

/* For a name from a text whose encoding was guessed: if the guess shows in it, adds a note and
 * returns true. `place` is the file, and the line if known. */
bool rl_text_note_guess(const char *name, const char *place, rl_notes *notes);

/* The number of edits between two names, ignoring letter case; a swap of neighbours is one. */
int rl_text_distance(const char *a, const char *b);

/* Whether one could be a slip for the other. */
bool rl_text_is_close(const char *typed, const char *name);

/* Finds `text` in a list that null ends, or refuses it with a suggestion. */
rl_status rl_choose_word(const char *what, const char *text, const char *const *words, int *choice);

#endif
