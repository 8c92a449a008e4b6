/* Settings back into text, for the resolved case and for the identity of a checkpoint. */
#include "case/schema.h"

#include <float.h>
#include <string.h>

/* An identity has fifteen digits, which drop the noise of unit conversion: 20 um is then 0.02 mm.
 * A resolved case has as many more as it takes to give the very same number when it is read. */
typedef enum { AS_TYPED, EXACT } precision;

static bool reads_as(const char *text, const rl_dimension *dimension, double value) {
    double read = NAN;
    const char *rest;
    const rl_status status =
        dimension ? rl_quantity_parse(text, dimension, &read) : rl_number_parse(text, &read, &rest);
    return status == RL_OK && read == value;
}

static rl_path number_text(const rl_dimension *dimension, double value, precision wanted) {
    for (int digits = DBL_DIG;; digits++) {
        const rl_path text = rl_path_format("%.*g%s%s", digits, value, dimension ? " " : "",
                                            dimension ? dimension->si : "");
        if (wanted == AS_TYPED || digits == DBL_DECIMAL_DIG ||
            reads_as(text.text, dimension, value))
            return text;
    }
}

static rl_path quoted(const char *text) {
    json_t *string = json_string(text);
    RL_SCOPED char *dumped = string ? json_dumps(string, JSON_ENCODE_ANY) : NULL;
    json_decref(string);
    return rl_path_format("%s", dumped ? dumped : text);
}

/* Empty for an absent value. */
static rl_path single_text(const rl_key *key, const void *member, precision wanted) {
    const double *number = member;
    const int *choice = member;
    const rl_period *period = member;
    const rl_path absent = {""};
    switch (key->type) {
    case RL_KEY_VECTOR:
        return isnan(*number) ? absent
                              : rl_path_format("[%s, %s, %s]",
                                               number_text(key->dimension, number[0], wanted).text,
                                               number_text(key->dimension, number[1], wanted).text,
                                               number_text(key->dimension, number[2], wanted).text);
    case RL_KEY_PERIOD:
        return !isnan(period->steps)    ? rl_path_format("%.0f steps", period->steps)
               : isnan(period->seconds) ? absent
                                        : number_text(&rl_time, period->seconds, wanted);
    case RL_KEY_CHOICE:
        return *choice < 0 ? absent : rl_path_format("%s", key->words[*choice]);
    case RL_KEY_SWITCH:
        return *choice < 0 ? absent : rl_path_format("%s", *choice ? "true" : "false");
    case RL_KEY_SIGNAL:
        return ((const rl_signal *)member)->file.text[0]
                   ? quoted(((const rl_signal *)member)->file.text)
               : isnan(*number) ? absent
                                : number_text(key->dimension, *number, wanted);
    case RL_KEY_NAME:
    case RL_KEY_UNIT:
    case RL_KEY_PATH:
        return *(const char *)member ? quoted(member) : absent;
    default:
        return isnan(*number) ? absent : number_text(key->dimension, *number, wanted);
    }
}

static rl_path value_text(const rl_key *key, const char *member, precision wanted) {
    rl_path text = single_text(key, member, wanted);
    size_t count = 1;
    for (rl_path next;
         key->flags & RL_SEVERAL &&
         (next = single_text(key, member + count * rl_value_size(key), wanted)).text[0];
         count++)
        text = rl_path_format("%s, %s", text.text, next.text);
    return count > 1 ? rl_path_format("[%s]", text.text) : text;
}

static bool is_off(const rl_key *key, const char *settings) {
    return key->flags & RL_OFF_IF_ABSENT && !*(const int *)(settings + key->offset);
}

static void add_identity(const rl_key *keys, const char *settings, const char *prefix,
                         json_t *identity) {
    for (const rl_key *key = keys; key->name; key++) {
        const rl_path path = rl_path_format("%s%s", prefix, key->name);
        const rl_item_list *list = (const void *)(settings + key->offset);
        if (key->flags & RL_MAY_CHANGE)
            continue;
        if (key->flags & RL_OFF_IF_ABSENT)
            json_object_set_new(identity, path.text,
                                json_string(is_off(key, settings) ? "off" : "on"));
        if (key->type == RL_KEY_SECTION) {
            add_identity(key->keys, settings, rl_path_format("%s.", path.text).text, identity);
        } else if (key->type == RL_KEY_LIST) {
            for (size_t i = 0; i < list->count; i++)
                add_identity(key->keys, (const char *)list->items + i * key->item_size,
                             rl_path_format("%s.%zu.", path.text, i).text, identity);
        } else {
            const bool is_waveform = key->type == RL_KEY_SIGNAL &&
                                     ((const rl_signal *)(settings + key->offset))->file.text[0];
            const rl_path text = is_waveform ? (rl_path){"a waveform"}
                                             : value_text(key, settings + key->offset, AS_TYPED);
            if (text.text[0])
                json_object_set_new(identity, path.text, json_string(text.text));
        }
    }
}

json_t *rl_schema_identity(const rl_key *keys, const void *settings) {
    json_t *identity = json_object();
    add_identity(keys, settings, "", identity);
    return identity;
}

static void write_paths(const rl_key *key, const rl_item_list *list, int indent, FILE *file) {
    if (list->count == 0)
        return;
    fprintf(file, "%*s%s: %s", indent, "", key->name, list->count > 1 ? "[" : "");
    for (size_t i = 0; i < list->count; i++)
        fprintf(file, "%s%s", i ? ", " : "", quoted(((const rl_path *)list->items)[i].text).text);
    fprintf(file, "%s\n", list->count > 1 ? "]" : "");
}

/* Whether it says more than the name of a file. */
static bool is_mapping(const rl_key *key, const char *member) {
    for (const rl_key *part = rl_signal_keys; key->type == RL_KEY_SIGNAL && part->name; part++)
        if (part->type != RL_KEY_PATH && value_text(part, member + part->offset, AS_TYPED).text[0])
            return true;
    return false;
}

static void write_keys(const rl_key *keys, const char *settings, int indent, FILE *file) {
    for (const rl_key *key = keys; key->name; key++) {
        const rl_item_list *list = (const void *)(settings + key->offset);
        if (key->type == RL_KEY_SECTION) {
            if (is_off(key, settings))
                continue;
            fprintf(file, "%*s%s:\n", indent, "", key->name);
            write_keys(key->keys, settings, indent + 2, file);
        } else if (key->type == RL_KEY_LIST) {
            for (size_t i = 0; i < list->count; i++) {
                if (i == 0)
                    fprintf(file, "%*s%s:\n", indent, "", key->name);
                fprintf(file, "%*s-\n", indent + 2, "");
                write_keys(key->keys, (const char *)list->items + i * key->item_size, indent + 4,
                           file);
            }
        } else if (is_mapping(key, settings + key->offset)) {
            fprintf(file, "%*s%s:\n", indent, "", key->name);
            write_keys(rl_signal_keys, settings + key->offset, indent + 2, file);
        } else if (key->type == RL_KEY_PATHS) {
            write_paths(key, list, indent, file);
        } else {
            /* "auto" is written out, since such a key's default may be something else. */
            const rl_path text = value_text(key, settings + key->offset, EXACT);
            if (text.text[0] || key->flags & RL_MAY_BE_AUTO)
                fprintf(file, "%*s%s: %s\n", indent, "", key->name,
                        text.text[0] ? text.text : "auto");
        }
    }
}

void rl_schema_write(const rl_key *keys, const void *settings, FILE *file) {
    write_keys(keys, settings, 0, file);
}
