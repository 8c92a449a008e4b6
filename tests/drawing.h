/* Solids for the tests of surfaces to repair. All are wound outwards. */
#ifndef RL_TESTS_DRAWING_H
#define RL_TESTS_DRAWING_H

#include "support.h"

#include "geometry/bvh.h"
#include "geometry/mesh.h"
#include "geometry/repair.h"

static inline void draw_box(rl_surface *surface, rl_vec3 low, rl_vec3 high) {
    for (int face = 0; face < 6; face++) {
        const int k = face / 2, side = face % 2;
        rl_vec3 quad[4];
        for (int c = 0; c < 4; c++) {
            rl_vec3 *p = &quad[side ? c : 3 - c];
            p->at[k] = (side ? high : low).at[k];
            p->at[(k + 1) % 3] = (c == 1 || c == 2 ? high : low).at[(k + 1) % 3];
            p->at[(k + 2) % 3] = (c >= 2 ? high : low).at[(k + 2) % 3];
        }
        OK(rl_surface_add_quad(surface, quad[0], quad[1], quad[2], quad[3]));
    }
}

typedef struct {
    double along, radius;
} station;

/* Turns an outline about the line from `origin` along `axis`. */
static inline void draw_turned(rl_surface *surface, rl_vec3 origin, rl_vec3 axis, int sides,
                               const station *outline, size_t count) {
    const rl_mat3 frame = rl_body_axes(rl_rotation_from_x(rl_unit(axis)));
    for (size_t n = 0; n + 1 < count; n++)
        for (int side = 0; side < sides; side++) {
            rl_vec3 q[4];
            for (int c = 0; c < 4; c++) {
                const station at = outline[n + (size_t)c / 2];
                const double angle = 2 * M_PI * ((side + (c == 1 || c == 2)) % sides) / sides;
                q[c] = rl_add(origin,
                              rl_apply_transposed(&frame, rl_vec(at.along, at.radius * cos(angle),
                                                                 at.radius * sin(angle))));
            }
            if (outline[n].radius > 0)
                OK(RL_APPEND(*surface, (rl_triangle){.corner = {q[0], q[1], q[2]}}));
            if (outline[n + 1].radius > 0)
                OK(RL_APPEND(*surface, (rl_triangle){.corner = {q[0], q[2], q[3]}}));
        }
}

enum { OPEN, CAPPED };

static inline void draw_tube(rl_surface *surface, rl_vec3 from, rl_vec3 to, double radius,
                             int sides, int capped) {
    const double length = rl_norm(rl_sub(to, from));
    const station outline[] = {
        {0, 0}, {0, radius}, {length / 2, radius}, {length, radius}, {length, 0}};
    draw_turned(surface, from, rl_sub(to, from), sides, outline + !capped, capped ? 5 : 3);
}

static inline double polygon_area(double radius, int sides) {
    return sides * radius * radius * sin(2 * M_PI / sides) / 2;
}

static inline void turn_inside_out(rl_surface *surface, size_t first) {
    for (rl_triangle *t = surface->items + first; t < surface->items + surface->count; t++)
        *t = (rl_triangle){{t->corner[0], t->corner[2], t->corner[1]}, t->cap, t->patch};
}

/* Turns it, and rounds it as a binary STL would. */
static inline void set_askew(rl_surface *surface, const rl_mat3 *frame) {
    for (size_t n = 0; n < 3 * surface->count; n++) {
        rl_vec3 *p = &surface->items[n / 3].corner[n % 3];
        *p = rl_apply(frame, *p);
        for (int k = 0; k < 3; k++) {
            const volatile float single = (float)p->at[k];
            p->at[k] = single;
        }
    }
}

static inline void check_closed(rl_surface *surface) {
    rl_mesh mesh = {.surface = surface};
    OK(rl_mesh_link(&mesh));
    for (int edge = 0; edge < rl_mesh_corners(&mesh); edge++)
        CHECK(rl_mesh_sharers(&mesh, edge) % 2 == 0);
    rl_mesh_free(&mesh);
}

/* Repairs and frees the surface. The caller frees the caps. */
static inline rl_diagnosis repaired(rl_surface *surface, const rl_vec3 *hints, size_t count) {
    rl_diagnosis diagnosis;
    OK(rl_surface_repair(surface, (rl_hints){hints, count}, &diagnosis));
    check_closed(surface);
    free(surface->items);
    *surface = (rl_surface){0};
    return diagnosis;
}

/* Frees the caps too. */
static inline int count_ends(rl_diagnosis *diagnosis) {
    int ends = 0;
    for (size_t c = 0; c < diagnosis->caps.count; c++)
        ends += diagnosis->caps.items[c].certain;
    rl_caps_free(&diagnosis->caps);
    return ends;
}

#endif
