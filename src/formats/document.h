/* A case as it was written: a tree of text, each node with its place in the file. */
#ifndef RL_FORMATS_DOCUMENT_H
#define RL_FORMATS_DOCUMENT_H

#include "base/file.h"
#include "base/memory.h"
#include "base/notes.h"

#include <stdbool.h>

enum {
    RL_LARGEST_CASE_FILE = 8000000,
    RL_DEEPEST_NESTING = 32,
    RL_MOST_ENTRIES = 1000000,
    RL_MOST_KEYS = 1000,
    RL_MOST_ANCHORS = 1000
};

typedef enum { RL_SCALAR, RL_SEQUENCE, RL_MAPPING } rl_entry_kind;

typedef struct rl_entry {
    rl_entry_kind kind;
    char *key;       /* within a mapping; in lower case */
    char *text;      /* of a scalar */
    char *displaced; /* the scalar that stood here before a key was set below it, or null */
    int line;        /* zero for what was set afterwards */
    bool encoding_guessed;
    RL_LIST(struct rl_entry *) children;
} rl_entry;

typedef struct {
    rl_entry *root;
    rl_path name;   /* for messages */
    rl_path folder; /* to which its paths are relative */
} rl_document;

/* Parses YAML in any common encoding. `name` appears in messages. */
rl_status rl_entry_parse(const char *bytes, size_t size, const char *name, rl_entry **root);
void rl_entry_destroy(rl_entry *entry);

/* The copy must be destroyed even after a failure. */
rl_status rl_entry_copy(const rl_entry *entry, rl_entry **copy);

/* Follows a path such as "cells.place.0.position". Returns null if there is no such entry. */
rl_entry *rl_entry_find(const rl_entry *entry, const char *path);

/* Whether the entry is absent, or is YAML's null written out. */
bool rl_entry_is_unset(const rl_entry *entry);

/* Puts the YAML `value` at `path`, making the mappings that lead there. */
rl_status rl_document_set(rl_document *document, const char *path, const char *value);

/* Notes the first value that may be garbled, if the case was not in Unicode. */
void rl_document_note_encoding(const rl_document *document, rl_notes *notes);

/* Puts the file, line and key before the error message, and returns RL_BAD_INPUT. The line is that
 * of the nearest enclosing entry if the key is absent. */
rl_status rl_document_blame(const rl_document *document, const char *path);

#define RL_BAD_KEY(document, path, ...)                                                            \
    (rl_error_set(__VA_ARGS__), (void)rl_document_blame(document, path), RL_BAD_INPUT)

#endif
