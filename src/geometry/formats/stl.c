/* STL, as text with named solids, or binary. */
#include "geometry/formats/parsers.h"

#include <strings.h>

enum { HEADER_BYTES = 84, RECORD_BYTES = 50 };

static const rl_number_type COUNT = {.name = "count", .kind = RL_UNSIGNED, .bytes = 4},
                            SINGLE = {"float", RL_FLOATING, 4};

static size_t stated_count(const char *data) {
    return (size_t)rl_number_at(data + HEADER_BYTES - COUNT.bytes, &COUNT, false);
}

bool rl_binary_stl_fits(const char *data, size_t size) {
    return size >= HEADER_BYTES && size == HEADER_BYTES + stated_count(data) * RECORD_BYTES;
}

rl_status rl_binary_stl_parse(const char *data, size_t size, rl_reading *reading) {
    if (size < HEADER_BYTES)
        return RL_ERROR(RL_BAD_INPUT, "it is cut short or is no surface: export it again");
    const size_t stated = stated_count(data), present = (size - HEADER_BYTES) / RECORD_BYTES;
    if (stated != present && (size - HEADER_BYTES) % RECORD_BYTES != 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "it is cut short or is no STL: its header promises %zu triangles, but it "
                        "ends inside triangle %zu; export it again",
                        stated, present + 1);
    if (stated != present)
        rl_note(
            reading->notes,
            "the STL header counts %zu triangles but the file holds %zu, all of which were read",
            stated, present);
    RL_TRY(rl_reading_make_room(reading, present));
    for (size_t t = 0; t < present; t++) {
        const char *corners = data + HEADER_BYTES + t * RECORD_BYTES + 3 * SINGLE.bytes;
        rl_triangle triangle = {.cap = RL_WALL};
        for (size_t i = 0; i < 9; i++) {
            const double value = rl_number_at(corners + i * SINGLE.bytes, &SINGLE, false);
            if (!(fabs(value) < RL_LARGEST_COORDINATE))
                return RL_ERROR(RL_BAD_INPUT,
                                "triangle %zu has the coordinate %g: export the surface again",
                                t + 1, value);
            triangle.corner[i / 3].at[i % 3] = value;
        }
        reading->surface->items[reading->surface->count++] = triangle;
    }
    return RL_OK;
}

static rl_status parse_vertex(rl_scanner *scan, rl_vec3 *vertex) {
    if (!rl_scan_is(scan, "vertex"))
        return rl_scan_unexpected(scan, "a vertex");
    for (int k = 0; k < 3; k++)
        if (!rl_scan_word(scan) || !rl_scan_number(scan, &vertex->at[k]) ||
            !(fabs(vertex->at[k]) < RL_LARGEST_COORDINATE))
            return rl_scan_unexpected(scan, "a finite number with a decimal point");
    return RL_OK;
}

static rl_status parse_facet(rl_scanner *scan, int patch, rl_reading *reading) {
    enum { WORDS_BEFORE_VERTEX = 6 }; /* normal x y z outer loop */
    for (int skipped = 0;
         rl_scan_word(scan) && !rl_scan_is(scan, "vertex") && skipped < WORDS_BEFORE_VERTEX;)
        skipped++;
    rl_triangle triangle = {.cap = RL_WALL, .patch = patch};
    for (int c = 0; c < 3; c++) {
        RL_TRY(parse_vertex(scan, &triangle.corner[c]));
        rl_scan_word(scan);
    }
    if (!rl_scan_is(scan, "endloop"))
        return rl_scan_unexpected(scan, "\"endloop\"");
    if (!rl_scan_word(scan) || !rl_scan_is(scan, "endfacet"))
        return rl_scan_unexpected(scan, "\"endfacet\"");
    RL_TRY(rl_reading_make_room(reading, 1));
    reading->surface->items[reading->surface->count++] = triangle;
    return RL_OK;
}

rl_status rl_text_stl_parse(const char *data, size_t size, rl_reading *reading) {
    rl_scanner scan = rl_scanner_of(data, size);
    int patch = 0;
    for (bool is_first = true; rl_scan_word(&scan); is_first = false) {
        if (rl_scan_is(&scan, "facet")) {
            RL_TRY(parse_facet(&scan, patch, reading));
        } else if (strncasecmp(scan.word, "solid", 5) == 0) {
            RL_TRY(rl_reading_patch(reading, rl_scan_rest_of_line(&scan).text, &patch));
        } else if (strncasecmp(scan.word, "end", 3) == 0 || rl_scan_is(&scan, "color")) {
            rl_scan_rest_of_line(&scan);
        } else {
            return rl_scan_unexpected(&scan, is_first
                                                 ? "the start of an STL, VTP, VTK, PLY or OBJ file"
                                                 : "\"solid\" or \"facet\"");
        }
    }
    return RL_OK;
}
