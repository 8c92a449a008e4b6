/* What a surface holds: its defects, its openings, and what only looks like one. */
#include "cli/cli.h"

#include "base/format.h"
#include "cli/starter.h"
#include "formats/quantity.h"
#include "formats/text_file.h"
#include "geometry/ends.h"
#include "report/pictures.h"

#include <string.h>
#include <unistd.h>

/* Of the flat faces and the loose pieces, only so many are listed. */
enum { MOST_LISTED = 12 };

typedef struct {
    rl_geometry *geometry;
    size_t triangles;
    rl_box box;
    rl_diagnosis diagnosis; /* whose caps have gone to the geometry */
    rl_components pieces;
    rl_notes notes;
    double unit; /* NaN for file units */
} inspection;

typedef enum { OPENING, TAKEN_FOR_WALL, FLAT_FACE, GROUPS } group;

static const struct {
    const char *key, *heading;
} groups[] = {
    [OPENING] = {"openings", "Openings"},
    [TAKEN_FOR_WALL] = {"ends_taken_for_wall", "Like an end, but wall unless `near` opens it"},
    [FLAT_FACE] = {"flat_faces", "Other flat faces, which `near` can open"}};

/* The cap after `last`, or the first if that is null, in a group of which `listed` are done. A
 * facet of a rough wall is too small to be worth a line. */
static const rl_cap *next_in(const inspection *in, group g, const rl_cap *last, int listed) {
    const rl_caps *caps = &in->geometry->openings;
    for (size_t c = last ? (size_t)(last - caps->items) + 1 : 0; c < caps->count; c++) {
        const rl_cap *cap = &caps->items[c];
        const bool is_face = !cap->certain && !cap->suspect && listed < MOST_LISTED &&
                             cap->area > 1e-3 * in->diagnosis.area &&
                             in->pieces.each.items[cap->piece].volume > 0;
        if (g == OPENING ? cap->certain : g == TAKEN_FOR_WALL ? cap->suspect : is_face)
            return cap;
    }
    return NULL;
}

static bool is_loose(const inspection *in, const rl_component *piece) {
    bool any_kept = false;
    for (size_t p = 0; p < in->pieces.each.count && !any_kept; p++)
        any_kept = in->pieces.each.items[p].kept;
    return any_kept && !piece->kept && piece->volume > 0;
}

static const char *name_of(const inspection *in, const rl_cap *cap) {
    return cap->patch ? in->geometry->patches.items[cap->patch - 1].text : NULL;
}

static const char *kind_of(const rl_cap *cap, group g) {
    return g == FLAT_FACE ? "flat face" : rl_cap_name(cap);
}

static json_t *vector_json(rl_vec3 v) {
    return json_pack("[fff]", v.x, v.y, v.z);
}

static json_t *group_json(const inspection *in, group g) {
    json_t *list = json_array();
    for (const rl_cap *cap = NULL; (cap = next_in(in, g, cap, (int)json_array_size(list)));) {
        json_t *item = json_pack("{sososfsfss}", "centre", vector_json(cap->centre), "normal",
                                 vector_json(cap->normal), "radius", rl_cap_radius(cap), "area",
                                 cap->area, "kind", kind_of(cap, g));
        if (g != FLAT_FACE)
            rl_json_put(item, "number", json_integer(rl_cap_number(&in->geometry->openings, cap)));
        if (cap->patch)
            rl_json_put(item, "name", json_string(name_of(in, cap)));
        json_array_append_new(list, item);
    }
    return list;
}

static rl_status print_json(const inspection *in) {
    json_t *all = json_pack("{sIsfsfs{soso}s{}}", "triangles", (json_int_t)in->triangles, "volume",
                            in->diagnosis.volume, "area", in->diagnosis.area, "box", "low",
                            vector_json(in->box.low), "high", vector_json(in->box.high), "defects");
    for (int kind = 0; kind < RL_DEFECT_KINDS; kind++) {
        const rl_defect *defect = &in->diagnosis.defects[kind];
        if (defect->count > 0)
            rl_json_put(rl_json_get(all, "defects"), rl_defect_words[kind][0],
                        json_pack("{siso}", "count", defect->count, "first_at",
                                  vector_json(defect->place)));
    }
    for (group g = OPENING; g < GROUPS; g++)
        rl_json_put(all, groups[g].key, group_json(in, g));
    json_t *loose = json_array(), *patches = json_array();
    for (size_t p = 0; p < in->pieces.each.count; p++) {
        const rl_component *piece = &in->pieces.each.items[p];
        if (is_loose(in, piece))
            json_array_append_new(loose, json_pack("{sosf}", "centre",
                                                   vector_json(rl_component_centre(piece)),
                                                   "volume", piece->volume));
    }
    for (size_t p = 0; p < in->geometry->patches.count; p++)
        json_array_append_new(patches, json_string(in->geometry->patches.items[p].text));
    rl_json_put(all, "loose_pieces", loose);
    rl_json_put(all, "patches", patches);
    return rl_cli_print_json(all);
}

static rl_path place_text(const inspection *in, rl_vec3 p) {
    return isnan(in->unit) ? rl_path_format("(%.6g, %.6g, %.6g)", p.x, p.y, p.z)
                           : rl_path_format("%s", rl_format_place(p).text);
}

static rl_path length_text(const inspection *in, double length) {
    return isnan(in->unit) ? rl_path_format("%.4g", length)
                           : rl_path_format("%s", rl_format_si(length, "m").text);
}

static void print_group(const inspection *in, group g) {
    int listed = 0;
    for (const rl_cap *cap = NULL; (cap = next_in(in, g, cap, listed)); listed++) {
        if (listed == 0)
            printf("%s\n", groups[g].heading);
        printf("%3.0d  ", rl_cap_number(&in->geometry->openings, cap)); /* 0 prints nothing */
        if (cap->patch)
            printf("%s: ", name_of(in, cap));
        rl_vec3 normal;
        for (int k = 0; k < 3; k++)
            normal.at[k] = fabs(cap->normal.at[k]) < 5e-4 ? 0 : cap->normal.at[k];
        printf("%s at %s, radius %s, facing (%.3f, %.3f, %.3f)\n", kind_of(cap, g),
               place_text(in, rl_cap_place(cap)).text, length_text(in, rl_cap_radius(cap)).text,
               normal.x, normal.y, normal.z);
    }
    if (listed == 0 && g == OPENING)
        printf("No openings\n");
}

static void print_loose(const inspection *in) {
    int count = 0;
    for (size_t p = 0; p < in->pieces.each.count; p++) {
        const rl_component *piece = &in->pieces.each.items[p];
        if (is_loose(in, piece) && count++ < MOST_LISTED)
            printf("%s  at %s, %s across\n",
                   count > 1 ? "" : "Loose pieces with no opening, which a run drops\n",
                   place_text(in, rl_component_centre(piece)).text,
                   length_text(in, rl_largest(rl_sub(piece->box.high, piece->box.low))).text);
    }
    if (count > MOST_LISTED)
        printf("  and %d more\n", count - MOST_LISTED);
}

static void print_text(const inspection *in) {
    const bool bare = isnan(in->unit);
    const rl_patch_names *patches = &in->geometry->patches;
    printf("%zu triangles%s\n", in->triangles, bare ? ", in file units" : "");
    printf("  box     %s to %s\n", place_text(in, in->box.low).text,
           place_text(in, in->box.high).text);
    printf("  volume  %s\n", bare ? rl_path_format("%.7g", in->diagnosis.volume).text
                                  : rl_format_si(1e3 * in->diagnosis.volume, "L").text);
    for (size_t p = 0; p < patches->count && patches->count > 1; p++)
        printf("%s%s%s", p ? ", " : "  parts   ", patches->items[p].text,
               p + 1 < patches->count ? "" : "\n");
    int defects = 0;
    for (int kind = 0; kind < RL_DEFECT_KINDS; kind++) {
        const rl_defect *defect = &in->diagnosis.defects[kind];
        if (defect->count > 0)
            printf("%s  %d %s, the first at %s: %s\n", defects++ ? "" : "Defects\n", defect->count,
                   rl_defect_words[kind][1], place_text(in, defect->place).text,
                   rl_defect_words[kind][2]);
    }
    printf("%s", defects ? "" : "No defects\n");
    for (group g = OPENING; g < GROUPS; g++)
        print_group(in, g);
    print_loose(in);
}

/* That of --picture, or else the starter case's with the ending .png; or empty. */
static rl_path picture_path(const rl_arguments *arguments) {
    if (arguments->picture || !arguments->output)
        return rl_path_format("%s", arguments->picture ? arguments->picture : "");
    const char *dot = strrchr(arguments->output, '.');
    const bool has_ending = dot && !strchr(dot, '/') && strcmp(dot, ".png") != 0;
    const size_t stem = has_ending ? (size_t)(dot - arguments->output) : strlen(arguments->output);
    return rl_path_format("%.*s.png", (int)stem, arguments->output);
}

static rl_status check_arguments(const rl_arguments *arguments, inspection *in) {
    if (arguments->unit &&
        (rl_unit_parse(arguments->unit, &rl_length, &in->unit) != RL_OK || !(in->unit > 0)))
        return RL_ERROR(RL_BAD_INPUT, "--unit %s is no length: write it as mm, or as \"2.5 um\"",
                        arguments->unit);
    if (arguments->output && !arguments->unit)
        return RL_ERROR(RL_BAD_INPUT, "a surface file does not say its unit, and a case needs it: "
                                      "add --unit mm, or whichever it is");
    if (arguments->output && !arguments->overwrite && access(arguments->output, F_OK) == 0)
        return RL_ERROR(RL_BAD_INPUT, "%s exists: choose another name, or add --overwrite",
                        arguments->output);
    return RL_OK;
}

static rl_status read_surface(const rl_arguments *arguments, inspection *in) {
    rl_geometry *g = in->geometry;
    RL_SCOPED rl_path *paths = NULL;
    RL_TRY(RL_NEW(paths, arguments->file_count));
    for (int f = 0; f < arguments->file_count; f++)
        paths[f] = rl_path_format("%s", arguments->files[f]);
    const rl_surface_files files = {paths, (size_t)arguments->file_count, arguments->face_array};
    RL_TRY(rl_surface_read(&files, &g->surface, &g->patches, &in->notes));
    rl_surface_scale(&g->surface, arguments->unit ? in->unit : 1);
    in->triangles = g->surface.count;
    in->box = g->box = rl_surface_box(&g->surface);
    rl_status status = rl_surface_repair_unguided(&g->surface, &in->diagnosis);
    if (status == RL_OK)
        status = rl_ends_find(&g->surface, &g->patches, (rl_hints){0}, &in->diagnosis, &in->pieces);
    g->openings = in->diagnosis.caps;
    if (status != RL_OK)
        rl_error_prefix("%s%s", arguments->file, files.count > 1 ? " and the rest" : "");
    return status;
}

/* A picture that was not asked for replaces no file. */
static rl_status draw(const rl_arguments *arguments, const inspection *in) {
    const rl_geometry *g = in->geometry;
    const rl_path path = picture_path(arguments);
    if (!path.text[0])
        return RL_OK;
    if (!arguments->picture && !arguments->overwrite && access(path.text, F_OK) == 0) {
        fprintf(stderr, "note: %s exists, so no picture was drawn: add --overwrite, or --picture\n",
                path.text);
        return RL_OK;
    }
    RL_TRY(rl_draw_ends(&g->surface, &g->openings, &g->patches, arguments->unit, path.text));
    if (!arguments->json)
        printf("The picture is %s\n", path.text);
    return RL_OK;
}

static rl_status inspect(const rl_arguments *arguments, inspection *in) {
    RL_TRY(check_arguments(arguments, in));
    RL_TRY(RL_NEW(in->geometry, 1));
    in->geometry->options = (rl_geometry_options){.shape = RL_SURFACE, .open = true};
    RL_TRY(read_surface(arguments, in));
    for (int n = 0; n < in->notes.count; n++)
        fprintf(stderr, "note: %s\n", in->notes.text[n]);
    if (arguments->json)
        RL_TRY(print_json(in));
    else
        print_text(in);
    RL_TRY(draw(arguments, in));
    return arguments->output ? rl_cli_write_starter(arguments, in->geometry) : RL_OK;
}

rl_status rl_command_inspect(const rl_arguments *arguments) {
    inspection in = {.unit = NAN};
    const rl_status status = inspect(arguments, &in);
    rl_components_free(&in.pieces);
    rl_geometry_destroy(in.geometry);
    return status;
}
