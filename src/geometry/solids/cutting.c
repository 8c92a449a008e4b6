/* Each triangle is cut up by itself, in its own coordinates. Neighbours agree because they share
 * the points on their edges and seams. */
#include "geometry/solids/cutting.h"

#include "geometry/solids/plane_graph.h"

/* A point on a track, which is one of the triangle's three sides or one of its seams. */
typedef struct {
    int track, point;
    double along;
} stop;

typedef struct {
    rl_cutting *cut;
    int triangle;
    rl_plane_graph graph;
    RL_LIST(int) points; /* the cutting's number for each point of the graph */
    RL_LIST(stop) stops;
    RL_LIST(rl_line) seams;
    RL_LIST(int) local; /* the graph's number for each point of the cutting, plus one */
} slicer;

static rl_status add_point(slicer *s, int point, rl_grid_point at, int *local) {
    RL_TRY(RL_RESERVE(s->local, s->cut->points.count));
    while (s->local.count < s->cut->points.count)
        s->local.items[s->local.count++] = 0;
    RL_TRY(RL_APPEND(s->graph.points, at));
    RL_TRY(RL_APPEND(s->points, point));
    *local = (int)s->points.count - 1;
    s->local.items[point] = *local + 1;
    return RL_OK;
}

static int64_t on_grid(double share, int64_t most) {
    return (int64_t)rl_clamp(round(share * (double)RL_GRID), 1, (double)most);
}

static rl_grid_point strictly_inside(double u, double v) {
    const int64_t first = on_grid(u, RL_GRID - 2);
    return (rl_grid_point){first, on_grid(v, RL_GRID - 1 - first)};
}

/* The side of the triangle whose edge made the point, or -1. */
static int side_of(const slicer *s, const rl_cut_point *point) {
    const int *vertex = s->cut->vertex + 3 * (size_t)s->triangle;
    for (int c = 0; c < 3; c++)
        if (rl_imin(vertex[c], vertex[(c + 1) % 3]) == point->key[0] &&
            rl_imax(vertex[c], vertex[(c + 1) % 3]) == point->key[1])
            return c;
    return -1;
}

static rl_status add_seam_end(slicer *s, int index, int *local) {
    *local = s->local.items[index] - 1;
    if (*local >= 0)
        return RL_OK;
    const rl_cut_point *point = &s->cut->points.items[index];
    const int side = side_of(s, point);
    if (side < 0) {
        const rl_vec3 u = s->graph.along_u, v = s->graph.along_v, normal = rl_cross(u, v),
                      at = rl_sub(point->moved, rl_cutting_corner(s->cut, s->triangle, 0)->moved);
        const double whole = rl_dot(normal, normal);
        return add_point(s, index,
                         strictly_inside(rl_dot(rl_cross(at, v), normal) / whole,
                                         rl_dot(rl_cross(u, at), normal) / whole),
                         local);
    }
    int64_t along = on_grid(point->along, RL_GRID - 1);
    if (s->cut->vertex[3 * s->triangle + side] != point->key[0])
        along = RL_GRID - along;
    const rl_grid_point on_side[3] = {{along, 0}, {RL_GRID - along, along}, {0, RL_GRID - along}};
    RL_TRY(add_point(s, index, on_side[side], local));
    return RL_APPEND(
        s->stops, (stop){.track = side, .point = *local, .along = (double)along / (double)RL_GRID});
}

static rl_status add_track(slicer *s, int track, rl_line line) {
    RL_TRY(RL_APPEND(s->stops, (stop){.track = track, .point = line.from, .along = -1}));
    return RL_APPEND(s->stops, (stop){.track = track, .point = line.to, .along = 2});
}

/* Where two seams cross, three triangles meet. */
static rl_status cross_seams(slicer *s, const rl_seam *seams, int i, int j) {
    const rl_grid_point *p = s->graph.points.items;
    const rl_grid_point a = p[s->seams.items[i].from], b = p[s->seams.items[i].to],
                        c = p[s->seams.items[j].from], d = p[s->seams.items[j].to];
    if (!rl_grid_lines_cross(a, b, c, d))
        return RL_OK;
    const double first = rl_grid_area(c, d, a) / (rl_grid_area(c, d, a) - rl_grid_area(c, d, b)),
                 second = rl_grid_area(a, b, c) / (rl_grid_area(a, b, c) - rl_grid_area(a, b, d));
    const double u = ((double)a.u + first * (double)(b.u - a.u)) / (double)RL_GRID,
                 v = ((double)a.v + first * (double)(b.v - a.v)) / (double)RL_GRID;
    const rl_vec3 origin = rl_cutting_corner(s->cut, s->triangle, 0)->moved;
    int point, local;
    RL_TRY(rl_cutting_meeting(
        s->cut, (int[]){s->triangle, seams[i].other, seams[j].other},
        rl_add_scaled(rl_add_scaled(origin, u, s->graph.along_u), v, s->graph.along_v), &point));
    RL_TRY(add_point(s, point, strictly_inside(u, v), &local));
    RL_TRY(RL_APPEND(s->stops, (stop){.track = 3 + i, .point = local, .along = first}));
    return RL_APPEND(s->stops, (stop){.track = 3 + j, .point = local, .along = second});
}

static int along_tracks(const void *left, const void *right) {
    const stop *a = left, *b = right;
    return a->track != b->track ? a->track - b->track
                                : (a->along > b->along) - (a->along < b->along);
}

static rl_status draw_graph(slicer *s, const rl_seam *seams, int count) {
    const rl_grid_point corners[3] = {{0, 0}, {RL_GRID, 0}, {0, RL_GRID}};
    const rl_vec3 origin = rl_cutting_corner(s->cut, s->triangle, 0)->moved;
    s->graph.along_u = rl_sub(rl_cutting_corner(s->cut, s->triangle, 1)->moved, origin);
    s->graph.along_v = rl_sub(rl_cutting_corner(s->cut, s->triangle, 2)->moved, origin);
    for (int c = 0, local; c < 3; c++) {
        RL_TRY(add_point(s, s->cut->vertex[3 * s->triangle + c], corners[c], &local));
        RL_TRY(add_track(s, c, (rl_line){c, (c + 1) % 3}));
    }
    for (int i = 0; i < count; i++) {
        rl_line line;
        RL_TRY(add_seam_end(s, seams[i].ends[0], &line.from));
        RL_TRY(add_seam_end(s, seams[i].ends[1], &line.to));
        RL_TRY(RL_APPEND(s->seams, line));
        RL_TRY(add_track(s, 3 + i, line));
        for (int j = 0; j < i; j++)
            RL_TRY(cross_seams(s, seams, i, j));
    }
    qsort(s->stops.items, s->stops.count, sizeof(stop), along_tracks);
    for (const stop *at = s->stops.items + 1; at < s->stops.items + s->stops.count; at++)
        if (at[-1].track == at->track)
            RL_TRY(RL_APPEND(s->graph.lines, (rl_line){at[-1].point, at->point}));
    return RL_OK;
}

static rl_status add_piece(rl_cutting *cut, int parent, int a, int b, int c) {
    RL_TRY(RL_APPEND(cut->corners, a));
    RL_TRY(RL_APPEND(cut->corners, b));
    RL_TRY(RL_APPEND(cut->corners, c));
    return RL_APPEND(cut->parents, parent);
}

static rl_status slice(slicer *s, const rl_seam *seams, int count) {
    while (s->points.count > 0)
        s->local.items[s->points.items[--s->points.count]] = 0;
    s->graph.points.count = s->graph.lines.count = s->stops.count = s->seams.count = 0;
    RL_TRY(draw_graph(s, seams, count));
    bool sound;
    RL_TRY(rl_plane_graph_triangulate(&s->graph, &sound));
    if (!sound)
        rl_cutting_fail(s->cut, s->cut->points.items[seams[0].ends[0]].place);
    for (size_t n = 0; n < s->graph.corners.count; n += 3) {
        const int *corner = s->graph.corners.items + n, *point = s->points.items;
        RL_TRY(
            add_piece(s->cut, s->triangle, point[corner[0]], point[corner[1]], point[corner[2]]));
    }
    return RL_OK;
}

static rl_status slice_all(slicer *s) {
    rl_cutting *cut = s->cut;
    for (size_t next = 0; (size_t)s->triangle < cut->tree->count && !cut->unsound; s->triangle++) {
        const int *vertex = cut->vertex + 3 * (size_t)s->triangle;
        const size_t first = next;
        while (next < cut->seams.count && cut->seams.items[next].triangle == s->triangle)
            next++;
        if (next > first)
            RL_TRY(slice(s, cut->seams.items + first, (int)(next - first)));
        else if (vertex[0] >= 0)
            RL_TRY(add_piece(cut, s->triangle, vertex[0], vertex[1], vertex[2]));
    }
    return RL_OK;
}

rl_status rl_cutting_run(rl_cutting *cut) {
    RL_TRY(rl_cutting_find_seams(cut));
    slicer s = {.cut = cut};
    const rl_status status = slice_all(&s);
    rl_plane_graph_free(&s.graph);
    free(s.points.items);
    free(s.stops.items);
    free(s.seams.items);
    free(s.local.items);
    return status;
}

void rl_cutting_free(rl_cutting *cut) {
    free(cut->points.items);
    free(cut->corners.items);
    free(cut->parents.items);
    free(cut->seams.items);
    free(cut->table);
}
