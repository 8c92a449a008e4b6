#include "suspension/territory.h"

static const float UNREACHED = -1;

rl_status rl_territory_create(const rl_geometry *geometry, double spacing, rl_gauge gauge,
                              rl_territory **territory) {
    RL_TRY(RL_NEW(*territory, 1));
    rl_territory *t = *territory;
    RL_TRY(rl_sites_create(geometry, spacing, gauge, &t->sites));
    RL_TRY(RL_NEW(t->hematocrit, t->sites.each.count));
    for (size_t n = 0; n < t->sites.each.count; n++)
        t->hematocrit[n] = UNREACHED;
    return RL_OK;
}

void rl_territory_destroy(rl_territory *territory) {
    if (!territory)
        return;
    rl_sites_free(&territory->sites);
    free(territory->hematocrit);
    free(territory);
}

rl_status rl_territory_enter(rl_territory *t, const rl_geometry *geometry, size_t inlet,
                             double hematocrit, bool *reached) {
    const size_t openings = geometry->openings.count;
    RL_SCOPED int *steps = NULL;
    RL_SCOPED int *to_openings = NULL;
    RL_TRY(RL_NEW(steps, t->sites.each.count));
    RL_TRY(RL_NEW(to_openings, openings));
    RL_TRY(rl_sites_walk(&t->sites, inlet, RL_ROOMY, steps, to_openings, openings));
    for (size_t n = 0; n < t->sites.each.count; n++)
        if (steps[n] >= 0)
            t->hematocrit[n] = (float)hematocrit;
    for (size_t o = 0; o < openings; o++)
        reached[o] = to_openings[o] >= 0;
    return RL_OK;
}

rl_status rl_territory_circle(rl_territory *t, int axis, double hematocrit, bool *any) {
    RL_SCOPED bool *circles = NULL;
    RL_TRY(RL_NEW(circles, t->sites.each.count));
    RL_TRY(rl_sites_circle(&t->sites, axis, circles));
    *any = false;
    for (size_t n = 0; n < t->sites.each.count; n++)
        if (circles[n]) {
            t->hematocrit[n] = (float)hematocrit;
            *any = true;
        }
    return RL_OK;
}

void rl_territory_take_all(rl_territory *t, double hematocrit) {
    for (size_t n = 0; n < t->sites.each.count; n++)
        if (t->sites.each.items[n].kind == RL_ROOMY)
            t->hematocrit[n] = (float)hematocrit;
}

/* The ways from opening i to j and to k part after (d_ij + d_ik - d_jk) / 2 steps. That is in the
 * middle of a junction, about a radius of the other vessels beyond the end of the branch. */
static double branch_length(const rl_territory *t, const rl_geometry *geometry, const int *apart,
                            size_t i) {
    const size_t count = geometry->openings.count;
    double least = HUGE_VAL;
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k < j; k++) {
            const int to_j = apart[i * count + j], to_k = apart[i * count + k];
            const double radius = rl_max(rl_cap_radius(&geometry->openings.items[j]),
                                         rl_cap_radius(&geometry->openings.items[k]));
            if (j != i && k != i && to_j >= 0 && to_k >= 0)
                least = rl_min((to_j + to_k - apart[j * count + k]) / 2.0 -
                                   radius / t->sites.grid.spacing,
                               least);
        }
    return isfinite(least) ? least : 0;
}

rl_status rl_territory_set_branches(rl_territory *t, const rl_geometry *geometry,
                                    const double *hematocrits) {
    const size_t count = geometry->openings.count;
    RL_SCOPED int *steps = NULL;
    RL_SCOPED int *apart = NULL;
    RL_TRY(RL_NEW(steps, t->sites.each.count));
    RL_TRY(RL_NEW(apart, count * count));
    for (size_t o = 0; o < count; o++)
        RL_TRY(rl_sites_walk(&t->sites, o, RL_NARROW, steps, apart + o * count, count));
    for (size_t o = 0; o < count; o++) {
        if (isnan(hematocrits[o]))
            continue;
        const double length = branch_length(t, geometry, apart, o);
        RL_TRY(rl_sites_walk(&t->sites, o, RL_NARROW, steps, apart + o * count, count));
        for (size_t n = 0; n < t->sites.each.count; n++)
            if (steps[n] >= 0 && steps[n] < length && t->hematocrit[n] >= 0)
                t->hematocrit[n] = (float)hematocrits[o];
    }
    return RL_OK;
}

/* No centre comes to the sites along the wall, but cells fill them too. A step along each axis in
 * turn reaches into every corner. */
void rl_territory_close(rl_territory *t) {
    const rl_sites *sites = &t->sites;
    const int count = (int)sites->each.count;
    for (int face = 0; face < RL_SITE_FACES; face++)
        for (int i = 0; i < count; i++) {
            const int n = face % 2 ? i : count - 1 - i; /* so that none is handed on twice */
            if (t->hematocrit[n] >= 0 || sites->each.items[n].kind == RL_ROOMY)
                continue;
            const int other = rl_sites_beside(sites, n, face);
            if (other != RL_NO_SITE)
                t->hematocrit[n] = t->hematocrit[other];
        }
    double reached = 0, sum = 0;
    for (int n = 0; n < count; n++) {
        reached += t->hematocrit[n] >= 0;
        sum += rl_max(t->hematocrit[n], 0);
        t->highest = rl_max(t->hematocrit[n], t->highest);
    }
    t->share = reached / rl_imax(count, 1);
    t->mean = sum / rl_max(reached, 1);
}

rl_status rl_territory_find_mouth(const rl_territory *t, const rl_geometry *geometry, size_t inlet,
                                  rl_vec3 *place) {
    const rl_sites *sites = &t->sites;
    RL_SCOPED int *steps = NULL;
    RL_SCOPED int *to_openings = NULL;
    RL_TRY(RL_NEW(steps, sites->each.count));
    RL_TRY(RL_NEW(to_openings, geometry->openings.count));
    if (geometry->openings.count > 0)
        RL_TRY(rl_sites_walk(sites, inlet, RL_ROOMY, steps, to_openings, geometry->openings.count));
    double widest = 0;
    for (int n = 0; n < (int)sites->each.count; n++)
        for (int face = 0; face < RL_SITE_FACES && sites->each.items[n].kind == RL_NARROW; face++) {
            const int other = rl_sites_beside(sites, n, face);
            if (other == RL_NO_SITE || steps[other] < 0 ||
                sites->each.items[other].kind != RL_ROOMY)
                continue;
            const double clearance =
                rl_geometry_distance(geometry, rl_site_place(sites, n), HUGE_VAL);
            if (clearance > widest) {
                widest = clearance;
                *place = rl_site_place(sites, n);
            }
        }
    return RL_OK;
}

/* No wall lies between the point and a site within a spacing of it. */
double rl_territory_hematocrit(const rl_territory *t, rl_vec3 point) {
    const rl_vec3 position = rl_grid_coordinates(&t->sites.grid, point);
    double nearest = 1, hematocrit = UNREACHED;
    for (int corner = 0; corner < 8; corner++) {
        int at[3];
        for (int k = 0; k < 3; k++)
            at[k] = (int)floor(position.at[k]) + (corner >> k & 1);
        const int site = rl_sites_find(&t->sites, at);
        const double distance = rl_norm(rl_sub(position, rl_vec(at[0], at[1], at[2])));
        if (site != RL_NO_SITE && t->sites.each.items[site].kind == RL_ROOMY &&
            distance < nearest) {
            nearest = distance;
            hematocrit = t->hematocrit[site];
        }
    }
    return hematocrit;
}
