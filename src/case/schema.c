#include "case/schema.h"

#include "base/text.h"
#include "case/signal_file.h"
#include "formats/csv_lines.h"

#include <stddef.h>
#include <string.h>
#include <strings.h>

#define OF_SIGNAL(member, kind)                                                                    \
    .name = #member, .type = RL_KEY_##kind, .offset = offsetof(rl_signal, member)

/* The dimension of `unit` is that of the signal's own key. */
const rl_key rl_signal_keys[] = {{OF_SIGNAL(file, PATH)},
                                 {OF_SIGNAL(unit, UNIT)},
                                 {OF_SIGNAL(time_unit, UNIT), .dimension = &rl_time},
                                 {OF_SIGNAL(scale, NUMBER)},
                                 {OF_SIGNAL(column, NAME)},
                                 {OF_SIGNAL(time_column, NAME)},
                                 {0}};

static bool is_word(const char *text, const char *const *words) {
    for (; *words; words++)
        if (strcasecmp(text, *words) == 0)
            return true;
    return false;
}

static const char *const YES[] = {"true", "yes", "on", NULL}, *const NO[] = {"false", "no", "off",
                                                                             "none", NULL};

static rl_status check_sign(const rl_key *key, const char *text, double value) {
    if (key->flags & RL_POSITIVE && !(value > 0))
        return RL_ERROR(RL_BAD_INPUT, "%.60s is not positive: give a value above zero", text);
    if (key->flags & RL_NOT_NEGATIVE && value < 0)
        return RL_ERROR(RL_BAD_INPUT, "%.60s is negative: give zero or more", text);
    return RL_OK;
}

static rl_status check_whole(const char *text, double value) {
    if (value != floor(value) || value > 1e15)
        return RL_ERROR(RL_BAD_INPUT, "%.60s is not a whole number up to 1e15: round it", text);
    return RL_OK;
}

static rl_status parse_number(const rl_key *key, const char *text, double *value) {
    const char *rest = "";
    if (key->flags & RL_BARE_UNIT)
        RL_TRY(rl_unit_parse(text, key->dimension, value));
    else if (key->dimension)
        RL_TRY(rl_quantity_parse(text, key->dimension, value));
    else if (key->flags & (RL_OFF_IS_ONE | RL_OFF_IS_ZERO) && is_word(text, NO))
        *value = key->flags & RL_OFF_IS_ONE ? 1 : 0;
    else
        RL_TRY(rl_number_parse(text, value, &rest));
    if (key->type == RL_KEY_FRACTION && is_word(rest, (const char *const[]){"%", "percent", NULL}))
        *value /= 100;
    else if (*rest && !(key->type == RL_KEY_WHOLE &&
                        is_word(rest, (const char *const[]){"step", "steps", NULL})))
        return RL_ERROR(RL_BAD_INPUT, "\"%.60s\" should be a pure number: remove \"%.60s\"", text,
                        rest);
    else if (key->type == RL_KEY_FRACTION && *value >= 1)
        return RL_ERROR(RL_BAD_INPUT,
                        "%.60s is no fraction: write \"%g %%\" or %g if that is what is meant",
                        text, *value, *value / 100);
    if (key->type == RL_KEY_WHOLE)
        RL_TRY(check_whole(text, *value));
    return check_sign(key, text, *value);
}

static rl_status parse_period(const rl_key *key, const char *text, rl_period *period) {
    const char *rest;
    double number;
    RL_TRY(rl_number_parse(text, &number, &rest));
    RL_TRY(check_sign(key, text, number));
    if (!*rest)
        return RL_ERROR(RL_BAD_INPUT, "\"%.60s\" has no unit: write \"%g s\" or \"%g steps\"", text,
                        number, number);
    if (!is_word(rest, (const char *const[]){"step", "steps", NULL}))
        return rl_quantity_parse(text, &rl_time, &period->seconds);
    period->steps = number;
    return check_whole(text, number);
}

static rl_path path_from(const char *folder, const char *text) {
    return text[0] == '/' ? rl_path_format("%s", text) : rl_path_format("%s/%s", folder, text);
}

static void name_file(const char *folder, const char *text, rl_signal *signal) {
    signal->file = path_from(folder, text);
    signal->folder_length = text[0] == '/' || !signal->file.text[0] ? 0 : strlen(folder) + 1;
}

static rl_status parse_signal(const rl_key *key, const char *text, const char *folder,
                              rl_signal *signal) {
    const char *unit;
    double value;
    if (parse_number(key, text, &value) == RL_OK) {
        signal->value = value;
        return RL_OK;
    }
    if (rl_names_a_waveform(text, path_from(folder, text).text)) {
        name_file(folder, text, signal);
        return RL_OK;
    }
    if (rl_number_parse(text, &value, &unit) == RL_OK)
        RL_TRY(rl_signal_check_kind(unit, key->dimension));
    else if (!rl_begins_with_number(text))
        return RL_ERROR(RL_BAD_INPUT,
                        "\"%.60s\" does not begin with a number: write one such as \"0.5 %s\", or "
                        "the name of a waveform's file, from the case's folder",
                        text, key->dimension->example);
    return parse_number(key, text, &value);
}

static rl_status parse_name(const char *text, rl_label *name) {
    if (snprintf(name->text, sizeof *name, "%s", text) >= (int)sizeof *name ||
        strpbrk(text, "\n\t"))
        return RL_ERROR(RL_BAD_INPUT, "a name is one line of under %zu bytes: shorten it",
                        sizeof *name);
    return RL_OK;
}

static rl_status parse_unit(const rl_dimension *dimension, const char *text, rl_label *unit) {
    double factor;
    RL_TRY(rl_signal_check_kind(text, dimension));
    RL_TRY(parse_number(&(rl_key){.flags = RL_BARE_UNIT | RL_POSITIVE, .dimension = dimension},
                        text, &factor));
    return parse_name(text, unit);
}

static rl_status parse_scalar(const rl_key *key, const char *text, const char *folder,
                              void *member) {
    if (!*text)
        return RL_ERROR(RL_BAD_INPUT, "the value is missing: give one, or remove the key");
    if (key->flags & RL_MAY_BE_AUTO && strcasecmp(text, "auto") == 0)
        return RL_OK;
    switch (key->type) {
    case RL_KEY_PERIOD:
        return parse_period(key, text, member);
    case RL_KEY_CHOICE:
        return rl_choose_word("choice", text, key->words, member);
    case RL_KEY_SWITCH:
        *(int *)member = is_word(text, YES);
        return is_word(text, YES) || is_word(text, NO)
                   ? RL_OK
                   : RL_ERROR(RL_BAD_INPUT, "\"%.60s\" is no switch: write true or false", text);
    case RL_KEY_PATH:
        *(rl_path *)member = path_from(folder, text);
        return RL_OK;
    case RL_KEY_NAME:
        return parse_name(text, member);
    case RL_KEY_UNIT:
        return parse_unit(key->dimension, text, member);
    case RL_KEY_SIGNAL:
        return parse_signal(key, text, folder, member);
    default:
        return parse_number(key, text, member);
    }
}

static rl_status parse_paths(const rl_entry *entry, const char *folder, rl_item_list *list) {
    const bool several = entry->kind == RL_SEQUENCE;
    const size_t count = several ? entry->children.count : 1;
    if (count == 0 || count > RL_LONGEST_LIST)
        return RL_ERROR(RL_BAD_INPUT, "this takes 1 to %d files", RL_LONGEST_LIST);
    rl_path *paths = list->items = rl_allocate(count, sizeof *paths);
    if (!paths)
        return RL_FAILED;
    for (; list->count < count; list->count++) {
        const rl_entry *item = several ? entry->children.items[list->count] : entry;
        if (item->kind != RL_SCALAR || !*item->text)
            return RL_ERROR(RL_BAD_INPUT, "this takes the name of a file, or a list of names");
        paths[list->count] = path_from(folder, item->text);
    }
    return RL_OK;
}

static rl_status parse_value(const rl_key *key, const rl_entry *entry, const char *folder,
                             void *member) {
    if (key->type == RL_KEY_PATHS)
        return parse_paths(entry, folder, member);
    if (key->flags & RL_SEVERAL && entry->kind == RL_SEQUENCE) {
        rl_key single = *key;
        single.flags &= ~RL_SEVERAL;
        if (entry->children.count == 0 || entry->children.count > RL_MOST_VALUES)
            return RL_ERROR(RL_BAD_INPUT, "this takes 1 to %d values", RL_MOST_VALUES);
        for (size_t n = 0; n < entry->children.count; n++)
            RL_TRY(parse_value(&single, entry->children.items[n], folder,
                               (char *)member + n * rl_value_size(key)));
        return RL_OK;
    }
    if (key->type != RL_KEY_VECTOR) {
        if (entry->kind != RL_SCALAR)
            return RL_ERROR(RL_BAD_INPUT,
                            "this takes a single value: remove the brackets or the indented lines");
        return parse_scalar(key, entry->text, folder, member);
    }
    for (size_t k = 0; k < 3; k++) {
        if (entry->kind != RL_SEQUENCE || entry->children.count != 3 ||
            entry->children.items[k]->kind != RL_SCALAR) {
            const char *unit = key->dimension ? key->dimension->example : "";
            return RL_ERROR(RL_BAD_INPUT, "this takes three values: write them as [1%s, 2%s, 3%s]",
                            unit, unit, unit);
        }
        RL_TRY(parse_number(key, entry->children.items[k]->text, &((rl_vec3 *)member)->at[k]));
    }
    return RL_OK;
}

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

static const rl_key *nearest_key(const rl_key *keys, const char *typed) {
    const rl_key *nearest = NULL;
    for (const rl_key *key = keys; key->name; key++)
        if (rl_text_is_close(typed, key->name) &&
            (!nearest ||
             rl_text_distance(typed, key->name) < rl_text_distance(typed, nearest->name)))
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
        name_file(folder, rl_entry_find(entry, "file")->text, signal);
    else if (!entry->displaced || parse_signal(key, entry->displaced, folder, signal) != RL_OK ||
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
                        (key->flags & RL_OFF_IF_ABSENT && entry->text && is_word(entry->text, NO));
    if (absent && key->flags & RL_REQUIRED)
        return RL_BAD_KEY(r->document, path, "this key is required: add it");
    if (key->type == RL_KEY_SECTION) {
        *(int *)member = !absent;
        const bool all_defaults =
            absent || (key->flags & RL_OFF_IF_ABSENT && entry->text && is_word(entry->text, YES));
        return absent && key->flags & RL_OFF_IF_ABSENT
                   ? RL_OK
                   : read_section(r, key->keys, all_defaults ? NULL : entry, path, settings);
    }
    if (absent)
        return key->fallback ? parse_scalar(key, key->fallback, "", member) : RL_OK;
    if (key->type == RL_KEY_LIST)
        return read_list(r, key, entry, path, member);
    if (key->type == RL_KEY_SIGNAL && entry->kind == RL_MAPPING)
        return read_waveform(r, key, entry, path, member);
    const rl_status status = parse_value(key, entry, r->document->folder.text, member);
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
