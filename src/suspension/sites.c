#include "suspension/sites.h"

int rl_sites_find(const rl_sites *sites, const int at[3]) {
    int wrapped[3];
    for (int k = 0; k < 3; k++) {
        wrapped[k] = rl_grid_wrap(&sites->grid, k, at[k]);
        if (wrapped[k] < 0 || wrapped[k] >= sites->grid.size[k])
            return RL_NO_SITE;
    }
    const int *row =
        sites->row_start + (size_t)wrapped[2] * (size_t)sites->grid.size[1] + wrapped[1];
    for (int low = row[0], high = row[1]; low < high;) {
        const int middle = low + (high - low) / 2, x = sites->each.items[middle].at[0];
        if (x == wrapped[0])
            return middle;
        if (x < wrapped[0])
            low = middle + 1;
        else
            high = middle;
    }
    return RL_NO_SITE;
}

static int sense_of(int face) {
    return 2 * (face % 2) - 1;
}

int rl_sites_beside(const rl_sites *sites, int site, int face) {
    rl_site other = sites->each.items[site];
    other.at[face / 2] += sense_of(face);
    return rl_sites_find(sites, other.at);
}

static void classify(const rl_geometry *geometry, rl_gauge gauge, rl_sites *sites, int index) {
    rl_site *site = &sites->each.items[index];
    const rl_vec3 place = rl_site_place(sites, index);
    const double spacing = sites->grid.spacing;
    const double half = 0.501; /* with a margin, for a wall that is half-way between two sites */
    if (rl_geometry_distance(geometry, place, spacing) <= half * spacing)
        return;
    site->kind = gauge.breadth == 0 || rl_has_room(geometry, gauge, place) ? RL_ROOMY : RL_NARROW;
    for (int face = 0; geometry->openings.count > 0 && face < RL_SITE_FACES; face++) {
        if (rl_sites_beside(sites, index, face) != RL_NO_SITE)
            continue;
        rl_vec3 step = {{0}};
        step.at[face / 2] = sense_of(face) * spacing;
        const rl_triangle *end = NULL;
        const double fraction = rl_bvh_first_hit(&geometry->ends, place, step, &end);
        if (end && fraction < rl_bvh_first_hit(&geometry->walls, place, step, NULL))
            site->opening = (int16_t)end->cap;
    }
}

rl_status rl_sites_create(const rl_geometry *geometry, double spacing, rl_gauge gauge,
                          rl_sites *sites) {
    *sites = (rl_sites){0};
    RL_TRY(rl_grid_cover(geometry, spacing, &sites->grid));
    const int *size = sites->grid.size;
    RL_TRY(RL_NEW(sites->row_start, size[1] * size[2] + 1));
    RL_SCOPED_ROW rl_row row = {0};
    for (int n = 0; n < size[1] * size[2]; n++) {
        const int y = n % size[1], z = n / size[1];
        RL_TRY(rl_grid_row(&sites->grid, geometry, y, z, &row));
        for (const rl_span *span = row.spans.items; span < row.spans.items + row.spans.count;
             span++)
            for (int x = span->first; x < span->end; x++)
                RL_TRY(
                    RL_APPEND(sites->each,
                              (rl_site){.at = {x, y, z}, .opening = RL_WALL, .kind = RL_AT_WALL}));
        sites->row_start[n + 1] = (int)sites->each.count;
    }
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t n = 0; n < sites->each.count; n++)
        classify(geometry, gauge, sites, (int)n);
    return RL_OK;
}

void rl_sites_free(rl_sites *sites) {
    free(sites->each.items);
    free(sites->row_start);
    *sites = (rl_sites){0};
}

rl_status rl_sites_walk(const rl_sites *sites, size_t opening, rl_site_kind least, int *steps,
                        int *to_openings, size_t openings) {
    const rl_site *each = sites->each.items;
    RL_SCOPED int *queue = NULL;
    RL_TRY(RL_NEW(queue, sites->each.count));
    size_t queued = 0;
    for (size_t o = 0; o < openings; o++)
        to_openings[o] = -1;
    for (size_t n = 0; n < sites->each.count; n++) {
        steps[n] = each[n].opening == (int)opening && each[n].kind >= least ? 0 : -1;
        if (steps[n] == 0)
            queue[queued++] = (int)n;
    }
    for (size_t next = 0; next < queued; next++) {
        const int site = queue[next];
        if (each[site].opening != RL_WALL && to_openings[each[site].opening] < 0)
            to_openings[each[site].opening] = steps[site];
        for (int face = 0; face < RL_SITE_FACES; face++) {
            const int other = rl_sites_beside(sites, site, face);
            if (other != RL_NO_SITE && steps[other] < 0 && each[other].kind >= least) {
                steps[other] = steps[site] + 1;
                queue[queued++] = other;
            }
        }
    }
    return RL_OK;
}

/* A region leads round if one of its sites is reached at two positions along the unrolled axis. */
rl_status rl_sites_circle(const rl_sites *sites, int axis, bool *circles) {
    const rl_site *each = sites->each.items;
    RL_SCOPED int *queue = NULL;
    RL_SCOPED int *along = NULL;
    RL_SCOPED bool *seen = NULL;
    RL_TRY(RL_NEW(queue, sites->each.count));
    RL_TRY(RL_NEW(along, sites->each.count));
    RL_TRY(RL_NEW(seen, sites->each.count));
    for (size_t first = 0; first < sites->each.count; first++) {
        if (seen[first] || each[first].kind != RL_ROOMY)
            continue;
        size_t queued = 0;
        bool leads_round = false;
        queue[queued++] = (int)first;
        seen[first] = true;
        for (size_t next = 0; next < queued; next++)
            for (int face = 0; face < RL_SITE_FACES; face++) {
                const int other = rl_sites_beside(sites, queue[next], face),
                          position = along[queue[next]] + (face / 2 == axis ? sense_of(face) : 0);
                if (other == RL_NO_SITE || each[other].kind != RL_ROOMY)
                    continue;
                if (!seen[other]) {
                    seen[other] = true;
                    along[other] = position;
                    queue[queued++] = other;
                }
                leads_round = leads_round || along[other] != position;
            }
        for (size_t n = 0; n < queued; n++)
            circles[queue[n]] = leads_round;
    }
    return RL_OK;
}
