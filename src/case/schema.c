#include "case/schema.h"

#include "base/text.h"
#include "case/values.h"

#include <stddef.h>
#include <string.h>

#define OF_SIGNAL(member, kind)                                                                    \
    .name = #member, .type = RL_KEY_##kind, .offset = offsetof(rl_signal, member)

/* The dimension of `unit` is that of the signal's own key. */
const rl_key rl_signal_keys[] = {{OF_SIGNAL(file, PATH)},
                                 {OF_SIGNAL(unit, UNIT)},
                                 {OF_SIGNAL(time_unit, UNIT), .dimension = &rl_time},
                                 {OF_SIGNAL(scale, NUMBER)},
                                 {OF_SIGNAL(column, NAME)},
                                 {OF_SIGNAL(time_column, NAME)},
                                 {OF_SIGNAL(id, NAME)},
                                 {0}};

static void mark_absent(const rl_key *keys, char *settings) {
    for (const rl_key *key = keys; key->name; key++) {
        void *member = settings + key->offset;
        if (key->type == RL_KEY_SECTION)
            mark_absent(key->keys, settings);
        else if (key->type == RL_KEY_VECTOR)
            *(rl_vec3 *)member = rl_vec(NAN, NAN, NAN);
        else if (key->type == RL_KEY_PERIOD)
            *(rl_period *)member = (rl_period){NAN, NAN};
        else if (key->type == RL_KEY_SIGNAL)
            *(rl_signal *)member = (rl_signal){.value = NAN, .scale = NAN};
        else if (key->type == RL_KEY_CHOICE || key->type == RL_KEY_SWITCH)
            for (int n = key->flags & RL_SEVERAL ? RL_MOST_VALUES : 0; n >= 0; n--)
                ((int *)member)[n] = -1;
        else if (key->type != RL_KEY_LIST && key->type != RL_KEY_PATH &&
                 key->type != RL_KEY_PATHS && key->type != RL_KEY_NAME && key->type != RL_KEY_UNIT)
            for (int n = key->flags & RL_SEVERAL ? RL_MOST_VALUES : 0; n >= 0; n--)
                ((double *)member)[n] = NAN;
    }
}

typedef struct {
    const rl_document *document;
    const rl_key *top;
} reading;

static rl_path join(const char *path, const char *name) {
    return rl_path_format("%s%s%.100s", path, *path ? "." : "", name);
}

/* A name's last word says what it is, so leaving out the others is as little as one slip. */
static double slips(const char *typed, const char *name) {
    const char *last = strrchr(name, '_');
    return last && strcmp(last + 1, typed) == 0 ? 1 : (double)rl_text_distance(typed, name);
}

static const rl_key *nearest_key(const rl_key *keys, const char *typed) {
    const rl_key *nearest = NULL;
    for (const rl_key *key = keys; key->name; key++)
        if (rl_text_is_close(typed, key->name) &&
            (!nearest || slips(typed, key->name) < slips(typed, nearest->name)))
            nearest = key;
    return nearest;
}

static rl_status unknown_key(const reading *r, const rl_key *keys, const char *path,
                             const rl_entry *entry) {
    const rl_key *nearest = nearest_key(keys, entry->key);
    rl_path advice = {"the keys here are"};
    for (const rl_key *key = keys; key->name; key++)
        advice = rl_path_format("%s%s %s", advice.text, key == keys ? "" : ",", key->name);
    if (nearest)
        advice = rl_path_format("did you mean %s?", nearest->name);
    bool placed = false;
    const rl_key *of_signal = nearest_key(rl_signal_keys, entry->key);
    for (const rl_key *key = keys; key->name && !placed; key++) {
        placed = key->type == RL_KEY_SIGNAL && of_signal && !strcmp(of_signal->name, entry->key);
        if (placed)
            advice = rl_path_format("it belongs to a waveform, as in %s: {file: ..., %s: ...}",
                                    key->name, entry->key);
    }
    for (const rl_key *section = r->top; section->name && !placed; section++) {
        const rl_key *there = section->keys ? nearest_key(section->keys, entry->key) : NULL;
        const bool is_section = strcmp(section->name, entry->key) == 0;
        placed = is_section || (there && strcmp(there->name, entry->key) == 0 &&
                                (!nearest || rl_text_distance(entry->key, nearest->name) > 1));
        if (placed)
            advice = is_section ? rl_path_format("%s is a section of its own, so do not indent it",
                                                 entry->key)
                                : rl_path_format("did you mean %s.%s? Indent it under %s",
                                                 section->name, entry->key, section->name);
    }
    if (entry->line == 0 || !strchr(entry->key, '.'))
        return RL_BAD_KEY(r->document, join(path, entry->key).text, "unknown key: %s", advice.text);
    return RL_ERROR(RL_BAD_INPUT,
                    "%s:%d: %s: unknown key: write each part of it on its own line, indented",
                    r->document->name.text, entry->line, join(path, entry->key).text);
}

static rl_status read_section(const reading *r, const rl_key *keys, const rl_entry *section,
                              const char *path, char *settings);

static rl_status read_list(const reading *r, const rl_key *key, const rl_entry *entry,
                           const char *path, rl_item_list *list) {
    if (entry->kind != RL_SEQUENCE)
        return RL_BAD_KEY(r->document, path, "this takes a list: begin each item with \"- \"");
    if (entry->children.count > RL_LONGEST_LIST)
        return RL_BAD_KEY(r->document, path, "the limit of %d items is exceeded: shorten the list",
                          RL_LONGEST_LIST);
    list->items = rl_allocate(entry->children.count, key->item_size);
    if (!list->items)
        return RL_FAILED;
    while (list->count < entry->children.count) {
        const size_t i = list->count++;
        char *item = (char *)list->items + i * key->item_size;
        mark_absent(key->keys, item);
        const rl_entry *name = rl_entry_find(entry->children.items[i], "name");
        const bool named = name && name->text && name->text[0] &&
                           rl_entry_find(entry, name->text) == entry->children.items[i];
        RL_TRY(read_section(
            r, key->keys, entry->children.items[i],
            (named ? join(path, name->text) : rl_path_format("%s.%zu", path, i)).text, item));
    }
    return RL_OK;
}

/* --set may have put a key under a bare file name, which then is the `file`. */
static rl_status read_waveform(const reading *r, const rl_key *key, const rl_entry *entry,
                               const char *path, rl_signal *signal) {
    rl_key keys[RL_COUNT(rl_signal_keys)];
    for (size_t k = 0; k < RL_COUNT(keys); k++) {
        keys[k] = rl_signal_keys[k];
        if (keys[k].offset == offsetof(rl_signal, unit))
            keys[k].dimension = key->dimension;
    }
    RL_TRY(read_section(r, keys, entry, path, (char *)signal));
    const char *folder = r->document->folder.text;
    if (signal->file.text[0])
        rl_signal_name_file(folder, rl_entry_find(entry, "file")->text, signal);
    else if (!entry->displaced || rl_signal_parse(key, entry->displaced, folder, signal) != RL_OK ||
             !signal->file.text[0])
        return RL_BAD_KEY(r->document, join(path, "file").text,
                          "these keys describe a waveform's file: name it, or give a constant "
                          "alone, such as \"0.5 %s\"",
                          key->dimension->example);
    return RL_OK;
}

static rl_status read_key(const reading *r, const rl_key *key, const rl_entry *entry,
                          const char *path, char *settings) {
    void *member = settings + key->offset;
    const bool absent = !entry || rl_entry_is_unset(entry) ||
                        (key->flags & RL_OFF_IF_ABSENT && entry->text && rl_means_no(entry->text));
    if (absent && key->flags & RL_REQUIRED)
        return RL_BAD_KEY(r->document, path, "this key is required: add it");
    if (key->type == RL_KEY_SECTION) {
        *(int *)member = !absent;
        const bool all_defaults =
            absent || (key->flags & RL_OFF_IF_ABSENT && entry->text && rl_means_yes(entry->text));
        if (absent && key->flags & RL_OFF_IF_ABSENT)
            return RL_OK;
        return read_section(r, key->keys, all_defaults ? NULL : entry, path, settings);
    }
    if (absent)
        return key->fallback ? rl_scalar_parse(key, key->fallback, "", member) : RL_OK;
    if (key->type == RL_KEY_LIST)
        return read_list(r, key, entry, path, member);
    if (key->type == RL_KEY_SIGNAL && entry->kind == RL_MAPPING)
        return read_waveform(r, key, entry, path, member);
    const rl_status status = rl_value_parse(key, entry, r->document->folder.text, member);
    return status == RL_BAD_INPUT ? rl_document_blame(r->document, path) : status;
}

/* Unknown keys come first: a misspelt key explains a missing one. */
static rl_status read_section(const reading *r, const rl_key *keys, const rl_entry *section,
                              const char *path, char *settings) {
    if (section && section->kind != RL_MAPPING && !(section->text && !*section->text))
        return RL_BAD_KEY(r->document, *path ? path : "the case",
                          "this takes keys: write indented lines such as \"%s: ...\", with a space "
                          "after the colon",
                          keys[0].name);
    for (size_t i = 0; section && i < section->children.count; i++) {
        const rl_key *key = keys;
        while (key->name && strcmp(key->name, section->children.items[i]->key) != 0)
            key++;
        if (!key->name)
            return unknown_key(r, keys, path, section->children.items[i]);
    }
    for (const rl_key *key = keys; key->name; key++)
        RL_TRY(read_key(r, key, section ? rl_entry_find(section, key->name) : NULL,
                        join(path, key->name).text, settings));
    return RL_OK;
}

rl_status rl_schema_read(const rl_key *keys, const rl_document *document, void *settings) {
    mark_absent(keys, settings);
    return read_section(&(reading){document, keys}, keys, document->root, "", settings);
}
