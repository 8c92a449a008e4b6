#include "geometry/vessel.h"

#include "base/format.h"
#include "geometry/caps.h"
#include "geometry/ends.h"
#include "geometry/periodic.h"
#include "geometry/surface_queries.h"
#include "geometry/survey.h"

static rl_status tell_defects(const rl_diagnosis *diagnosis, rl_notes *notes) {
    const rl_defect *hole = &diagnosis->defects[RL_LARGE_HOLE];
    if (hole->count > 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface has a hole at %s that is too large to close safely, and is no "
                        "vessel's end: close it. If it is the rim of a sheet, such as a flap, give "
                        "that a thickness, however small",
                        rl_format_place(hole->place).text);
    rl_diagnosis_tell(diagnosis, "the surface", notes);
    return RL_OK;
}

static bool reaches_periodic_face(const rl_geometry *geometry, const rl_cap *cap) {
    const double roughness = 0.1; /* of an end's rim, in radii */
    const double slack = cap->stub + roughness * rl_cap_radius(cap);
    for (size_t n = 0; n < 3 * cap->rim.count; n++) {
        const size_t k = n % 3;
        const double at = cap->rim.items[n / 3].from.at[k];
        if (geometry->periodic[k] &&
            (at < geometry->box.low.at[k] + slack || at > geometry->box.high.at[k] - slack))
            return true;
    }
    return false;
}

/* The ends are looked for on a copy, since a periodic vessel's triangles already name its faces. */
static rl_status note_sealed_branches(const rl_geometry *geometry, rl_notes *notes) {
    rl_surface copy = {0};
    rl_diagnosis diagnosis = {0};
    rl_components pieces = {0};
    RL_TRY(RL_RESERVE(copy, geometry->surface.count));
    for (; copy.count < geometry->surface.count; copy.count++)
        copy.items[copy.count] = geometry->surface.items[copy.count];
    rl_status status = rl_surface_repair(&copy, (rl_hints){0}, &diagnosis);
    if (status == RL_OK)
        status = rl_ends_find(&copy, &geometry->patches, (rl_hints){0}, &diagnosis, &pieces);
    const rl_cap *first = NULL;
    int count = 0;
    for (size_t c = 0; c < diagnosis.caps.count && status == RL_OK; c++) {
        const rl_cap *cap = &diagnosis.caps.items[c];
        if (cap->certain && !reaches_periodic_face(geometry, cap) && count++ == 0)
            first = cap;
    }
    if (first)
        rl_note(notes,
                "the vessel is periodic, so %d other end(s) of it are taken for wall, the largest "
                "at %s: to open them, give every end a condition under `openings`",
                count, rl_format_place(rl_cap_place(first)).text);
    rl_components_free(&pieces);
    rl_caps_free(&diagnosis.caps);
    free(copy.items);
    return status;
}

rl_status rl_vessel_set_up(rl_geometry *geometry, double spacing, rl_notes *notes) {
    rl_diagnosis diagnosis;
    rl_status status = rl_surface_repair(&geometry->surface, geometry->options.hints, &diagnosis);
    const bool has_ends =
        status == RL_OK && geometry->options.open && geometry->options.shape == RL_SURFACE;
    if (has_ends && geometry->options.as_drawn) {
        status = rl_domes_find(&geometry->surface, &diagnosis.caps);
    } else if (has_ends) {
        rl_components pieces;
        status = rl_ends_find(&geometry->surface, &geometry->patches, geometry->options.hints,
                              &diagnosis, &pieces);
        rl_components_free(&pieces);
    }
    geometry->openings = diagnosis.caps;
    RL_TRY(status);
    RL_TRY(tell_defects(&diagnosis, notes));
    geometry->box = rl_surface_box(&geometry->surface);
    if (!(diagnosis.volume > 1e-9 * diagnosis.area * sqrt(diagnosis.area)))
        return RL_ERROR(RL_BAD_INPUT, "the surface encloses nothing: export the whole vessel");
    geometry->survey = (rl_survey){.volume = geometry->options.open ? diagnosis.volume : 0};
    if (geometry->options.open)
        return RL_OK;
    RL_TRY(rl_vessel_make_periodic(geometry, spacing, notes));
    return notes ? note_sealed_branches(geometry, notes) : RL_OK;
}

rl_status rl_vessel_open(rl_geometry *geometry, const int *chosen, size_t count, double spacing) {
    rl_caps kept = {0};
    RL_TRY(RL_RESERVE(kept, count));
    for (; kept.count < count; kept.count++) {
        kept.items[kept.count] = geometry->openings.items[chosen[kept.count]];
        geometry->openings.items[chosen[kept.count]].rim.items = NULL;
    }
    rl_caps_free(&geometry->openings);
    geometry->openings = kept;
    for (rl_triangle *t = geometry->surface.items;
         t < geometry->surface.items + geometry->surface.count; t++) {
        size_t index = 0;
        while (t->cap != RL_WALL && index < count && chosen[index] != t->cap)
            index++;
        t->cap = t->cap != RL_WALL && index < count ? (int)index : RL_WALL;
    }
    RL_TRY(rl_surface_queries_set_up(geometry));
    rl_survey_open(geometry, spacing);
    return RL_OK;
}
