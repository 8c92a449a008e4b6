#include "imported/xml_field.h"

#include "geometry/formats/vtk_xml.h"
#include "imported/image.h"
#include "imported/mesh_piece.h"

#include <stdio.h>
#include <string.h>

enum { MOST_ARRAYS = 12 };

typedef struct {
    rl_vtk_xml xml;
    const rl_xml_element *piece;
    rl_field_arrays arrays;
    rl_field_array velocity;
    rl_numbers held[MOST_ARRAYS]; /* of the present piece */
    int held_count;
} xml_file;

static const char *part_of(bool at_cells) {
    return at_cells ? "CellData" : "PointData";
}

/* The first of that part, if `name` is null. */
static const rl_xml_element *find_array(const xml_file *f, const char *part, const char *name) {
    const rl_xml_element *parent = rl_xml_child(f->piece, part, NULL), *array = NULL;
    while ((array = rl_xml_child(parent, "DataArray", array)))
        if (!name || strcmp(rl_xml_attribute(array, "Name", ""), name) == 0)
            break;
    return array;
}

static rl_status read_array(xml_file *f, const char *part, const char *name, double count,
                            rl_values *values) {
    const rl_xml_element *array = find_array(f, part, name);
    if (!array)
        return RL_ERROR(RL_BAD_INPUT, "its %s lack their %s: export the file again", part,
                        name ? name : "coordinates");
    rl_numbers *numbers = &f->held[f->held_count++];
    RL_TRY(rl_field_check_size(count));
    RL_TRY(rl_vtk_array_read(&f->xml, array, count, numbers));
    *values = (rl_values){numbers->items, numbers->count};
    return RL_OK;
}

static rl_status choose_velocity(xml_file *f, const rl_velocity_wanted *wanted) {
    for (int at_cells = 0; at_cells < 2; at_cells++) {
        const rl_xml_element *data = rl_xml_child(f->piece, part_of(at_cells), NULL);
        for (const rl_xml_element *array = NULL;
             (array = rl_xml_child(data, "DataArray", array));) {
            rl_field_array found = {.at_cells = at_cells};
            snprintf(found.name.text, sizeof found.name.text, "%s",
                     rl_xml_attribute(array, "Name", ""));
            RL_TRY(rl_xml_count(array, "NumberOfComponents", 1, &found.components));
            RL_TRY(RL_APPEND(f->arrays, found));
        }
    }
    return rl_velocity_choose(&f->arrays, wanted, &f->velocity);
}

static double greatest_of(rl_values values, double least) {
    for (size_t n = 0; n < values.count; n++)
        least = rl_max(values.items[n], least);
    return least;
}

static rl_status read_polyhedra(xml_file *f, double cells, rl_mesh_piece *p) {
    if (find_array(f, "Cells", "faceoffsets")) {
        RL_TRY(read_array(f, "Cells", "faceoffsets", cells, &p->stream_ends));
        return read_array(f, "Cells", "faces", greatest_of(p->stream_ends, 0), &p->stream);
    }
    if (!find_array(f, "Cells", "polyhedron_offsets"))
        return RL_OK;
    RL_TRY(read_array(f, "Cells", "polyhedron_offsets", cells, &p->cell_face_ends));
    RL_TRY(read_array(f, "Cells", "polyhedron_to_faces", greatest_of(p->cell_face_ends, 0),
                      &p->cell_faces));
    RL_TRY(
        read_array(f, "Cells", "face_offsets", greatest_of(p->cell_faces, -1) + 1, &p->face_ends));
    return read_array(f, "Cells", "face_connectivity", greatest_of(p->face_ends, 0),
                      &p->face_corners);
}

static rl_status read_piece(xml_file *f, const rl_velocity_wanted *wanted, rl_volume_mesh *mesh) {
    size_t points, cells;
    rl_mesh_piece p = {0};
    f->held_count = 0;
    RL_TRY(rl_xml_count(f->piece, "NumberOfPoints", 0, &points));
    RL_TRY(rl_xml_count(f->piece, "NumberOfCells", 0, &cells));
    if (cells == 0)
        return RL_OK;
    if (f->velocity.components == 0)
        RL_TRY(choose_velocity(f, wanted));
    mesh->at_cells = f->velocity.at_cells;
    RL_TRY(read_array(f, "Points", NULL, 3 * (double)points, &p.points));
    RL_TRY(read_array(f, part_of(mesh->at_cells), f->velocity.name.text,
                      3 * (double)(mesh->at_cells ? cells : points), &p.velocity));
    RL_TRY(read_array(f, "Cells", "types", (double)cells, &p.kinds));
    RL_TRY(read_array(f, "Cells", "offsets", (double)cells, &p.ends));
    RL_TRY(read_array(f, "Cells", "connectivity", greatest_of(p.ends, 0), &p.corners));
    if (find_array(f, "CellData", "vtkGhostType"))
        RL_TRY(read_array(f, "CellData", "vtkGhostType", (double)cells, &p.ghosts));
    RL_TRY(read_polyhedra(f, (double)cells, &p));
    return rl_mesh_piece_add(&p, mesh);
}

static rl_status read_numbers(const rl_xml_element *element, const char *name, const char *absent,
                              int count, double *numbers) {
    const char *text = rl_xml_attribute(element, name, absent);
    rl_scanner scan = rl_scanner_of(text, strlen(text));
    for (int n = 0; n < count; n++)
        if (!rl_scan_word(&scan) || !rl_scan_number(&scan, &numbers[n]))
            return RL_ERROR(RL_BAD_INPUT,
                            "its %s is \"%.60s\", and not %d numbers: export the file again", name,
                            text, count);
    return RL_OK;
}

static rl_status read_image(xml_file *f, const rl_xml_element *set,
                            const rl_velocity_wanted *wanted, rl_volume_mesh *mesh) {
    f->piece = rl_xml_child(set, "Piece", NULL);
    if (!f->piece || rl_xml_child(set, "Piece", f->piece))
        return RL_ERROR(RL_BAD_INPUT,
                        "the image is not in one piece: open it in ParaView, and save it again");
    RL_TRY(choose_velocity(f, wanted));
    rl_image image = {.at_cells = f->velocity.at_cells};
    double direction[9];
    RL_TRY(read_numbers(f->piece, "Extent", "", 6, image.extent));
    RL_TRY(read_numbers(set, "Origin", "0 0 0", 3, image.origin.at));
    RL_TRY(read_numbers(set, "Spacing", "1 1 1", 3, image.spacing.at));
    RL_TRY(read_numbers(set, "Direction", "1 0 0 0 1 0 0 0 1", 9, direction));
    memcpy(&image.direction, direction, sizeof direction);
    size_t count;
    RL_TRY(rl_image_count(&image, &count));
    RL_TRY(read_array(f, part_of(image.at_cells), f->velocity.name.text, 3 * (double)count,
                      &image.velocity));
    const char *mask = rl_mask_choose(&f->arrays, image.at_cells);
    if (mask)
        RL_TRY(read_array(f, part_of(image.at_cells), mask, (double)count, &image.mask));
    return rl_image_to_mesh(&image, mesh);
}

static rl_status refuse_data_set(const char *type) {
    if (strcmp(type, "PolyData") == 0)
        return RL_ERROR(RL_BAD_INPUT, "it is a surface, and has no volume: give it as "
                                      "geometry.surface, or export the volume's mesh");
    if (strcmp(type, "vtkMultiBlockDataSet") == 0 || strcmp(type, "Collection") == 0)
        return RL_ERROR(RL_BAD_INPUT, "it only lists other files: give the one that has the "
                                      "volume, which OpenFOAM calls internal.vtu");
    return RL_ERROR(RL_BAD_INPUT,
                    "it is a VTK file of the type \"%.40s\": save it as one VTU file, after "
                    "ParaView's Merge Blocks or Append Datasets",
                    type);
}

static rl_status parse(xml_file *f, const char *data, size_t size, const rl_velocity_wanted *wanted,
                       rl_volume_mesh *mesh) {
    RL_TRY(rl_vtk_xml_parse(data, size, &f->xml));
    const rl_xml_element *image = rl_xml_child(f->xml.root, "ImageData", NULL),
                         *grid = rl_xml_child(f->xml.root, "UnstructuredGrid", NULL);
    if (image) {
        f->xml.values_allowed =
            RL_MOST_MESH_ITEMS; /* the zeros around a thin vessel pack to nothing */
        return read_image(f, image, wanted, mesh);
    }
    if (!grid)
        return refuse_data_set(rl_xml_attribute(f->xml.root, "type", ""));
    while ((f->piece = rl_xml_child(grid, "Piece", f->piece)))
        RL_TRY(read_piece(f, wanted, mesh));
    return RL_OK;
}

rl_status rl_xml_field_parse(const char *data, size_t size, const rl_velocity_wanted *wanted,
                             rl_volume_mesh *mesh) {
    xml_file f = {0};
    const rl_status status = parse(&f, data, size, wanted, mesh);
    rl_vtk_xml_free(&f.xml);
    free(f.arrays.items);
    for (int n = 0; n < MOST_ARRAYS; n++)
        free(f.held[n].items);
    return status;
}
