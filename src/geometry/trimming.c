#include "geometry/trimming.h"

#include "geometry/caps.h"
#include "geometry/components.h"
#include "geometry/cut.h"
#include "geometry/patches.h"

rl_status rl_vessel_patch_cap(rl_geometry *geometry, int patch, int *cap) {
    rl_caps *caps = &geometry->openings;
    for (*cap = 0; *cap < (int)caps->count; ++*cap)
        if (caps->items[*cap].patch == patch && caps->items[*cap].area > 0)
            return RL_OK;
    rl_mesh mesh = {.surface = &geometry->surface};
    rl_status status = rl_mesh_link(&mesh);
    if (status == RL_OK)
        status = rl_patch_make_cap(&mesh, &geometry->patches, patch, caps);
    rl_mesh_free(&mesh);
    return status;
}

static rl_status apply(rl_geometry *geometry, rl_cut cut, int *index) {
    rl_caps *caps = &geometry->openings;
    cut.cap = (int)caps->count;
    cut.far_cap = rl_far_cap(cut.cap);
    rl_cap cap;
    const rl_status status = rl_surface_cut(&geometry->surface, &cut, &cap);
    if (status != RL_OK || cap.area == 0) {
        free(cap.rim.items);
        return status;
    }
    *index = cut.cap;
    RL_TRY(rl_caps_add(caps, cap));
    return rl_caps_add(caps, (rl_cap){.kind = RL_CUT});
}

rl_status rl_vessel_cut(rl_geometry *geometry, rl_cutting_plane plane, int *cap) {
    *cap = RL_WALL;
    return apply(geometry, (rl_cut){.plane = plane}, cap);
}

rl_status rl_vessel_square_off(rl_geometry *geometry, int *cap) {
    const rl_cap *end = &geometry->openings.items[*cap];
    const rl_cutting_plane collar = {rl_add_scaled(end->centre, end->stub, end->axis), end->normal};
    const int replaced = *cap;
    RL_TRY(
        apply(geometry, (rl_cut){.plane = collar, .stub = end->stub, .replaced = replaced}, cap));
    if (*cap != replaced)
        rl_cap_retire(&geometry->openings.items[replaced]);
    return RL_OK;
}

static void note_loose(const rl_components *pieces, rl_notes *notes) {
    const rl_component *largest = NULL;
    int count = 0;
    for (const rl_component *p = pieces->each.items; p < pieces->each.items + pieces->each.count;
         p++) {
        if (p->kept || p->cut_away)
            continue;
        count++;
        if (!largest || p->volume > largest->volume)
            largest = p;
    }
    if (largest)
        rl_note(notes,
                "the surface has %d loose piece(s) with no opening, the largest at %s and %s "
                "across: dropped",
                count, rl_format_place(rl_component_centre(largest)).text,
                rl_format_si(rl_largest(rl_sub(largest->box.high, largest->box.low)), "m").text);
}

static rl_status drop(rl_geometry *geometry, rl_mesh *mesh, rl_components *pieces,
                      const bool *is_chosen) {
    rl_surface *surface = &geometry->surface;
    RL_TRY(rl_mesh_link(mesh));
    RL_TRY(rl_components_find(mesh, &geometry->openings, pieces));
    for (size_t t = 0; t < surface->count; t++) {
        const int index = surface->items[t].cap;
        if (index == RL_WALL)
            continue;
        const rl_cap *cap = &geometry->openings.items[index];
        rl_component *piece = &pieces->each.items[pieces->of_triangle[t]];
        piece->kept |= is_chosen[index];
        piece->cut_away |= cap->kind == RL_CUT && cap->area == 0;
    }
    const size_t before = surface->count;
    RL_TRY(rl_components_drop(surface, &geometry->openings, pieces));
    if (surface->count == before)
        return RL_OK;
    geometry->box = rl_surface_box(surface);
    geometry->survey.volume = 0;
    for (size_t p = 0; p < pieces->each.count; p++)
        if (pieces->each.items[p].kept)
            geometry->survey.volume += pieces->each.items[p].volume;
    return RL_OK;
}

rl_status rl_vessel_drop_loose(rl_geometry *geometry, const int *chosen, size_t count,
                               rl_notes *notes) {
    RL_SCOPED bool *is_chosen = NULL;
    RL_TRY(RL_NEW(is_chosen, geometry->openings.count));
    for (size_t n = 0; n < count; n++)
        is_chosen[chosen[n]] = true;
    rl_mesh mesh = {.surface = &geometry->surface};
    rl_components pieces = {0};
    const rl_status status = drop(geometry, &mesh, &pieces, is_chosen);
    if (status == RL_OK)
        note_loose(&pieces, notes);
    rl_mesh_free(&mesh);
    rl_components_free(&pieces);
    return status;
}
