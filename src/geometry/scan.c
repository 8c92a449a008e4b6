#include "geometry/scan.h"

/* In the radii asked for: a wider section is some other part of the vessel. */
static const double WIDEST = 3.5;

/* The share of a whole section in its largest outline. The rest is a rough wall's islands. */
static const double WHOLE = 0.9;

rl_status rl_scan_create(const rl_mesh *mesh, rl_scan *scan) {
    *scan = (rl_scan){.mesh = mesh};
    RL_TRY(RL_NEW(scan->scanned, mesh->surface->count));
    return RL_NEW(scan->walked, mesh->surface->count);
}

void rl_scan_free(rl_scan *scan) {
    free(scan->scanned);
    free(scan->walked);
    free(scan->reached.items);
    free(scan->front.items);
}

static rl_status reach(rl_scan *s, int triangle) {
    if (s->scanned[triangle] == s->scans)
        return RL_OK;
    s->scanned[triangle] = s->scans;
    RL_TRY(RL_APPEND(s->reached, triangle));
    return RL_APPEND(s->front, triangle);
}

/* Leaves in the front the triangles that straddle the plane. The wall that it passes is taken from
 * `allowance`, and it gives up when that is spent. */
static rl_status advance(rl_scan *s, rl_cutting_plane plane, double *allowance) {
    size_t kept = 0;
    for (size_t n = 0; n < s->front.count && (*allowance) > 0; n++) {
        const int t = s->front.items[n];
        const rl_vec3 heights = rl_corner_heights(plane, &s->mesh->surface->items[t]);
        for (int c = 0; c < 3; c++)
            if (heights.at[c] > 0 || heights.at[(c + 1) % 3] > 0)
                RL_TRY(reach(s, s->mesh->twin[3 * t + c] / 3));
        if (rl_straddles(heights))
            s->front.items[kept++] = t;
        else
            *allowance -= rl_triangle_area(&s->mesh->surface->items[t]);
    }
    s->front.count = kept;
    return RL_OK;
}

/* Adds the outline through a triangle, unless that has been done. Returns its area. */
static double walk_outline(rl_scan *s, rl_cutting_plane plane, int t, rl_section_sums *sums) {
    const double before = sums->area;
    while (s->walked[t] != s->walks) {
        const rl_triangle *triangle = &s->mesh->surface->items[t];
        const rl_vec3 heights = rl_corner_heights(plane, triangle);
        s->walked[t] = s->walks;
        rl_section_add(sums, plane, rl_crossing_segment(triangle, heights));
        t = s->mesh->twin[3 * t + rl_crossing_edge(heights, true)] / 3;
    }
    return sums->area - before;
}

static rl_scan_station measure(rl_scan *s, rl_cutting_plane plane) {
    rl_section_sums sums = {0};
    double largest = 0, all = 0;
    s->walks++;
    for (size_t n = 0; n < s->front.count; n++) {
        const double area = walk_outline(s, plane, s->front.items[n], &sums);
        largest = rl_max(area, largest);
        all += fabs(area);
    }
    if (!(sums.area > 0))
        return (rl_scan_station){0};
    rl_scan_station station = {.centre = rl_section_centre(&sums, plane),
                               .radius = sqrt(sums.area / M_PI),
                               .whole = largest > WHOLE * all,
                               .reached = s->reached.count};
    for (size_t n = 0; n < s->front.count; n++) {
        const rl_triangle *t = &s->mesh->surface->items[s->front.items[n]];
        const rl_vec3 point = rl_crossing_point(t, rl_corner_heights(plane, t), true);
        station.extent = rl_max(rl_norm(rl_sub(point, station.centre)), station.extent);
    }
    return station;
}

rl_status rl_scan_run(rl_scan *s, int tip, rl_vec3 outward, double radius) {
    s->scans++;
    s->reached.count = s->front.count = 0;
    s->outward = outward;
    s->step = radius / RL_STATIONS_A_RADIUS;
    s->closed = false;
    RL_TRY(reach(s, tip / 3));
    double allowance = M_PI * rl_square(WIDEST * radius);
    for (s->count = 0; s->count < RL_MOST_STATIONS; s->count++) {
        const rl_cutting_plane plane = {
            rl_add_scaled(rl_mesh_point(s->mesh, tip), -(s->count + 0.5) * s->step, outward),
            outward};
        allowance += 2 * M_PI * WIDEST * radius * s->step;
        RL_TRY(advance(s, plane, &allowance));
        if (allowance <= 0)
            break;
        s->closed = s->front.count == 0;
        s->stations[s->count] = measure(s, plane);
        if (s->stations[s->count].radius == 0 || s->stations[s->count].radius > WIDEST * radius)
            break;
    }
    return RL_OK;
}
