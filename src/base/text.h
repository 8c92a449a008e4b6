/* Text as people type it: its encodings, and slips of spelling. */
#ifndef RL_BASE_TEXT_H
#define RL_BASE_TEXT_H

#include "base/error.h"

#include <stddef.h>

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and else Windows-1252, which
 * includes Latin-1. Line ends become "\n" and no-break spaces become spaces. */
rl_status rl_text_decode(const char *bytes, size_t size, char **text);

/* The number of edits between two names, ignoring letter case; a swap of neighbours is one. */
int rl_text_distance(const char *a, const char *b);

/* Whether one could be a slip for the other. */
bool rl_text_is_close(const char *typed, const char *name);

/* Finds `text` in a list that null ends, or refuses it with a suggestion. */
rl_status rl_choose_word(const char *what, const char *text, const char *const *words, int *choice);

#endif
