#include "geometry/collar.h"

/* Slopes of the radius along the axis. An end has all but stopped widening at its shoulder; at its
 * collar it is within `LEVEL` of the vessel's own taper, which is seldom steep. */
static const double SHOULDER = 0.25, LEVEL = 0.04, STEEP_TAPER = 0.1;

/* In radii: the length over which a slope is taken, which is the shortest collar that can be found;
 * how far behind the shoulder the collar may be; the longest terrace; and the length that gives the
 * axis. */
static const double SHORTEST = 0.36, FARTHEST = 2.5, TERRACE = 1, BASELINE = 2;

/* A tube ends where its radius or extent jumps by the first factor, or drifts by the second. No end
 * jumps by the third. */
static const double JUMP = 1.15, DRIFT = 1.45, BURST = 1.8;

/* Within so many radii of its tip, a sac narrows to the first share of its radius; or to the
 * second, and then opens into the vessel. */
static const double NECK = 0.8, WIDE_NECK = 0.89, NECK_WITHIN = 4.5;

/* In radii, from the tip to the mean level of a blunt end. A hemisphere has a third. */
static const double BLUNT = 0.15;

/* An end that never stops widening still counts if it is this many times as long as its extent. */
static const double POINTED = 2.5;

/* The cosine of 1.5 degrees. */
static const double SAME_AXIS = 0.99966;

/* A scan has settled once it changes the radius by less than this share. */
static const double SAME_RADIUS = 0.2;

/* A circle is twice its extent wide, and a square 1.4 times. This lies between. */
static const double WIDTH_OVER_EXTENT = 1.7;

enum { MOST_ROUNDS = 6 };

static int stations_in(const rl_scan *s, int k, double radii) {
    return rl_imax((int)lround(radii * s->stations[k].radius / s->step), 1);
}

/* The first station that is not part of the same tube as station k. */
static int tube_end(const rl_scan *s, int k) {
    const rl_scan_station *first = &s->stations[k];
    int end = k + 1;
    for (; end < s->count && first->whole; end++) {
        const rl_scan_station *here = &s->stations[end], *last = here - 1;
        if (!here->whole || here->radius > JUMP * last->radius ||
            here->extent > JUMP * last->extent || here->radius > DRIFT * first->radius ||
            here->extent > DRIFT * first->extent || DRIFT * here->radius < first->radius)
            break;
    }
    return end;
}

static double slope_at(const rl_scan *s, int k, int span) {
    return (s->stations[k + span].radius - s->stations[k].radius) / (span * s->step);
}

/* The collar's station behind a shoulder, or -1 if that is none. */
static int level_behind(const rl_scan *s, int shoulder, double *taper) {
    const int span = rl_imax(stations_in(s, shoulder, SHORTEST), RL_STATIONS_A_RADIUS / 3);
    if (shoulder + span >= s->count || slope_at(s, shoulder, span) > SHOULDER)
        return -1;
    const int last =
        rl_imin(tube_end(s, shoulder) - 1 - span, shoulder + stations_in(s, shoulder, FARTHEST));
    if (last < shoulder)
        return -1;
    *taper = HUGE_VAL;
    for (int k = shoulder; k <= last; k++)
        *taper = rl_min(rl_max(slope_at(s, k, span), 0), *taper);
    int k = shoulder;
    while (slope_at(s, k, span) > *taper + LEVEL)
        k++;
    /* A terrace of voxels is level, but the end widens on behind it. */
    const int longer = stations_in(s, k, TERRACE);
    if (k + longer < tube_end(s, k))
        *taper = rl_max(slope_at(s, k, longer), *taper);
    return k + 1;
}

/* The first station that no end reaches to: where the section has parted for half a radius, or has
 * burst into a wider vessel. */
static int scan_end(const rl_scan *s) {
    const int half_radius = RL_STATIONS_A_RADIUS / 2;
    for (int k = 0, parted = 0; k < s->count; k++) {
        parted = s->stations[k].whole ? 0 : parted + 1;
        if (parted > half_radius ||
            (k > half_radius && s->stations[k].radius > BURST * s->stations[k - 1].radius))
            return k;
    }
    return s->count;
}

static bool is_pointed(const rl_scan *s, int k) {
    return s->stations[k].whole && (k + 0.5) * s->step > POINTED * s->stations[k].extent;
}

/* The collar's station, or -1. A very oblique end widens as slowly as a cone, so a steep taper is
 * followed as far as it goes. */
static int choose_station(const rl_scan *s) {
    int tapering = -1;
    for (int shoulder = 0, end = scan_end(s); shoulder < end; shoulder++) {
        double taper;
        const int k = level_behind(s, shoulder, &taper);
        if (k < 0)
            continue;
        if (taper < STEEP_TAPER)
            return k;
        tapering = tapering < 0 ? k : tapering;
        end = rl_imin(tube_end(s, k) + 1, s->count);
    }
    return tapering >= 0 && !is_pointed(s, tapering) ? tapering : -1;
}

static int pointed_station(const rl_scan *s) {
    const int k = 3 * RL_STATIONS_A_RADIUS;
    return k + 1 < s->count && is_pointed(s, k) ? k : -1;
}

/* Whether the surface only shrinks from station k until it ends, as a short vessel's far end does.
 */
static bool closes_from(const rl_scan *s, int k) {
    for (int n = k; n < s->count; n++)
        if (s->stations[n].radius > JUMP * s->stations[k].radius)
            return false;
    return s->closed;
}

static bool has_neck(const rl_scan *s, int k) {
    double widest = 0;
    const int last = rl_imin(stations_in(s, k, NECK_WITHIN), s->count - 1);
    const double neck = tube_end(s, k) <= last ? WIDE_NECK : NECK;
    for (int n = k; n <= last && s->stations[n].whole; n++) {
        widest = rl_max(s->stations[n].radius, widest);
        if (s->stations[n].radius < neck * widest)
            return !closes_from(s, n);
    }
    return false;
}

static rl_collar describe(const rl_scan *s, int k) {
    const rl_scan_station *section = &s->stations[k];
    rl_collar collar = {.found = true, .section = *section, .outward = s->outward};
    collar.stub = s->step / 2;
    for (int n = 0; n < k; n++)
        collar.stub += s->step * rl_square(s->stations[n].radius / section->radius);
    collar.width = rl_max(2 * section->radius, WIDTH_OVER_EXTENT * section->extent);
    collar.slenderness = (collar.stub + (tube_end(s, k) - k - 0.5) * s->step) / collar.width;
    collar.blunt = (k + 0.5) * s->step - collar.stub < BLUNT * section->radius;
    collar.necked = !collar.blunt && has_neck(s, k);
    return collar;
}

int rl_farthest_corner(const rl_mesh *mesh, const rl_indices *triangles, rl_vec3 outward) {
    int best = 0;
    double farthest = -HUGE_VAL;
    for (size_t n = 0; n < 3 * triangles->count; n++) {
        const int corner = 3 * triangles->items[n / 3] + (int)(n % 3);
        if (rl_dot(rl_mesh_point(mesh, corner), outward) > farthest) {
            farthest = rl_dot(rl_mesh_point(mesh, corner), outward);
            best = corner;
        }
    }
    return best;
}

/* The centres of a tube's parallel sections lie on its axis however oblique the planes are, so each
 * scan gives the next a better direction. */
rl_status rl_collar_find(rl_scan *s, int tip, rl_vec3 outward, double radius, rl_collar *collar) {
    *collar = (rl_collar){0};
    for (int round = 1, rounds_settled = 0; round <= MOST_ROUNDS; round++) {
        RL_TRY(rl_scan_run(s, tip, outward, radius));
        const int level = choose_station(s), k = level >= 0 ? level : pointed_station(s);
        if (k < 0)
            return RL_OK;
        const rl_scan_station *section = &s->stations[k];
        /* The last stations of a tube already lean towards what it opens into. */
        const int behind = rl_imin(2 * (tube_end(s, k) - k) / 3, stations_in(s, k, BASELINE));
        const rl_vec3 axis =
            behind > 0 ? rl_unit(rl_sub(section->centre, section[behind].centre)) : outward;
        const rl_indices end = {s->reached.items, section->reached};
        const int top = rl_farthest_corner(s->mesh, &end, axis);
        const bool settled =
            rl_dot(axis, outward) > SAME_AXIS && fabs(section->radius / radius - 1) < SAME_RADIUS &&
            rl_dot(rl_sub(rl_mesh_point(s->mesh, top), rl_mesh_point(s->mesh, tip)), axis) <
                s->step / 4;
        rounds_settled += settled;
        if (rounds_settled == 2 || round == MOST_ROUNDS || level < 0) {
            *collar = describe(s, k);
            collar->necked = collar->necked || level < 0;
            return RL_OK;
        }
        tip = top;
        outward = axis;
        radius = section->radius;
    }
    return RL_OK;
}
