#include "imported/source.h"

#include "base/random.h"
#include "damage/morphology.h"
#include "geometry/surface_queries.h"
#include "geometry/survey.h"
#include "imported/cell_flow.h"
#include "imported/hdf_field.h"
#include "imported/xml_field.h"
#include "lattice/grid.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { WALL_SAMPLES = 5000, PROBES_AN_OPENING = 8 };

/* Of a triangle's size: how far outside it another cell would show. */
static const double JUST_OUTSIDE = 0.05;

static rl_status read_mesh(const rl_source_options *o, rl_volume_mesh *mesh) {
    static const char hdf5[] = "\211HDF", legacy[] = "# vtk";
    char start[8] = {0};
    struct stat found;
    FILE *file = stat(o->path, &found) == 0 && S_ISREG(found.st_mode) ? fopen(o->path, "rb") : NULL;
    if (!file)
        return RL_ERROR(
            RL_BAD_INPUT,
            "there is no such file, or it cannot be read: check the path, from the case's folder");
    const size_t length = fread(start, 1, sizeof start, file);
    fclose(file);
    if (length == 0)
        return RL_ERROR(RL_BAD_INPUT, "it is empty: export it again");
    if (memcmp(start, hdf5, strlen(hdf5)) == 0)
        return rl_hdf_field_read(o->path, &o->velocity, mesh);
    if (memcmp(start, legacy, strlen(legacy)) == 0)
        return RL_ERROR(
            RL_BAD_INPUT,
            "it is in VTK's legacy format: save it as VTU, as foamToVTK does without -legacy");
    if (!memchr(start, '<', length))
        return RL_ERROR(
            RL_BAD_INPUT,
            "it is none of VTU, VTI and VTKHDF: open it in ParaView, and save it as VTU");
    RL_SCOPED char *data = NULL;
    size_t size;
    RL_TRY(rl_field_check_size((double)found.st_size / sizeof(double)));
    RL_TRY(rl_file_read(o->path, (size_t)found.st_size, &data, &size));
    return rl_xml_field_parse(data, size, &o->velocity, mesh);
}

static uint64_t scale_and_hash(rl_vec3 *vectors, size_t count, double unit) {
    const uint64_t hash = rl_hash_bytes(0, vectors, count * sizeof *vectors);
    for (size_t n = 0; n < count; n++)
        vectors[n] = rl_scale(unit, vectors[n]);
    return hash;
}

/* An image with a mirrored axis has its voxels inside out. */
static double wind_outwards(rl_surface *surface, rl_boundary *boundary) {
    double volume = 0;
    for (const rl_triangle *t = surface->items; t < surface->items + surface->count; t++)
        volume +=
            rl_dot(rl_sub(t->corner[0], surface->items->corner[0]), rl_triangle_vector(t)) / 3;
    for (rl_triangle *t = surface->items; volume < 0 && t < surface->items + surface->count; t++) {
        const rl_vec3 first = t->corner[0];
        t->corner[0] = t->corner[1];
        t->corner[1] = first;
    }
    for (size_t f = 0; volume < 0 && f < boundary->faces.count; f++)
        boundary->faces.items[f].area = rl_scale(-1, boundary->faces.items[f].area);
    return fabs(volume);
}

/* The values of cells do not say that the fluid is at rest on a wall, which their slope there
 * depends on. */
static void hold_walls(const rl_boundary *boundary, const rl_surface *surface, rl_source *source) {
    double wall = 0, sliding = 0;
    for (const rl_triangle *t = surface->items; t < surface->items + surface->count; t++) {
        const rl_boundary_face *face = &boundary->faces.items[t->patch];
        if (t->cap != RL_WALL)
            continue;
        wall += rl_triangle_area(t);
        sliding += face->slides * rl_triangle_area(t);
        for (int n = 0; source->mesh.at_cells && !face->slides && n < face->point_count; n++)
            source->mesh.at_rest[boundary->points.items[face->first_point + (size_t)n]] = true;
    }
    source->sliding_share = sliding / wall;
}

static double wall_shear_rate(const rl_volume_mesh *mesh, const rl_boundary *boundary,
                              const rl_surface *surface) {
    double sum = 0, area = 0;
    for (size_t n = 0; n < surface->count; n += (surface->count / WALL_SAMPLES) | 1) {
        const rl_triangle *t = &surface->items[n];
        if (t->cap != RL_WALL)
            continue;
        rl_quadratic flow;
        rl_cell_flow_fit(mesh, boundary->faces.items[t->patch].cell, &flow);
        const rl_mat3 gradient = rl_quadratic_gradient(&flow, rl_triangle_centre(t));
        sum += rl_triangle_area(t) * rl_shear_rate_of(&gradient);
        area += rl_triangle_area(t);
    }
    return sum / area;
}

/* Where cells meet without sharing their faces, the flow seems to leave the mesh and to enter it
 * again. */
static rl_status check_openings_lead_out(const rl_geometry *geometry) {
    RL_SCOPED_ROW rl_row row = {0};
    const size_t stride = 1 + geometry->ends.count / (PROBES_AN_OPENING * geometry->openings.count);
    size_t probes = 0, within = 0;
    rl_vec3 place = {{0}};
    for (size_t n = 0; n < geometry->ends.count; n += stride, probes++) {
        const rl_triangle *t = &geometry->ends.triangles[n];
        const rl_vec3 outside =
            rl_add_scaled(rl_triangle_centre(t), JUST_OUTSIDE * sqrt(rl_triangle_area(t)),
                          rl_unit(rl_triangle_vector(t)));
        bool inside;
        RL_TRY(rl_geometry_contains(geometry, outside, &row.crossings, &inside));
        within += inside;
        place = inside ? outside : place;
    }
    if (4 * within > probes)
        return RL_ERROR(
            RL_BAD_INPUT,
            "its cells do not meet face to face at %s, as at hanging nodes or a sliding interface: "
            "export them as polyhedra, or resample the flow to an image",
            rl_format_place(place).text);
    return RL_OK;
}

static rl_status make_vessel(const rl_source_options *o, rl_boundary *boundary, rl_source *source,
                             rl_geometry *g) {
    RL_TRY(rl_boundary_find(&source->mesh, boundary));
    RL_TRY(rl_boundary_triangulate(&source->mesh, boundary, &g->surface));
    g->options = (rl_geometry_options){.shape = RL_SURFACE, .unit = o->length_unit, .open = true};
    g->survey.volume = g->surface.count > 0 ? wind_outwards(&g->surface, boundary) : 0;
    if (!(g->survey.volume > 0))
        return RL_ERROR(RL_BAD_INPUT,
                        "its cells enclose nothing: they are flat, or each is there twice");
    g->box = rl_surface_box(&g->surface);
    RL_TRY(rl_patches_find(boundary, &g->surface, o->velocity.notes, &g->openings, &source->flows));
    hold_walls(boundary, &g->surface, source);
    source->wall_shear_rate = wall_shear_rate(&source->mesh, boundary, &g->surface);
    for (size_t t = 0; t < g->surface.count; t++)
        g->surface.items[t].patch = 0;
    RL_TRY(rl_surface_queries_set_up(g));
    RL_TRY(check_openings_lead_out(g));
    rl_survey_open(g, o->spacing);
    return RL_OK;
}

rl_status rl_source_survey(const rl_source_options *o, rl_source *source, rl_geometry **geometry) {
    rl_volume_mesh *mesh = &source->mesh;
    if (mesh->cells.count == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "it has no cells of three dimensions: export the volume's mesh");
    source->cells = mesh->cells.count;
    source->at_cells = mesh->at_cells;
    source->checksum =
        rl_hash(scale_and_hash(mesh->points.items, mesh->points.count, o->length_unit),
                scale_and_hash(mesh->velocity.items, mesh->velocity.count, o->speed_unit));
    source->peak_speed = rl_volume_mesh_peak_speed(mesh);
    if (source->peak_speed == 0)
        return RL_ERROR(RL_BAD_INPUT, "its velocity is zero everywhere: check flow.velocity_array, "
                                      "and the time that was exported");
    RL_TRY(rl_volume_mesh_link(mesh));
    RL_TRY(RL_NEW(*geometry, 1));
    rl_boundary boundary = {0};
    const rl_status status = make_vessel(o, &boundary, source, *geometry);
    rl_boundary_free(&boundary);
    return status;
}

rl_status rl_source_read(const rl_source_options *o, rl_source *source, rl_geometry **geometry) {
    rl_status status = read_mesh(o, &source->mesh);
    if (status == RL_OK)
        status = rl_source_survey(o, source, geometry);
    if (status != RL_OK)
        rl_error_prefix("%s", o->path);
    return status;
}

void rl_source_free(rl_source *source) {
    rl_volume_mesh_free(&source->mesh);
    free(source->flows.items);
    *source = (rl_source){0};
}
