/* From libyaml's events to the tree of formats/document.h, within its limits. */
#include "formats/document.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

typedef struct {
    char *name;
    const rl_entry *entry;
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *name;
    bool encoding_guessed;
    size_t entries, bytes;
    RL_LIST(anchor) anchors;
} reader;

static int line_of(const reader *r) {
    return (int)r->event.start_mark.line + 1;
}

static rl_status refuse(const reader *r, const char *what, int limit) {
    return RL_ERROR(RL_BAD_INPUT, "%s:%d: the limit of %d %s is exceeded: simplify the case",
                    r->name, line_of(r), limit, what);
}

static rl_status advance(reader *r) {
    yaml_event_delete(&r->event);
    if (yaml_parser_parse(&r->parser, &r->event))
        return RL_OK;
    const yaml_parser_t *p = &r->parser;
    if (p->error == YAML_READER_ERROR || !p->problem)
        return RL_ERROR(RL_BAD_INPUT, "%s: this is not YAML text (%s): save it as plain UTF-8",
                        r->name, p->problem ? p->problem : "no memory");
    const bool unclosed =
        p->context && (strstr(p->context, "flow") || strstr(p->context, "quoted") ||
                       strstr(p->context, "simple key"));
    return RL_ERROR(
        RL_BAD_INPUT,
        "%s:%zu: this is not valid YAML (%s): write `key: value`, indent with spaces and not tabs, "
        "and close brackets and quotes",
        r->name, (unclosed ? p->context_mark : p->problem_mark).line + 1, p->problem);
}

static rl_status copy_text(reader *r, const char *text, char **copy) {
    if (!text)
        return RL_OK;
    const size_t size = strlen(text) + 1;
    r->bytes += size;
    if (r->bytes > 2 * (size_t)RL_LARGEST_CASE_FILE)
        return refuse(r, "bytes, aliases expanded,", 2 * RL_LARGEST_CASE_FILE);
    RL_TRY(RL_NEW(*copy, size));
    memcpy(*copy, text, size);
    return RL_OK;
}

static rl_status add_child(reader *r, rl_entry *parent, rl_entry **child) {
    if (++r->entries > RL_MOST_ENTRIES)
        return refuse(r, "entries, aliases expanded,", RL_MOST_ENTRIES);
    RL_TRY(rl_reserve(&parent->children.items, &parent->children.capacity,
                      parent->children.count + 1, sizeof(rl_entry *)));
    RL_TRY(RL_NEW(*child, 1));
    parent->children.items[parent->children.count++] = *child;
    (*child)->line = line_of(r);
    return RL_OK;
}

static rl_status copy_value(reader *r, const rl_entry *from, int depth, rl_entry *to) {
    if (depth > RL_DEEPEST_NESTING)
        return refuse(r, "levels of nesting", RL_DEEPEST_NESTING);
    to->kind = from->kind;
    RL_TRY(copy_text(r, from->text, &to->text));
    for (size_t i = 0; i < from->children.count; i++) {
        rl_entry *child;
        RL_TRY(add_child(r, to, &child));
        RL_TRY(copy_text(r, from->children.items[i]->key, &child->key));
        RL_TRY(copy_value(r, from->children.items[i], depth + 1, child));
    }
    return RL_OK;
}

static rl_status read_alias(reader *r, int depth, rl_entry *entry) {
    const char *name = (const char *)r->event.data.alias.anchor;
    for (size_t i = r->anchors.count; i-- > 0;)
        if (strcmp(r->anchors.items[i].name, name) == 0)
            return copy_value(r, r->anchors.items[i].entry, depth, entry);
    return RL_ERROR(RL_BAD_INPUT,
                    "%s:%d: the alias *%.60s has no complete anchor before it: write the value out",
                    r->name, line_of(r), name);
}

static rl_status read_key(reader *r, const rl_entry *mapping, rl_entry *child) {
    if (r->event.type != YAML_SCALAR_EVENT)
        return RL_ERROR(RL_BAD_INPUT, "%s:%d: a key must be a plain name", r->name, line_of(r));
    if (mapping->children.count > RL_MOST_KEYS)
        return refuse(r, "keys in one section", RL_MOST_KEYS);
    RL_TRY(copy_text(r, (const char *)r->event.data.scalar.value, &child->key));
    for (char *c = child->key; c && *c; c++)
        *c = (char)tolower((unsigned char)*c);
    for (size_t i = 0; child->key && i + 1 < mapping->children.count; i++)
        if (strcmp(mapping->children.items[i]->key, child->key) == 0)
            return RL_ERROR(RL_BAD_INPUT,
                            "%s:%d: %.60s%s%.60s: this key is a duplicate of the one on line %d: "
                            "keep one of them",
                            r->name, line_of(r), mapping->key ? mapping->key : "",
                            mapping->key ? "." : "", child->key, mapping->children.items[i]->line);
    return advance(r);
}

static rl_status read_value(reader *r, int depth, rl_entry *entry);

static rl_status read_children(reader *r, int depth, rl_entry *entry) {
    if (depth > RL_DEEPEST_NESTING)
        return refuse(r, "levels of nesting", RL_DEEPEST_NESTING);
    for (;;) {
        RL_TRY(advance(r));
        if (r->event.type == YAML_MAPPING_END_EVENT || r->event.type == YAML_SEQUENCE_END_EVENT)
            return RL_OK;
        rl_entry *child;
        RL_TRY(add_child(r, entry, &child));
        if (entry->kind == RL_MAPPING)
            RL_TRY(read_key(r, entry, child));
        RL_TRY(read_value(r, depth + 1, child));
    }
}

static rl_status read_value(reader *r, int depth, rl_entry *entry) {
    const yaml_event_t *event = &r->event;
    entry->encoding_guessed = r->encoding_guessed;
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(r, depth, entry);
    entry->kind = event->type == YAML_SCALAR_EVENT          ? RL_SCALAR
                  : event->type == YAML_MAPPING_START_EVENT ? RL_MAPPING
                                                            : RL_SEQUENCE;
    const yaml_char_t *label = entry->kind == RL_SCALAR    ? event->data.scalar.anchor
                               : entry->kind == RL_MAPPING ? event->data.mapping_start.anchor
                                                           : event->data.sequence_start.anchor;
    RL_SCOPED char *name = NULL;
    RL_TRY(copy_text(r, (const char *)label, &name));
    RL_TRY(entry->kind == RL_SCALAR
               ? copy_text(r, (const char *)event->data.scalar.value, &entry->text)
               : read_children(r, depth, entry));
    if (!name)
        return RL_OK;
    if (r->anchors.count == RL_MOST_ANCHORS)
        return refuse(r, "anchors", RL_MOST_ANCHORS);
    RL_TRY(RL_APPEND(r->anchors, (anchor){name, entry}));
    name = NULL;
    return RL_OK;
}

static rl_status read_stream(reader *r, rl_entry *root) {
    RL_TRY(advance(r));
    RL_TRY(advance(r));
    if (r->event.type == YAML_STREAM_END_EVENT)
        return copy_text(r, "", &root->text);
    RL_TRY(advance(r));
    RL_TRY(read_value(r, 0, root));
    RL_TRY(advance(r));
    RL_TRY(advance(r));
    if (r->event.type != YAML_STREAM_END_EVENT)
        return RL_ERROR(RL_BAD_INPUT,
                        "%s:%d: a second YAML document begins here: keep one case in a file",
                        r->name, line_of(r));
    return RL_OK;
}

rl_status rl_entry_parse(const char *bytes, size_t size, const char *name, rl_entry **root) {
    *root = NULL;
    RL_SCOPED char *text = NULL;
    reader r = {.name = name};
    rl_status status = rl_text_decode_or_guess(bytes, size, &text, &r.encoding_guessed);
    if (status != RL_OK) {
        rl_error_prefix("%s", name);
        return status;
    }
    if (!yaml_parser_initialize(&r.parser))
        return RL_ERROR(RL_FAILED, "out of memory while reading %s", name);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, strlen(text));
    status = RL_NEW(*root, 1);
    if (status == RL_OK) {
        (*root)->line = 1;
        status = read_stream(&r, *root);
    }
    for (size_t i = 0; i < r.anchors.count; i++)
        free(r.anchors.items[i].name);
    free(r.anchors.items);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    if (status != RL_OK) {
        rl_entry_destroy(*root);
        *root = NULL;
    }
    return status;
}
