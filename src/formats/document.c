#include "formats/document.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static void empty_out(rl_entry *entry) {
    for (size_t i = 0; i < entry->children.count; i++)
        rl_entry_destroy(entry->children.items[i]);
    free(entry->children.items);
    free(entry->text);
    free(entry->displaced);
    *entry = (rl_entry){.key = entry->key};
}

void rl_entry_destroy(rl_entry *entry) {
    if (!entry)
        return;
    empty_out(entry);
    free(entry->key);
    free(entry);
}

static rl_status copy_text(const char *text, char **copy) {
    if (!text)
        return RL_OK;
    RL_TRY(RL_NEW(*copy, strlen(text) + 1));
    memcpy(*copy, text, strlen(text) + 1);
    return RL_OK;
}

rl_status rl_entry_copy(const rl_entry *entry, rl_entry **copy) {
    RL_TRY(RL_NEW(*copy, 1));
    rl_entry *to = *copy;
    *to = (rl_entry){
        .kind = entry->kind, .line = entry->line, .encoding_guessed = entry->encoding_guessed};
    RL_TRY(copy_text(entry->key, &to->key));
    RL_TRY(copy_text(entry->text, &to->text));
    RL_TRY(copy_text(entry->displaced, &to->displaced));
    for (size_t i = 0; i < entry->children.count; i++) {
        RL_TRY(rl_reserve(&to->children.items, &to->children.capacity, i + 1, sizeof(rl_entry *)));
        to->children.items[to->children.count++] = NULL;
        RL_TRY(rl_entry_copy(entry->children.items[i], &to->children.items[i]));
    }
    return RL_OK;
}

static bool is_called(const char *name, const char *step, size_t length) {
    return name && strlen(name) == length && strncasecmp(name, step, length) == 0;
}

/* In a sequence, a step of a path is an item's `name` or its number from 0. */
static rl_entry *child_of(const rl_entry *entry, const char *step, size_t length) {
    for (size_t i = 0; i < entry->children.count; i++) {
        rl_entry *child = entry->children.items[i];
        const rl_entry *name = entry->kind == RL_SEQUENCE && child->kind == RL_MAPPING
                                   ? child_of(child, "name", 4)
                                   : NULL;
        if (is_called(name ? name->text : child->key, step, length))
            return child;
    }
    char *end;
    const size_t index = strtoul(step, &end, 10);
    return entry->kind == RL_SEQUENCE && length > 0 && end == step + length &&
                   index < entry->children.count
               ? entry->children.items[index]
               : NULL;
}

/* Goes as far along the path as there are entries, and leaves the rest of it in *path. */
static rl_entry *descend(const rl_entry *entry, const char **path) {
    while (**path) {
        const size_t length = strcspn(*path, ".");
        const rl_entry *child = child_of(entry, *path, length);
        if (!child)
            break;
        entry = child;
        *path += length + ((*path)[length] == '.');
    }
    return (rl_entry *)entry;
}

rl_entry *rl_entry_find(const rl_entry *entry, const char *path) {
    rl_entry *found = descend(entry, &path);
    return *path ? NULL : found;
}

bool rl_entry_is_unset(const rl_entry *entry) {
    return !entry || (entry->kind == RL_SCALAR &&
                      (strcasecmp(entry->text, "null") == 0 || strcmp(entry->text, "~") == 0));
}

static void forget_lines(rl_entry *entry) {
    entry->line = 0;
    for (size_t i = 0; i < entry->children.count; i++)
        forget_lines(entry->children.items[i]);
}

static rl_status make_path(rl_entry **entry, const char *path) {
    const char *rest = path;
    *entry = descend(*entry, &rest);
    for (int depth = 0; *rest; depth++) {
        const size_t length = strcspn(rest, ".");
        if ((*entry)->kind == RL_SEQUENCE || length == 0 || depth > RL_DEEPEST_NESTING)
            return RL_ERROR(RL_BAD_INPUT,
                            "--set %s: the case has no place for \"%s\": check the path", path,
                            rest);
        if ((*entry)->kind == RL_SCALAR)
            **entry = (rl_entry){.key = (*entry)->key, .displaced = (*entry)->text};
        (*entry)->kind = RL_MAPPING;
        RL_SCOPED char *key = NULL;
        RL_TRY(RL_NEW(key, length + 1));
        for (size_t i = 0; i < length; i++)
            key[i] = (char)tolower((unsigned char)rest[i]);
        rl_entry *parent = *entry;
        RL_TRY(rl_reserve(&parent->children.items, &parent->children.capacity,
                          parent->children.count + 1, sizeof(rl_entry *)));
        RL_TRY(RL_NEW(*entry, 1));
        **entry = (rl_entry){.kind = RL_MAPPING, .key = key};
        key = NULL;
        parent->children.items[parent->children.count++] = *entry;
        rest += length + (rest[length] == '.');
    }
    return RL_OK;
}

rl_status rl_document_set(rl_document *document, const char *path, const char *value) {
    if (!*path)
        return RL_ERROR(RL_BAD_INPUT, "--set needs a key, as in --set lattice.spacing=\"1 um\"");
    rl_entry *parsed, *target = document->root;
    RL_TRY(
        rl_entry_parse(value, strlen(value), rl_path_format("--set %.200s", path).text, &parsed));
    const rl_status status = make_path(&target, path);
    if (status == RL_OK) {
        forget_lines(parsed);
        const rl_entry old = *target;
        *target = *parsed;
        target->key = old.key;
        *parsed = old;
        parsed->key = NULL;
    }
    rl_entry_destroy(parsed);
    return status;
}

static bool note_encoding(const rl_entry *entry, const char *name, rl_notes *notes) {
    if (entry->text && entry->encoding_guessed) {
        const rl_path place =
            entry->line > 0 ? rl_path_format("%s:%d", name, entry->line) : (rl_path){"--set"};
        return rl_text_note_guess(entry->text, place.text, notes);
    }
    for (size_t i = 0; i < entry->children.count; i++)
        if (note_encoding(entry->children.items[i], name, notes))
            return true;
    return false;
}

void rl_document_note_encoding(const rl_document *document, rl_notes *notes) {
    note_encoding(document->root, document->name.text, notes);
}

rl_status rl_document_blame(const rl_document *document, const char *path) {
    const char *rest = path;
    const rl_entry *entry = descend(document->root, &rest);
    if (entry->line > 0)
        rl_error_prefix("%s:%d: %s", document->name.text, entry->line, path);
    else
        rl_error_prefix("%s, --set %s", document->name.text, path);
    return RL_BAD_INPUT;
}
