#include "geometry/surface.h"

rl_box rl_surface_box(const rl_surface *surface) {
    rl_box box = rl_box_empty();
    for (size_t t = 0; t < surface->count; t++)
        for (int c = 0; c < 3; c++)
            rl_box_include(&box, surface->items[t].corner[c]);
    return box;
}

void rl_surface_scale(rl_surface *surface, double factor) {
    for (size_t t = 0; t < surface->count; t++)
        for (int c = 0; c < 3; c++)
            surface->items[t].corner[c] = rl_scale(factor, surface->items[t].corner[c]);
}

rl_status rl_surface_add_quad(rl_surface *surface, rl_vec3 a, rl_vec3 b, rl_vec3 c, rl_vec3 d) {
    RL_TRY(RL_APPEND(*surface, (rl_triangle){.corner = {a, b, c}, .cap = RL_WALL}));
    return RL_APPEND(*surface, (rl_triangle){.corner = {a, c, d}, .cap = RL_WALL});
}

void rl_caps_free(rl_caps *caps) {
    for (size_t c = 0; c < caps->count; c++)
        free(caps->items[c].rim.items);
    free(caps->items);
    *caps = (rl_caps){0};
}

bool rl_triangle_is_flat(const rl_triangle *t) {
    const rl_vec3 first = rl_sub(t->corner[1], t->corner[0]),
                  second = rl_sub(t->corner[2], t->corner[0]);
    return rl_triangle_area(t) <= 1e-6 * (rl_dot(first, first) + rl_dot(second, second));
}

double rl_cap_beside(const rl_cap *cap, rl_vec3 point) {
    const rl_mat3 frame = rl_cap_frame(cap);
    double nearest = HUGE_VAL;
    bool within = false;
    for (size_t s = 0; s < cap->rim.count; s++) {
        rl_vec3 a = rl_apply(&frame, rl_sub(cap->rim.items[s].from, point)),
                b = rl_apply(&frame, rl_sub(cap->rim.items[s].to, point));
        a.x = b.x = 0;
        const rl_vec3 edge = rl_sub(b, a);
        const rl_vec3 foot =
            rl_add_scaled(a, rl_clamp(-rl_dot(a, edge) / rl_dot(edge, edge), 0, 1), edge);
        nearest = rl_min(rl_dot(foot, foot), nearest);
        within ^= (a.z > 0) != (b.z > 0) && a.y - a.z * edge.y / edge.z > 0;
    }
    return within ? -sqrt(nearest) : sqrt(nearest);
}
