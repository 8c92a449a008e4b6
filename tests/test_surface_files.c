/* The names that files give to the patches of a surface. */
#include "support.h"

#include "geometry/surface_files.h"

typedef struct {
    rl_surface surface;
    rl_patch_names patches;
} named_surface;

static rl_status read_named(const rl_path *paths, size_t count, const char *face_array,
                            named_surface *read) {
    *read = (named_surface){0};
    return rl_surface_read(
        &(rl_surface_files){.paths = paths, .count = count, .face_array = face_array},
        &read->surface, &read->patches, NULL);
}

static void release(named_surface *read) {
    free(read->surface.items);
    free(read->patches.items);
}

static double area_of(const named_surface *read, const char *name) {
    double area = 0;
    for (size_t t = 0; t < read->surface.count; t++) {
        const int patch = read->surface.items[t].patch;
        if (strcmp(patch > 0 ? read->patches.items[patch - 1].text : "", name) == 0)
            area += rl_triangle_area(&read->surface.items[t]);
    }
    return area;
}

static rl_path sample(const char *name) {
    return in_source(
        rl_path_format("tests/fuzz/fuzz_%s_samples/%s", strchr(name, '.') + 1, name).text);
}

static rl_path written(const char *name, const char *text) {
    const rl_path path = scratch(name);
    OK(rl_file_write(path.text, text, strlen(text)));
    return path;
}

/* VTK wrote these, of the duct in test_surface_formats.py. */
TEST(face_ids_name_the_patches) {
    static const char *const files[] = {"text.vtp",     "inline_zlib.vtp",   "raw.vtp",
                                        "raw_lz4.vtp",  "appended_lzma.vtp", "text_4.vtk",
                                        "binary_5.vtk", "grid_4.vtk",        "grid_5.vtk"};
    for (size_t f = 0; f < RL_COUNT(files); f++) {
        const rl_path path = sample(files[f]);
        named_surface read;
        OK(read_named(&path, 1, NULL, &read));
        CHECK(read.patches.count == 3);
        NEAR(area_of(&read, "1"), 160, 1e-9);
        NEAR(area_of(&read, "2"), 7, 1e-9);
        NEAR(area_of(&read, "3"), 7, 1e-9);
        release(&read);
    }
}

TEST(another_array_may_be_asked_for) {
    const rl_path path = sample("binary_5.vtk");
    named_surface read;
    OK(read_named(&path, 1, "GlobalElementID", &read));
    CHECK(read.patches.count == 11);
    NEAR(area_of(&read, "4"), 15, 1e-9);
    release(&read);
    REFUSED(read_named(&path, 1, "Faces", &read), "\"ModelFaceID\"");
    release(&read);
}

TEST(groups_objects_and_properties_name_the_patches) {
    rl_path path = sample("groups.obj");
    named_surface read;
    OK(read_named(&path, 1, NULL, &read));
    NEAR(area_of(&read, "left inlet"), 1 + 1.5, 1e-9);
    NEAR(area_of(&read, "pyramid"), 1.5 + sqrt(10) / 2, 1e-9);
    NEAR(area_of(&read, "lid"), sqrt(10) / 2, 1e-9);
    release(&read);
    path = sample("text.ply");
    OK(read_named(&path, 1, NULL, &read));
    NEAR(area_of(&read, "-7"), 1, 1e-9);
    NEAR(area_of(&read, ""), 3 + sqrt(10), 1e-9);
    release(&read);
}

#define SOLID(name, size)                                                                          \
    "solid " name "\nfacet normal 0 0 1 outer loop vertex 0 0 0 vertex 2 0 0 vertex 0 " size       \
    " 0 endloop endfacet\nendsolid\n"

TEST(solids_and_files_name_the_patches) {
    const rl_path paths[] = {
        written("aorta.1.stl", SOLID("ascii", "1")), written("part2.stl", SOLID("inlet", "2")),
        written("rest.stl", SOLID(" left  arm ", "4") SOLID("", "8") SOLID("inlet", "16")),
        written("outlet.obj", "g wall\nv 0 0 0\nv 2 0 0\nv 0 32 0\nf 1 2 3")};
    named_surface read;
    OK(read_named(paths, RL_COUNT(paths), NULL, &read));
    CHECK(read.patches.count == 5);
    NEAR(area_of(&read, "aorta.1"), 1, 0);
    NEAR(area_of(&read, "inlet"), 2 + 16, 0);
    NEAR(area_of(&read, "left  arm"), 4, 0);
    NEAR(area_of(&read, "rest"), 8, 0);
    NEAR(area_of(&read, "outlet"), 32, 0);
    release(&read);
    OK(read_named(paths, 1, NULL, &read));
    CHECK(read.patches.count == 0 && read.surface.items[0].patch == 0);
    release(&read);
}

/* The shoelace formula gives the area, which triangles that overlap or stray would exceed. */
TEST(polygons_of_any_shape_keep_their_area) {
    rl_random random = rl_random_stream(5, 0);
    for (int trial = 0; trial < 50; trial++) {
        const int corners = 4 + trial;
        const rl_mat3 frame = rl_body_axes(random_rotation(&random));
        char text[8192] = "", *end = text;
        double radius[64], area = 0;
        for (int c = 0; c < corners; c++) {
            const double angle = 2 * M_PI * c / corners;
            radius[c] = uniform(&random, 0.1, 1);
            const rl_vec3 p =
                rl_apply(&frame, rl_vec(3, radius[c] * cos(angle), radius[c] * sin(angle)));
            end += sprintf(end, "v %.17g %.17g %.17g\n", p.x, p.y, p.z);
        }
        end += sprintf(end, "f");
        for (int c = 0; c < corners; c++) {
            end += sprintf(end, " %d", c + 1);
            area += radius[c] * radius[(c + 1) % corners] * sin(2 * M_PI / corners) / 2;
        }
        const rl_path path = written("star.obj", text);
        named_surface read;
        OK(read_named(&path, 1, NULL, &read));
        NEAR(area_of(&read, ""), area, 1e-12);
        release(&read);
    }
}

TESTS(T(face_ids_name_the_patches), T(another_array_may_be_asked_for),
      T(groups_objects_and_properties_name_the_patches), T(solids_and_files_name_the_patches),
      T(polygons_of_any_shape_keep_their_area))
