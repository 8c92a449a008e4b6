/* The one place where the bytes of a text file become UTF-8. */
#ifndef RL_BASE_TEXT_H
#define RL_BASE_TEXT_H

#include "base/error.h"

#include <stddef.h>

/* Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and else Windows-1252, which
 * includes Latin-1. Line ends become "\n" and no-break spaces become spaces. */
rl_status rl_text_decode(const char *bytes, size_t size, char **text);

/* The number of edits between two names, ignoring letter case; a swap of neighbours is one. */
int rl_text_distance(const char *a, const char *b);

#endif
