#include "geometry/survey.h"

#include "base/format.h"

enum { SLICES = 200, FEWEST_RAYS = 256, MOST_RAYS = 2048 };

/* The share of an end face that may lack a counterpart at the other end. */
static const double MISMATCH_NOTED = 0.02, MISMATCH_REFUSED = 0.2;

typedef struct {
    double area[SLICES];
    double on_both_ends, on_one_end;
    double unobstructed; /* the area through which one end can be seen from the other */
} sections;

static void add_ray(const rl_geometry *geometry, const rl_crossings *row, double area,
                    sections *cut) {
    if (row->count < 2)
        return;
    const double per_length = SLICES / rl_geometry_period(geometry);
    for (size_t i = 0; i + 1 < row->count; i += 2) {
        const double from = (row->items[i] - geometry->box.low.x) * per_length;
        const double to = (row->items[i + 1] - geometry->box.low.x) * per_length;
        for (int s = rl_imax((int)from, 0); s < SLICES && s < to; s++)
            cut->area[s] += area * (rl_min(to, s + 1) - rl_max(from, s));
    }
    const bool first = row->items[0] == geometry->box.low.x;
    const bool last = row->items[row->count - 1] == geometry->box.high.x;
    cut->on_both_ends += first && last ? area : 0;
    cut->unobstructed += first && last && row->count == 2 ? area : 0;
    cut->on_one_end += first != last ? area : 0;
}

static rl_status cast_rays(const rl_geometry *geometry, double spacing, sections *cut) {
    const rl_vec3 size = rl_sub(geometry->box.high, geometry->box.low);
    const int rays = (int)rl_clamp(rl_max(size.y, size.z) / spacing, FEWEST_RAYS, MOST_RAYS);
    rl_crossings row = {0};
    rl_status status = RL_OK;
    for (int k = 0; k < rays; k++)
        for (int j = 0; j < rays && status == RL_OK; j++) {
            status = rl_geometry_row(geometry, geometry->box.low.y + (j + 0.5) * size.y / rays,
                                     geometry->box.low.z + (k + 0.5) * size.z / rays, &row);
            add_ray(geometry, &row, size.y * size.z / rl_square(rays), cut);
        }
    free(row.items);
    return status;
}

static rl_status check_ends(const sections *cut, rl_notes *notes) {
    if (cut->on_both_ends == 0)
        return RL_ERROR(RL_BAD_INPUT,
                        "the surface cannot be periodic along x, for it has no flat ends that face "
                        "each other: give its ends conditions under `openings` (rouleau inspect "
                        "lists them), or turn it to lie along x");
    const double mismatch = cut->on_one_end / (cut->on_one_end + cut->on_both_ends);
    if (mismatch > MISMATCH_REFUSED)
        return RL_ERROR(
            RL_BAD_INPUT,
            "the surface cannot be periodic along x, for its two ends differ by %.0f %% "
            "of their area: cut it at equal sections, or join it to its mirror image",
            100 * mismatch);
    if (mismatch > MISMATCH_NOTED)
        rl_note(notes,
                "the vessel's two ends differ by %.0f %% of their area, which acts as a step in "
                "the wall",
                100 * mismatch);
    return RL_OK;
}

rl_status rl_survey_periodic(rl_geometry *geometry, double spacing, rl_notes *notes) {
    sections cut = {0};
    RL_TRY(cast_rays(geometry, spacing, &cut));
    RL_TRY(check_ends(&cut, notes));
    rl_survey *survey = &geometry->survey;
    survey->narrowest_area = HUGE_VAL;
    for (int s = 0; s < SLICES; s++) {
        if (cut.area[s] < survey->narrowest_area) {
            survey->narrowest_area = cut.area[s];
            survey->narrowest_place = rl_scale(0.5, rl_add(geometry->box.low, geometry->box.high));
            survey->narrowest_place.x =
                geometry->box.low.x + (s + 0.5) * rl_geometry_period(geometry) / SLICES;
        }
        survey->widest_area = rl_max(survey->widest_area, cut.area[s]);
        survey->volume += cut.area[s] * rl_geometry_period(geometry) / SLICES;
        survey->resistance += 8 * M_PI / (rl_square(cut.area[s]) * SLICES);
    }
    if (survey->narrowest_area == 0)
        return RL_ERROR(RL_BAD_INPUT, "the vessel is blocked at x = %s: open it there",
                        rl_format_si(survey->narrowest_place.x, "m").text);
    survey->narrowest_width = 2 * sqrt(survey->narrowest_area / M_PI);
    survey->widest_width = 2 * sqrt(survey->widest_area / M_PI);
    survey->straight = cut.unobstructed * rl_geometry_period(geometry) > 0.99 * survey->volume;
    return RL_OK;
}

/* The width of the vessel at a triangle, if a wall faces it within `limit`; else infinity. */
static double width_at(const rl_geometry *geometry, const rl_triangle *t, double limit) {
    const rl_vec3 inward = rl_scale(-1, rl_unit(rl_triangle_vector(t)));
    const rl_triangle *hit = NULL;
    const double start = 1e-3 * limit;
    const double fraction =
        rl_bvh_first_hit(&geometry->walls, rl_add_scaled(rl_triangle_centre(t), start, inward),
                         rl_scale(limit, inward), &hit);
    return hit && rl_dot(rl_unit(rl_triangle_vector(hit)), inward) > 0.8 ? start + fraction * limit
                                                                         : HUGE_VAL;
}

/* A narrow place counts if its wall is large enough to be a ring, and not just a crease. */
void rl_survey_open(rl_geometry *geometry, double spacing) {
    enum { SAMPLES = 20000, BINS = 100 };
    rl_survey *survey = &geometry->survey;
    const double limit = 10 * spacing, share = survey->wall_area / SAMPLES;
    survey->narrowest_width = HUGE_VAL;
    for (size_t c = 0; c < geometry->openings.count; c++) {
        const double width = 2 * sqrt(rl_cap_section(&geometry->openings.items[c]) / M_PI);
        survey->narrowest_place = width < survey->narrowest_width
                                      ? geometry->openings.items[c].centre
                                      : survey->narrowest_place;
        survey->narrowest_width = rl_min(width, survey->narrowest_width);
        survey->widest_width = rl_max(width, survey->widest_width);
    }
    double area[BINS] = {0}, passed = 0, narrower = 0;
    rl_vec3 place[BINS] = {0};
    for (const rl_triangle *t = geometry->walls.triangles;
         t < geometry->walls.triangles + geometry->walls.count; t++) {
        passed += rl_triangle_area(t);
        if (passed < share)
            continue;
        const double bin = width_at(geometry, t, limit) / limit * BINS;
        if (bin < BINS) {
            area[(int)bin] += passed;
            place[(int)bin] = rl_triangle_centre(t);
        }
        passed = 0;
    }
    for (int bin = 0; bin < BINS; bin++) {
        const double width = (bin + 1) * limit / BINS;
        narrower += area[bin];
        if (area[bin] > 0 && width < survey->narrowest_width &&
            narrower > rl_max(2 * width * width, 3 * share)) {
            survey->narrowest_width = width;
            survey->narrowest_place = place[bin];
        }
    }
    survey->narrowest_area = M_PI / 4 * rl_square(survey->narrowest_width);
    survey->widest_area = M_PI / 4 * rl_square(survey->widest_width);
}
