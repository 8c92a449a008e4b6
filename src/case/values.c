#include "case/values.h"

#include "base/text.h"
#include "case/signal_file.h"
#include "formats/csv_lines.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool is_word(const char *text, const char *const *words) {
    for (; *words; words++)
        if (strcasecmp(text, *words) == 0)
            return true;
    return false;
}

bool rl_means_yes(const char *text) {
    return is_word(text, (const char *const[]){"true", "yes", "on", NULL});
}

bool rl_means_no(const char *text) {
    return is_word(text, (const char *const[]){"false", "no", "off", "none", NULL});
}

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
    else if (key->flags & (RL_OFF_IS_ONE | RL_OFF_IS_ZERO) && rl_means_no(text))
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

void rl_signal_name_file(const char *folder, const char *text, rl_signal *signal) {
    signal->file = path_from(folder, text);
    signal->folder_length = text[0] == '/' || !signal->file.text[0] ? 0 : strlen(folder) + 1;
}

rl_status rl_signal_parse(const rl_key *key, const char *text, const char *folder,
                          rl_signal *signal) {
    const char *unit;
    double value;
    if (parse_number(key, text, &value) == RL_OK) {
        signal->value = value;
        return RL_OK;
    }
    if (rl_names_a_waveform(text, path_from(folder, text).text)) {
        rl_signal_name_file(folder, text, signal);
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

rl_status rl_scalar_parse(const rl_key *key, const char *text, const char *folder, void *member) {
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
        *(int *)member = rl_means_yes(text);
        return rl_means_yes(text) || rl_means_no(text)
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
        return rl_signal_parse(key, text, folder, member);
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

rl_status rl_value_parse(const rl_key *key, const rl_entry *entry, const char *folder,
                         void *member) {
    if (key->type == RL_KEY_PATHS)
        return parse_paths(entry, folder, member);
    if (key->flags & RL_SEVERAL && entry->kind == RL_SEQUENCE) {
        rl_key single = *key;
        single.flags &= ~RL_SEVERAL;
        if (entry->children.count == 0 || entry->children.count > RL_MOST_VALUES)
            return RL_ERROR(RL_BAD_INPUT, "this takes 1 to %d values", RL_MOST_VALUES);
        for (size_t n = 0; n < entry->children.count; n++)
            RL_TRY(rl_value_parse(&single, entry->children.items[n], folder,
                                  (char *)member + n * rl_value_size(key)));
        return RL_OK;
    }
    if (key->type != RL_KEY_VECTOR) {
        if (entry->kind != RL_SCALAR)
            return RL_ERROR(RL_BAD_INPUT,
                            "this takes a single value: remove the brackets or the indented lines");
        return rl_scalar_parse(key, entry->text, folder, member);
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
