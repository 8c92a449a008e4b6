/* Keys of a case that cannot stand beside each other, as one drive cannot beside another. */
#ifndef RL_CASE_RIVALS_H
#define RL_CASE_RIVALS_H

#include "formats/document.h"

/* Whether the case gives the key a value other than "auto". */
bool rl_key_is_set(const rl_document *document, const char *path);

/* Refuses a case that has two of them. */
rl_status rl_rivals_check(const rl_document *document);

/* Removes the rivals of a key that has just been set. */
rl_status rl_rivals_displace(rl_document *document, const char *path);

/* The key that drives a periodic vessel, or null. */
const char *rl_rivals_drive(const rl_document *document);

#endif
