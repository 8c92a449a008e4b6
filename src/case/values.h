/* From the text of one key to its value. Paths are taken from `folder`. An error says what is wrong
 * with the text, and the caller adds where that stands. */
#ifndef RL_CASE_VALUES_H
#define RL_CASE_VALUES_H

#include "case/key_types.h"

bool rl_means_yes(const char *text);
bool rl_means_no(const char *text);

/* For any key but a section, a list of sections or a waveform's mapping. `member` has the type that
 * rl_key_type gives. */
rl_status rl_value_parse(const rl_key *key, const rl_entry *entry, const char *folder,
                         void *member);

/* The same for one value without brackets, such as a key's default. */
rl_status rl_scalar_parse(const rl_key *key, const char *text, const char *folder, void *member);

/* A constant, or the name of a waveform's file. */
rl_status rl_signal_parse(const rl_key *key, const char *text, const char *folder,
                          rl_signal *signal);

void rl_signal_name_file(const char *folder, const char *text, rl_signal *signal);

#endif
