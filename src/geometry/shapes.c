#include "geometry/shapes.h"

/* A tube, with a cosine narrowing in its middle if it is a stenosis. */
static double radius_at(const rl_geometry_options *o, double x) {
    const double from_throat = fabs(x - o->length * (floor(x / o->length) + 0.5));
    if (o->shape == RL_TUBE || from_throat >= o->throat_length / 2)
        return o->diameter / 2;
    const double depth = (1 + cos(2 * M_PI * from_throat / o->throat_length)) / 2;
    return (o->diameter - depth * (o->diameter - o->throat_diameter)) / 2;
}

static rl_status add_stretch(rl_crossings *crossings, double from, double to) {
    RL_TRY(RL_APPEND(*crossings, from));
    return RL_APPEND(*crossings, to);
}

static rl_status round_crossings(const rl_geometry *geometry, double y, double z,
                                 rl_crossings *crossings) {
    const rl_geometry_options *o = &geometry->options;
    const double across = 2 * hypot(y, z);
    if (across >= o->diameter * (1 - 1e-12))
        return RL_OK;
    if (o->shape == RL_TUBE || across <= o->throat_diameter)
        return add_stretch(crossings, 0, o->length);
    const double depth = (o->diameter - across) / (o->diameter - o->throat_diameter);
    const double blocked = acos(2 * depth - 1) * o->throat_length / (2 * M_PI);
    RL_TRY(add_stretch(crossings, 0, o->length / 2 - blocked));
    return add_stretch(crossings, o->length / 2 + blocked, o->length);
}

static rl_exit round_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    double inside = 0, outside = 1;
    while (outside - inside > 1e-10) {
        const double middle = (inside + outside) / 2;
        const rl_vec3 p = rl_add_scaled(start, middle, step);
        if (p.y * p.y + p.z * p.z < rl_square(radius_at(&geometry->options, p.x)))
            inside = middle;
        else
            outside = middle;
    }
    return (rl_exit){(inside + outside) / 2, RL_WALL};
}

static double round_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    enum { ROUNDS = 4, SAMPLES = 6 };
    const rl_geometry_options *o = &geometry->options;
    const double r = sqrt(point.y * point.y + point.z * point.z);
    const double radial = fabs(radius_at(o, point.x) - r);
    if (o->shape == RL_TUBE)
        return radial;
    /* The nearest point of the profile is within `radial` along x: close in on it. */
    double best_x = point.x, best = radial * radial, window = rl_min(radial, limit);
    for (int round = 0; round < ROUNDS; round++) {
        const double centre = best_x;
        window /= SAMPLES;
        for (int i = -SAMPLES; i <= SAMPLES; i++) {
            const double x = centre + i * window;
            const double squared = rl_square(x - point.x) + rl_square(radius_at(o, x) - r);
            best_x = squared < best ? x : best_x;
            best = rl_min(squared, best);
        }
    }
    return sqrt(best);
}

static void set_up_round(rl_geometry *geometry) {
    enum { SLICES = 2000 };
    static const rl_geometry_queries queries = {
        .crossings = round_crossings, .exit = round_exit, .distance = round_distance};
    const rl_geometry_options *o = &geometry->options;
    const double radius = o->diameter / 2, throat = radius_at(o, o->length / 2);
    geometry->queries = &queries;
    geometry->box = (rl_box){rl_vec(0, -radius, -radius), rl_vec(o->length, radius, radius)};
    rl_survey survey = {.narrowest_area = M_PI * throat * throat,
                        .widest_area = M_PI * radius * radius,
                        .narrowest_place = rl_vec(o->length / 2, 0, 0),
                        .narrowest_width = 2 * throat,
                        .widest_width = o->diameter,
                        .resistance_is_exact = o->shape == RL_TUBE,
                        .straight = o->shape == RL_TUBE};
    const double dx = o->length / SLICES;
    for (int i = 0; i < SLICES; i++) {
        const double r = radius_at(o, (i + 0.5) * dx);
        survey.volume += M_PI * r * r * dx;
        survey.wall_area +=
            2 * M_PI * r * hypot(dx, radius_at(o, (i + 1) * dx) - radius_at(o, i * dx));
        survey.resistance += 8 / (M_PI * pow(r, 4) * SLICES);
    }
    geometry->survey = survey;
}

static rl_status flat_crossings(const rl_geometry *geometry, double y, double z,
                                rl_crossings *crossings) {
    (void)z;
    if (!geometry->periodic[1] && fabs(y) >= geometry->box.high.y)
        return RL_OK;
    return add_stretch(crossings, 0, geometry->options.length);
}

static rl_exit flat_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step) {
    return (rl_exit){rl_clamp((copysign(geometry->box.high.y, step.y) - start.y) / step.y, 0, 1),
                     RL_WALL};
}

static double flat_distance(const rl_geometry *geometry, rl_vec3 point, double limit) {
    return geometry->periodic[1] ? limit : fabs(geometry->box.high.y - fabs(point.y));
}

static void set_up_flat(rl_geometry *geometry) {
    static const rl_geometry_queries queries = {
        .crossings = flat_crossings, .exit = flat_exit, .distance = flat_distance};
    const rl_geometry_options *o = &geometry->options;
    const bool walled = o->shape != RL_BOX;
    const double area = o->height * o->width;
    geometry->queries = &queries;
    geometry->box = (rl_box){rl_vec(0, -o->height / 2, -o->width / 2),
                             rl_vec(o->length, o->height / 2, o->width / 2)};
    geometry->periodic[1] = !walled;
    geometry->periodic[2] = true;
    geometry->survey = (rl_survey){.volume = area * o->length,
                                   .wall_area = walled ? 2 * o->length * o->width : 0,
                                   .narrowest_area = area,
                                   .widest_area = area,
                                   .narrowest_place = rl_vec(o->length / 2, 0, 0),
                                   .narrowest_width = o->height,
                                   .widest_width = o->height,
                                   .resistance = walled ? 12 / (area * rl_square(o->height)) : 0,
                                   .resistance_is_exact = true,
                                   .straight = true};
}

static rl_vec3 on_round_wall(const rl_geometry_options *o, int ring, int rings, int side,
                             int sides) {
    double x = ring == 0 ? 0 : o->length;
    if (ring > 0 && ring < rings)
        x = o->length / 2 + o->throat_length * ((ring - 1.0) / (rings - 2) - 0.5);
    const double angle = 2 * M_PI * (side % sides) / sides;
    /* The polygon has the circle's area. */
    const double radius = radius_at(o, x) * sqrt(2 * M_PI / (sides * sin(2 * M_PI / sides)));
    return rl_vec(x, radius * cos(angle), radius * sin(angle));
}

static rl_status triangulate_round(const rl_geometry_options *o, rl_surface *surface) {
    enum { SIDES = 192, THROAT_RINGS = 64 };
    /* A stenosis has a straight piece before its throat, and one after. */
    const int sides = SIDES, rings = o->shape == RL_TUBE ? 1 : THROAT_RINGS + 2;
    for (int ring = 0; ring < rings; ring++)
        for (int side = 0; side < sides && on_round_wall(o, ring + 1, rings, 0, sides).x >
                                               on_round_wall(o, ring, rings, 0, sides).x;
             side++)
            RL_TRY(rl_surface_add_quad(surface, on_round_wall(o, ring, rings, side, sides),
                                       on_round_wall(o, ring, rings, side + 1, sides),
                                       on_round_wall(o, ring + 1, rings, side + 1, sides),
                                       on_round_wall(o, ring + 1, rings, side, sides)));
    return RL_OK;
}

rl_status rl_shape_set_up(rl_geometry *geometry) {
    geometry->periodic[0] = !geometry->options.open;
    if (geometry->options.shape == RL_TUBE || geometry->options.shape == RL_STENOSIS) {
        set_up_round(geometry);
        return triangulate_round(&geometry->options, &geometry->surface);
    }
    set_up_flat(geometry);
    for (int side = -1; side <= 1 && !geometry->periodic[1]; side += 2) {
        const double x = geometry->box.high.x, y = side * geometry->box.high.y,
                     z = side * geometry->box.high.z;
        RL_TRY(rl_surface_add_quad(&geometry->surface, rl_vec(0, y, -z), rl_vec(0, y, z),
                                   rl_vec(x, y, z), rl_vec(x, y, -z)));
    }
    return RL_OK;
}
