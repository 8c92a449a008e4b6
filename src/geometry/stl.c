#include "geometry/stl.h"

#include "base/file.h"
#include "base/text.h"

#include <ctype.h>
#include <endian.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

enum { HEADER_BYTES = 84, RECORD_BYTES = 50 };
static const size_t LARGEST_FILE = 4000000000U;
static const double LARGEST_COORDINATE = 1e30;

static uint32_t word_at(const char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

static rl_status check_count(size_t triangles) {
    if (triangles > RL_MOST_TRIANGLES)
        return RL_ERROR(RL_BAD_INPUT,
                        "it has more than the limit of %d triangles: decimate the surface",
                        RL_MOST_TRIANGLES);
    return RL_OK;
}

static rl_status parse_binary(const char *data, size_t size, rl_surface *surface, rl_notes *notes) {
    const size_t stated = word_at(data + HEADER_BYTES - 4);
    const size_t present = (size - HEADER_BYTES) / RECORD_BYTES;
    if (stated != present && (size - HEADER_BYTES) % RECORD_BYTES != 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "it is cut short or is no STL: its header promises %zu triangles, but it "
                        "ends inside triangle %zu; export it again",
                        stated, present + 1);
    if (stated != present)
        rl_note(
            notes,
            "the STL header counts %zu triangles but the file holds %zu, all of which were read",
            stated, present);
    RL_TRY(check_count(present));
    RL_TRY(RL_RESERVE(*surface, surface->count + present));
    for (size_t t = 0; t < present; t++) {
        const char *corners = data + HEADER_BYTES + t * RECORD_BYTES + 3 * sizeof(float);
        rl_triangle *triangle = &surface->items[surface->count++];
        for (size_t i = 0; i < 9; i++) {
            const uint32_t bits = word_at(corners + i * sizeof(float));
            float value;
            memcpy(&value, &bits, sizeof value);
            if (!(fabsf(value) < LARGEST_COORDINATE))
                return RL_ERROR(RL_BAD_INPUT,
                                "triangle %zu has the coordinate %g: export the surface again",
                                t + 1, value);
            triangle->corner[i / 3].at[i % 3] = value;
        }
    }
    return RL_OK;
}

typedef struct {
    const char *word;
    int length, line;
} scanner;

static bool next_word(scanner *scan) {
    for (scan->word += scan->length; isspace((unsigned char)*scan->word); scan->word++)
        scan->line += *scan->word == '\n';
    scan->length = (int)strcspn(scan->word, " \t\n\v\f");
    return scan->length > 0;
}

static bool word_is(const scanner *scan, const char *keyword) {
    return (size_t)scan->length == strlen(keyword) &&
           strncasecmp(scan->word, keyword, strlen(keyword)) == 0;
}

static rl_status unexpected(const scanner *scan, const char *wanted) {
    if (scan->length == 0)
        return RL_ERROR(RL_BAD_INPUT, "line %d: the file ends where %s should be: export it again",
                        scan->line, wanted);
    return RL_ERROR(RL_BAD_INPUT,
                    "line %d: found \"%.*s\" where %s should be: export the surface again",
                    scan->line, rl_imin(scan->length, 40), scan->word, wanted);
}

static rl_status parse_vertex(scanner *scan, rl_vec3 *vertex) {
    if (!word_is(scan, "vertex"))
        return unexpected(scan, "a vertex");
    for (int k = 0; k < 3; k++) {
        char *end = NULL;
        if (next_word(scan))
            vertex->at[k] = strtod(scan->word, &end);
        if (end != scan->word + scan->length || !(fabs(vertex->at[k]) < LARGEST_COORDINATE))
            return unexpected(scan, "a finite number with a decimal point");
    }
    return RL_OK;
}

static rl_status parse_facet(scanner *scan, rl_surface *surface) {
    enum { WORDS_BEFORE_VERTEX = 6 }; /* normal x y z outer loop */
    for (int skipped = 0;
         next_word(scan) && !word_is(scan, "vertex") && skipped < WORDS_BEFORE_VERTEX;)
        skipped++;
    rl_triangle triangle = {0};
    for (int c = 0; c < 3; c++) {
        RL_TRY(parse_vertex(scan, &triangle.corner[c]));
        next_word(scan);
    }
    if (!word_is(scan, "endloop"))
        return unexpected(scan, "\"endloop\"");
    if (!next_word(scan) || !word_is(scan, "endfacet"))
        return unexpected(scan, "\"endfacet\"");
    RL_TRY(check_count(surface->count + 1));
    return RL_APPEND(*surface, triangle);
}

static rl_status parse_text(const char *text, rl_surface *surface) {
    scanner scan = {.word = text, .line = 1};
    while (next_word(&scan)) {
        if (word_is(&scan, "facet"))
            RL_TRY(parse_facet(&scan, surface));
        else if (strncasecmp(scan.word, "solid", 5) == 0 || strncasecmp(scan.word, "end", 3) == 0 ||
                 word_is(&scan, "color"))
            scan.length = (int)strcspn(scan.word, "\n"); /* the rest of the line is a name */
        else
            return unexpected(&scan, "\"solid\" or \"facet\"");
    }
    return RL_OK;
}

/* A binary header may begin with "solid" too, so the contents decide. */
static bool is_binary(const char *data, size_t size) {
    if (size < HEADER_BYTES)
        return false;
    if (size == HEADER_BYTES + (size_t)word_at(data + HEADER_BYTES - 4) * RECORD_BYTES)
        return true;
    const bool marked_wide = memcmp(data, "\xff\xfe", 2) == 0 || memcmp(data, "\xfe\xff", 2) == 0;
    return !marked_wide && memchr(data, '\0', size);
}

rl_status rl_stl_parse(const char *data, size_t size, rl_surface *surface, rl_notes *notes) {
    if (is_binary(data, size)) {
        RL_TRY(parse_binary(data, size, surface, notes));
    } else {
        RL_SCOPED char *text = NULL;
        RL_TRY(rl_text_decode(data, size, &text));
        RL_TRY(parse_text(text, surface));
    }
    if (surface->count == 0)
        return RL_ERROR(RL_BAD_INPUT, "it holds no triangles: export the surface again");
    return RL_OK;
}

rl_status rl_stl_read(const char *path, rl_surface *surface, rl_notes *notes) {
    RL_SCOPED char *data = NULL;
    size_t size;
    RL_TRY(rl_file_read(path, LARGEST_FILE, &data, &size));
    const rl_status status = rl_stl_parse(data, size, surface, notes);
    if (status != RL_OK)
        rl_error_prefix("%s", path);
    return status;
}
