#include "geometry/components.h"

#include "geometry/bvh.h"

/* A solid may stick out through the wall, so this many of its triangles are tried. */
enum { SAMPLES = 64 };

static rl_component flood(const rl_mesh *mesh, int first, int number, int *of_triangle,
                          int *queue) {
    const rl_triangle *triangles = mesh->surface->items;
    rl_component piece = {.box = rl_box_empty()};
    int count = 1;
    queue[0] = first;
    of_triangle[first] = number;
    for (int head = 0; head < count; head++) {
        const rl_triangle *t = &triangles[queue[head]];
        piece.volume +=
            rl_dot(rl_triangle_vector(t), rl_sub(t->corner[0], triangles[first].corner[0])) / 3;
        for (int c = 0; c < 3; c++) {
            const int other = mesh->twin[3 * queue[head] + c] / 3;
            rl_box_include(&piece.box, t->corner[c]);
            if (of_triangle[other] < 0) {
                of_triangle[other] = number;
                queue[count++] = other;
            }
        }
    }
    return piece;
}

rl_status rl_components_find(const rl_mesh *mesh, rl_caps *caps, rl_components *pieces) {
    const int count = (int)mesh->surface->count;
    RL_SCOPED int *queue = NULL;
    *pieces = (rl_components){0};
    RL_TRY(RL_NEW(queue, count));
    RL_TRY(RL_NEW(pieces->of_triangle, count));
    for (int t = 0; t < count; t++)
        pieces->of_triangle[t] = -1;
    for (int t = 0; t < count; t++) {
        if (pieces->of_triangle[t] < 0) {
            const rl_component piece =
                flood(mesh, t, (int)pieces->each.count, pieces->of_triangle, queue);
            RL_TRY(RL_APPEND(pieces->each, piece));
        }
        if (mesh->surface->items[t].cap != RL_WALL)
            caps->items[mesh->surface->items[t].cap].piece = pieces->of_triangle[t];
    }
    return RL_OK;
}

void rl_components_free(rl_components *pieces) {
    free(pieces->each.items);
    free(pieces->of_triangle);
}

static rl_status keep_inside(const rl_surface *surface, const rl_bvh *vessel, rl_components *pieces,
                             rl_crossings *line) {
    RL_SCOPED int *tried = NULL;
    RL_TRY(RL_NEW(tried, pieces->each.count));
    for (size_t t = 0; t < surface->count; t++) {
        rl_component *piece = &pieces->each.items[pieces->of_triangle[t]];
        if (piece->kept || piece->cut_away ||
            (tried[pieces->of_triangle[t]]++ > SAMPLES && t % SAMPLES != 0))
            continue;
        const rl_vec3 point = rl_triangle_centre(&surface->items[t]);
        line->count = 0;
        RL_TRY(rl_bvh_crossings(vessel, point.y, point.z, line));
        for (size_t i = 0; i < line->count; i++)
            piece->kept ^= line->items[i] < point.x;
    }
    return RL_OK;
}

static rl_status keep_solids(const rl_surface *surface, rl_components *pieces) {
    RL_SCOPED rl_triangle *vessel = NULL;
    RL_TRY(RL_NEW(vessel, surface->count));
    size_t count = 0;
    for (size_t t = 0; t < surface->count; t++)
        if (pieces->each.items[pieces->of_triangle[t]].kept)
            vessel[count++] = surface->items[t];
    rl_bvh tree;
    rl_crossings line = {0};
    rl_status status = rl_bvh_build(vessel, count, &tree);
    if (status == RL_OK)
        status = keep_inside(surface, &tree, pieces, &line);
    rl_bvh_free(&tree);
    free(line.items);
    return status;
}

rl_status rl_components_drop(rl_surface *surface, rl_caps *caps, rl_components *pieces) {
    bool undecided = false;
    for (size_t p = 0; p < pieces->each.count; p++)
        undecided = undecided || !(pieces->each.items[p].kept || pieces->each.items[p].cut_away);
    if (undecided)
        RL_TRY(keep_solids(surface, pieces));
    const size_t count = surface->count;
    surface->count = 0;
    for (size_t c = 0; c < caps->count; c++)
        caps->items[c].piece = RL_DROPPED;
    for (size_t t = 0; t < count; t++) {
        if (!pieces->each.items[pieces->of_triangle[t]].kept)
            continue;
        if (surface->items[t].cap != RL_WALL)
            caps->items[surface->items[t].cap].piece = pieces->of_triangle[t];
        surface->items[surface->count++] = surface->items[t];
    }
    return RL_OK;
}
