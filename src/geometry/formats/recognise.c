/* Telling a file's format by its contents, since names mislead. */
#include "geometry/formats/parsers.h"

#include "base/text.h"

#include <string.h>

enum { SEARCHED_BYTES = 4096 };

static const char UNPACK[] = "unpack it first",
                  MESH[] = "mesh its surface in a CAD program, and export that as STL",
                  SEGMENT[] = "segment the vessel, and export its surface as STL or VTP",
                  CONVERT[] = "convert its surface to STL, VTP, VTK, PLY or OBJ";

static const struct {
    size_t offset;
    const char *mark, *what, *remedy;
} FOREIGN[] = {{0, "\x1f\x8b", "compressed by gzip", UNPACK},
               {0, "BZh", "compressed by bzip2", UNPACK},
               {1, "7zXZ", "compressed by xz", UNPACK},
               {0, "\x28\xb5\x2f\xfd", "compressed by zstd", UNPACK},
               {0, "7z\xbc\xaf", "a 7-Zip archive", UNPACK},
               {257, "ustar", "a tar archive", UNPACK},
               {0, "PK\x03\x04", "a ZIP archive or a 3MF file", "unpack it, or export it as STL"},
               {0, "ISO-10303-21", "a STEP file", MESH},
               {72, "S      1", "an IGES file", MESH},
               {72, "S0000001", "an IGES file", MESH},
               {0, "DBRep_DrawableShape", "an Open CASCADE BREP file", MESH},
               {0, "**ABCDEFGHIJKLMNOP", "a Parasolid file", MESH},
               {0, "3D Geometry File Format", "a Rhino file", MESH},
               {128, "DICM", "a DICOM image", SEGMENT},
               {344, "n+1", "a NIfTI image", SEGMENT},
               {0, "NRRD000", "an NRRD image", SEGMENT},
               {0, "ObjectType = Image", "a MetaImage", SEGMENT},
               {0, "\x89HDF", "an HDF5 file, such as VTKHDF or CGNS", CONVERT},
               {0, "$MeshFormat", "a Gmsh mesh", CONVERT},
               {0, "MeshVersionFormatted", "a Medit mesh", CONVERT},
               {0, "OFF", "an OFF file", CONVERT},
               {0, "COFF", "an OFF file", CONVERT},
               {0, "glTF", "a glTF file", CONVERT},
               {0, "Kaydara FBX", "an FBX file", CONVERT},
               {0, "BLENDER", "a Blender file", CONVERT},
               {0, "#VRML", "a VRML file", CONVERT},
               {0, "version https://git-lfs", "a Git LFS pointer", "fetch it with git lfs pull"}};

static bool has_mark(const char *data, size_t size, size_t offset, const char *mark) {
    return size >= offset + strlen(mark) && memcmp(data + offset, mark, strlen(mark)) == 0;
}

static rl_status refuse_foreign(const char *data, size_t size, rl_status otherwise) {
    for (size_t f = 0; f < RL_COUNT(FOREIGN); f++)
        if (has_mark(data, size, FOREIGN[f].offset, FOREIGN[f].mark))
            return RL_ERROR(RL_BAD_INPUT, "it is %s: %s", FOREIGN[f].what, FOREIGN[f].remedy);
    return otherwise;
}

/* The parser of a format that declares itself at the start, or null. */
static rl_surface_parser *declared_parser(const char *data, size_t size) {
    rl_scanner scan = rl_scanner_of(data, size);
    rl_scan_word(&scan);
    const size_t searched = size < SEARCHED_BYTES ? size : SEARCHED_BYTES;
    if (rl_scan_is(&scan, "ply"))
        return rl_ply_parse;
    if (strncasecmp(scan.word, "# vtk DataFile", 14) == 0)
        return rl_legacy_vtk_parse;
    if (strncmp(scan.word, "<?xml", 5) == 0 ||
        (scan.word[0] == '<' && memmem(data, searched, "<VTKFile", 8)))
        return rl_vtp_parse;
    return NULL;
}

static rl_status parse_text(const char *data, size_t size, rl_reading *reading) {
    RL_SCOPED char *text = NULL;
    bool guessed;
    RL_TRY(rl_text_decode_or_guess(data, size, &text, &guessed));
    const size_t length = strlen(text);
    rl_surface_parser *parser = declared_parser(text, length);
    if (!parser)
        parser = rl_obj_begins(text, length) ? rl_obj_parse : rl_text_stl_parse;
    const size_t named_before = reading->patches->count;
    RL_TRY(parser(text, length, reading));
    for (size_t p = named_before; guessed && p < reading->patches->count; p++)
        if (rl_text_note_guess(reading->patches->items[p].text, "the surface", reading->notes))
            break;
    return RL_OK;
}

/* A binary STL has no mark: its header may hold any text, "solid" too. */
static rl_status parse(const char *data, size_t size, rl_reading *reading) {
    if (rl_binary_stl_fits(data, size))
        return rl_binary_stl_parse(data, size, reading);
    const size_t mark = has_mark(data, size, 0, "\xef\xbb\xbf") ? 3 : 0;
    rl_surface_parser *parser = declared_parser(data + mark, size - mark);
    if (parser)
        return parser(data + mark, size - mark, reading);
    const bool is_wide = has_mark(data, size, 0, "\xff\xfe") || has_mark(data, size, 0, "\xfe\xff");
    const bool is_binary = !is_wide && memchr(data, '\0', size);
    const rl_status status =
        is_binary ? rl_binary_stl_parse(data, size, reading) : parse_text(data, size, reading);
    /* One file in fifty of any kind has the size of an STL whose count is wrong. */
    return status == RL_BAD_INPUT || is_binary ? refuse_foreign(data, size, status) : status;
}

rl_status rl_surface_parse(const char *data, size_t size, rl_reading *reading) {
    const size_t before = reading->surface->count;
    RL_TRY(parse(data, size, reading));
    if (reading->surface->count == before)
        return RL_ERROR(RL_BAD_INPUT, "it holds no triangles or polygons: export the surface "
                                      "again, with its faces");
    return RL_OK;
}
