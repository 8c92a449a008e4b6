#include "geometry/solids/shells.h"

#include "base/random.h"

/* The rounding of six digits, as a share of the surface's size; and of seven, or single precision,
 * as a share of its distance from the origin. */
static const double GRAIN_OF_SIZE = 5e-6, GRAIN_OF_DISTANCE = 5e-7;

/* The share of a shell's area that must face inwards for that to count as meant. */
static const double MOSTLY = 0.9;

/* A shell on crowded edges that has less than this share of the largest volume is what contouring
 * leaves around a voxel. */
static const double CRUMB = 1e-3;

/* Where more than two triangles share an edge, solids touch. A file lists one solid after another,
 * so an edge's partner is the next in the file; if the winding is trusted, the next that runs the
 * other way. */
static void pair_edges(const rl_mesh *mesh, bool trust_winding, int *partner) {
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++)
        partner[edge] = rl_mesh_across(mesh, edge);
    for (int edge = 0; edge < rl_mesh_corners(mesh); edge++) {
        if (partner[edge] >= 0)
            continue;
        int best = edge;
        long best_rank = 2L * rl_mesh_corners(mesh);
        for (int other = mesh->twin[edge]; other != edge; other = mesh->twin[other]) {
            const bool runs_alike = trust_winding && mesh->vertex[other] == mesh->vertex[edge];
            const long rank = other + (runs_alike ? (long)rl_mesh_corners(mesh) : 0);
            if (partner[other] < 0 && rank < best_rank) {
                best = other;
                best_rank = rank;
            }
        }
        partner[edge] = best;
        partner[best] = edge;
    }
}

static void flood(const rl_shells *shells, int seed, rl_shell *shell) {
    const rl_mesh *mesh = shells->mesh;
    int *queue = shells->members + shell->first, *sense = shells->sense;
    queue[shell->count++] = seed;
    sense[seed] = 1;
    for (size_t head = 0; head < shell->count; head++)
        for (int edge = 3 * queue[head]; edge < 3 * queue[head] + 3; edge++) {
            const int other = shells->partner[edge];
            const int agreeing =
                mesh->vertex[other] == mesh->vertex[edge] ? -sense[edge / 3] : sense[edge / 3];
            if (!sense[other / 3]) {
                sense[other / 3] = agreeing;
                queue[shell->count++] = other / 3;
            }
            shell->twisted |= sense[other / 3] != agreeing;
            shell->crowded |= rl_mesh_across(mesh, edge) < 0;
        }
}

static void measure(const rl_shells *shells, rl_shell *shell) {
    const rl_triangle *triangles = shells->mesh->surface->items;
    const int *members = shells->members + shell->first;
    double in_file = 0, with_seed = 0;
    for (size_t n = 0; n < shell->count; n++) {
        const rl_triangle *t = &triangles[members[n]];
        const rl_vec3 vector = rl_scale(shells->sense[members[n]], rl_triangle_vector(t));
        const double area = rl_norm(vector);
        shell->area += area;
        shell->volume += rl_dot(vector, rl_sub(t->corner[0], triangles[members[0]].corner[0])) / 3;
        shell->open |= t->cap != RL_WALL;
        for (int c = 0; c < 3; c++)
            rl_box_include(&shell->box, t->corner[c]);
        if ((size_t)members[n] < shells->from_file) {
            in_file += area;
            with_seed += shells->sense[members[n]] > 0 ? area : 0;
        }
    }
    const bool seed_faces_in = shell->volume < 0;
    for (size_t n = 0; n < shell->count && seed_faces_in; n++)
        shells->sense[members[n]] *= -1;
    shell->inwards = (seed_faces_in ? with_seed : in_file - with_seed) > MOSTLY * in_file;
    shell->volume = fabs(shell->volume);
    shell->scrap = shell->volume <= shells->grain * shell->area;
}

static int larger_first(const void *left, const void *right) {
    const rl_shell *a = left, *b = right;
    if (a->volume != b->volume)
        return a->volume < b->volume ? 1 : -1;
    return (a->first > b->first) - (a->first < b->first);
}

static rl_status assemble(rl_shells *shells, bool trust_winding, bool *twisted) {
    const size_t count = shells->mesh->surface->count;
    pair_edges(shells->mesh, trust_winding, shells->partner);
    memset(shells->sense, 0, count * sizeof *shells->sense);
    shells->each.count = 0;
    *twisted = false;
    for (size_t seed = 0, listed = 0; seed < count; seed++) {
        if (shells->sense[seed])
            continue;
        rl_shell shell = {.first = listed, .box = rl_box_empty()};
        flood(shells, (int)seed, &shell);
        measure(shells, &shell);
        listed += shell.count;
        *twisted |= shell.twisted;
        RL_TRY(RL_APPEND(shells->each, shell));
    }
    return RL_OK;
}

rl_status rl_shells_find(const rl_mesh *mesh, const rl_bvh *tree, size_t from_file,
                         rl_shells *shells) {
    const size_t count = mesh->surface->count;
    const rl_box box = tree->boxes[0];
    *shells = (rl_shells){
        .mesh = mesh,
        .tree = tree,
        .from_file = from_file,
        .grain = rl_max(GRAIN_OF_SIZE * rl_largest(rl_sub(box.high, box.low)),
                        GRAIN_OF_DISTANCE * rl_max(rl_largest(box.high), -rl_smallest(box.low)))};
    RL_TRY(RL_NEW(shells->members, count));
    RL_TRY(RL_NEW(shells->of_triangle, count));
    RL_TRY(RL_NEW(shells->sense, count));
    RL_TRY(RL_NEW(shells->partner, 3 * count));
    bool twisted;
    RL_TRY(assemble(shells, true, &twisted));
    if (twisted)
        RL_TRY(assemble(shells, false, &twisted));
    if (shells->each.count > 1)
        qsort(shells->each.items, shells->each.count, sizeof(rl_shell), larger_first);
    for (size_t s = 0; s < shells->each.count; s++) {
        rl_shell *shell = &shells->each.items[s];
        shell->crumb = shell->crowded && shell->volume < CRUMB * shells->each.items[0].volume;
        shell->scrap |= shell->crumb && shell->twisted;
        for (size_t n = 0; n < shell->count; n++)
            shells->of_triangle[shells->members[shell->first + n]] = (int)s;
    }
    return RL_OK;
}

void rl_shells_free(rl_shells *shells) {
    free(shells->each.items);
    free(shells->members);
    free(shells->of_triangle);
    free(shells->sense);
    free(shells->partner);
    *shells = (rl_shells){0};
}

rl_status rl_shell_sample(const rl_shells *shells, const rl_shell *shell, int count,
                          rl_shell_point **samples) {
    RL_TRY(RL_NEW(*samples, count));
    rl_random random = rl_random_stream(0, 0);
    double passed = 0;
    int taken = 0;
    for (size_t n = 0; n < shell->count; n++) {
        const int index = shells->members[shell->first + n];
        const rl_triangle *t = &shells->mesh->surface->items[index];
        passed += rl_triangle_area(t);
        while (taken < count && (taken + 0.5) * shell->area <= passed * count) {
            const double out = sqrt(rl_random_uniform(&random)), side = rl_random_uniform(&random);
            const rl_vec3 far =
                rl_add_scaled(t->corner[1], side, rl_sub(t->corner[2], t->corner[1]));
            (*samples)[taken++] = (rl_shell_point){
                .point = rl_add_scaled(t->corner[0], out, rl_sub(far, t->corner[0])),
                .normal = rl_scale(shells->sense[index], rl_unit(rl_triangle_vector(t)))};
        }
    }
    return RL_OK;
}

void rl_windings_add(rl_windings *windings, int shell, int turns) {
    if (!windings->is_met[shell])
        windings->met.items[windings->met.count++] = shell;
    windings->is_met[shell] = true;
    windings->winding[shell] += turns;
}

rl_status rl_windings_at(const rl_shells *shells, const rl_bvh *tree, rl_vec3 point, int skipped,
                         rl_windings *windings) {
    if (!windings->winding) {
        RL_TRY(RL_RESERVE(windings->met, shells->each.count));
        RL_TRY(RL_NEW(windings->is_met, shells->each.count));
        RL_TRY(RL_NEW(windings->winding, shells->each.count));
    }
    while (windings->met.count > 0) {
        const int shell = windings->met.items[--windings->met.count];
        windings->winding[shell] = 0;
        windings->is_met[shell] = false;
    }
    RL_TRY(rl_bvh_piercings(tree, point.y, point.z, &windings->line));
    for (size_t i = 0; i < windings->line.count; i++) {
        const rl_piercing *at = &windings->line.items[i];
        const int triangle = at->triangle->patch, shell = shells->of_triangle[triangle];
        if (at->x >= point.x || triangle == skipped || shells->each.items[shell].scrap)
            continue;
        if (shells->each.items[shell].twisted) /* only parity has a meaning */
            rl_windings_add(windings, shell, windings->winding[shell] ? -1 : 1);
        else
            rl_windings_add(windings, shell, -at->facing * shells->sense[triangle]);
    }
    return RL_OK;
}

void rl_windings_free(rl_windings *windings) {
    free(windings->winding);
    free(windings->met.items);
    free(windings->is_met);
    free(windings->line.items);
}
