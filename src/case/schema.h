/* Reading a tree of text into a struct, by a table that gives each key's type and place. */
#ifndef RL_CASE_SCHEMA_H
#define RL_CASE_SCHEMA_H

#include "case/key_types.h"

#include <jansson.h>
#include <stdint.h>

/* Those of a waveform's mapping, with offsets in an rl_signal. */
extern const rl_key rl_signal_keys[];

/* Reads the whole document into `settings`. An unknown key is an error with a suggestion. */
rl_status rl_schema_read(const rl_key *keys, const rl_document *document, void *settings);

/* The settings that may not change on resuming, in SI, as a flat object keyed by path. */
json_t *rl_schema_identity(const rl_key *keys, const void *settings);

/* Writes the settings as a case file, in SI. */
void rl_schema_write(const rl_key *keys, const void *settings, FILE *file);

#endif
