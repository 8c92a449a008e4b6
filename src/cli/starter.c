#include "cli/starter.h"

#include "formats/text_file.h"
#include "geometry/bottleneck.h"
#include "geometry/patches.h"
#include "geometry/trimming.h"
#include "geometry/vessel.h"

#include <string.h>
#include <strings.h>

/* A gentle flow, which will become steady: at most this wall shear rate and Reynolds number. */
static const double SHEAR_RATE = 100, REYNOLDS = 300, BLOOD = 3.3e-6 /* m2/s */;

/* Nodes across the narrowest opening, across a flat one's shorter side, and across any passage. */
static const double ACROSS_OPENING = 16, ACROSS_SLOT = 8, ACROSS_PASSAGE = 5;

/* In the nodes that the openings ask for: a narrower passage is not looked for. */
static const double PINHOLE = 0.2;

typedef struct {
    rl_cap cap; /* without its rim */
    rl_label name;
    int number; /* in the list and the picture */
    bool is_inlet;
} entry;

typedef struct {
    RL_LIST(entry) openings, walls;
    RL_LIST(int) chosen;
    const char *unit; /* of the lengths in the case */
    double per_metre;
} starter;

static int openings_on(const rl_caps *caps, int piece) {
    int count = 0;
    for (size_t c = 0; c < caps->count; c++)
        count += caps->items[c].certain && caps->items[c].piece == piece;
    return count;
}

/* Nothing flows through a piece with one opening, so that is left out. */
static rl_status list_entries(const rl_geometry *geometry, starter *s) {
    const rl_caps *caps = &geometry->openings;
    for (int c = 0; c < (int)caps->count; c++) {
        entry e = {.cap = caps->items[c], .number = rl_cap_number(caps, &caps->items[c])};
        if (e.cap.patch)
            e.name = geometry->patches.items[e.cap.patch - 1];
        e.is_inlet = rl_patch_meaning(e.name.text) == RL_NAMES_INLET;
        if (e.cap.certain && openings_on(caps, e.cap.piece) >= 2) {
            RL_TRY(RL_APPEND(s->openings, e));
            RL_TRY(RL_APPEND(s->chosen, c));
        } else if (e.cap.certain || e.cap.suspect) {
            RL_TRY(RL_APPEND(s->walls, e));
        }
    }
    return RL_OK;
}

/* Each piece needs an inlet and an outlet. Where the names do not tell, its largest opening that is
 * not called an outlet is the inlet. */
static void choose_inlet(starter *s, int piece) {
    entry *guess = NULL, *largest = NULL, *smallest = NULL;
    int inlets = 0, outlets = 0;
    for (entry *e = s->openings.items; e < s->openings.items + s->openings.count; e++) {
        if (e->cap.piece != piece)
            continue;
        inlets += e->is_inlet;
        outlets += !e->is_inlet;
        largest = largest ? largest : e;
        smallest = e;
        if (!guess && !strcasestr(e->name.text, "out"))
            guess = e;
    }
    if (largest && inlets == 0)
        (guess ? guess : largest)->is_inlet = true;
    if (smallest && outlets == 0)
        smallest->is_inlet = false;
}

static bool is_taken(const starter *s, const char *name) {
    for (size_t n = 0; n < s->openings.count; n++)
        if (strcasecmp(s->openings.items[n].name.text, name) == 0)
            return true;
    return false;
}

static void name_entries(starter *s) {
    for (entry *e = s->openings.items; e < s->openings.items + s->openings.count; e++) {
        const char *role = e->is_inlet ? "inlet" : "outlet";
        for (int number = !e->is_inlet && s->openings.count > 2; !e->name.text[0]; number++) {
            rl_label name;
            snprintf(name.text, sizeof name.text, "%s%.0d", role, number); /* 0 prints nothing */
            if (!is_taken(s, name.text))
                e->name = name;
        }
    }
}

/* Of a slot; a circle has 1.6 radii by this measure. */
static double shorter_side(const rl_cap *cap) {
    return rl_cap_section(cap) / (2 * cap->extent);
}

/* Whether the flagged openings are all those of one piece. */
static bool is_whole_vessel(const void *context, const bool *flagged) {
    const rl_caps *caps = context;
    int count = 0, piece = 0;
    for (size_t c = 0; c < caps->count; c++)
        if (flagged[c]) {
            count++;
            piece = caps->items[c].piece;
        }
    return count >= openings_on(caps, piece);
}

static rl_status choose_spacing(rl_geometry *geometry, starter *s, double *spacing) {
    *spacing = HUGE_VAL;
    for (const entry *e = s->openings.items; e < s->openings.items + s->openings.count; e++)
        *spacing = rl_min(*spacing, rl_min(2 * rl_cap_radius(&e->cap) / ACROSS_OPENING,
                                           shorter_side(&e->cap) / ACROSS_SLOT));
    for (size_t n = 0; n < s->chosen.count; n++)
        if (s->openings.items[n].cap.stub > 0)
            RL_TRY(rl_vessel_square_off(geometry, &s->chosen.items[n]));
    RL_TRY(rl_vessel_drop_loose(geometry, s->chosen.items, s->chosen.count, NULL));
    RL_TRY(rl_vessel_open(geometry, s->chosen.items, s->chosen.count, *spacing));
    const rl_way_rules rules = {.suffice = is_whole_vessel,
                                .context = &geometry->openings,
                                .least_width = PINHOLE * *spacing};
    rl_bottleneck neck;
    RL_TRY(rl_bottleneck_find(geometry, &rules, &neck));
    if (isinf(neck.bound))
        *spacing = rl_min(neck.width / ACROSS_PASSAGE, *spacing);
    return RL_OK;
}

static void put_quoted(const char *text, FILE *stream) {
    json_t *string = json_string(text);
    if (string)
        json_dumpf(string, stream, JSON_ENCODE_ANY);
    else
        fprintf(stream, "'%s'", text);
    json_decref(string);
}

static void put_name(const char *name, FILE *stream) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (strspn(name, letters) == strlen(name))
        fputs(name, stream);
    else
        put_quoted(name, stream);
}

static void put_geometry(const rl_arguments *arguments, FILE *stream) {
    const char *ending = strrchr(arguments->file, '.');
    const bool several = arguments->file_count > 1,
               stl = !several && ending && strcasecmp(ending, ".stl") == 0;
    fprintf(stream, "geometry:\n  %s: %s", stl ? "stl" : "surface", several ? "[" : "");
    for (int f = 0; f < arguments->file_count; f++) {
        char path[RL_PATH_SIZE];
        fputs(f ? ", " : "", stream);
        put_quoted(realpath(arguments->files[f], path) ? path : arguments->files[f], stream);
    }
    fprintf(stream, "%s\n  unit: %s\n", several ? "]" : "", arguments->unit);
    if (arguments->face_array) {
        fputs("  face_array: ", stream);
        put_name(arguments->face_array, stream);
        fputs("\n", stream);
    }
}

static rl_path place_text(const starter *s, const rl_cap *cap) {
    const rl_vec3 p = rl_scale(s->per_metre, rl_cap_place(cap));
    return rl_path_format("[%.6g %s, %.6g %s, %.6g %s]", p.x, s->unit, p.y, s->unit, p.z, s->unit);
}

static void put_opening(const starter *s, const entry *e, FILE *stream) {
    const double radius = rl_cap_radius(&e->cap);
    const double flow =
        M_PI * radius * rl_min(SHEAR_RATE / 4 * radius * radius, REYNOLDS * BLOOD / 2);
    fputs("  - name: ", stream);
    put_name(e->name.text, stream);
    fprintf(stream, " # number %d, radius %s\n    near: %s\n", e->number,
            rl_format_si(radius, "m").text, place_text(s, &e->cap).text);
    if (!e->is_inlet)
        fputs("    pressure: 0 mmHg\n", stream);
    else if (flow < 1e-9)
        fprintf(stream, "    flow_rate: %.2g uL/min\n", 6e10 * flow);
    else
        fprintf(stream, "    flow_rate: %.2g mL/s\n", 1e6 * flow);
}

static void put_openings(const starter *s, FILE *stream) {
    fputs("openings:\n", stream);
    for (int inlets = 1; inlets >= 0; inlets--)
        for (size_t n = 0; n < s->openings.count; n++)
            if (s->openings.items[n].is_inlet == inlets)
                put_opening(s, &s->openings.items[n], stream);
    if (s->walls.count > 0)
        fputs("  # These are taken for wall. List each with a condition, or as closed:\n", stream);
    for (size_t n = 0; n < s->walls.count; n++)
        fprintf(stream, "  # - {name: end%d, near: %s, closed: true}\n", s->walls.items[n].number,
                place_text(s, &s->walls.items[n].cap).text);
}

static rl_status write_case(const rl_arguments *arguments, rl_geometry *geometry, starter *s) {
    RL_TRY(list_entries(geometry, s));
    if (s->openings.count == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "a case needs two openings on one vessel, and %s has no such pair: write "
            "them by hand, with `near` on a flat face or an end, or with `normal` to cut it",
            arguments->file);
    for (size_t n = 0; n < s->openings.count; n++)
        choose_inlet(s, s->openings.items[n].cap.piece);
    name_entries(s);
    const bool microscopic = rl_cap_radius(&s->openings.items[0].cap) < 0.25e-3;
    s->unit = microscopic ? "um" : "mm";
    s->per_metre = microscopic ? 1e6 : 1e3;
    double spacing;
    RL_TRY(choose_spacing(geometry, s, &spacing));
    rl_text_file file;
    RL_TRY(rl_text_file_begin(&file));
    fputs("# A starter case. Which opening is the inlet, and its flow rate, are guesses: put in "
          "your own.\n",
          file.stream);
    put_geometry(arguments, file.stream);
    fprintf(file.stream, "lattice:\n  spacing: %.2g %s\n", s->per_metre * spacing, s->unit);
    put_openings(s, file.stream);
    fputs("run:\n  until: steady\n", file.stream);
    return rl_text_file_save(&file, arguments->output);
}

rl_status rl_cli_write_starter(const rl_arguments *arguments, rl_geometry *geometry) {
    starter s = {0};
    const rl_status status = write_case(arguments, geometry, &s);
    free(s.openings.items);
    free(s.walls.items);
    free(s.chosen.items);
    return status;
}
