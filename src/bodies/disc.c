#include "bodies/disc.h"

enum { FEWEST_RINGS = 12, MOST_AROUND = 240 };

static int points_in(const rl_disc *disc, int ring) {
    return disc->first_point[ring + 1] - disc->first_point[ring];
}

/* Walks round the two rings, always advancing on the one that is behind. */
static rl_status add_band(rl_disc *disc, int ring) {
    const int inner = points_in(disc, ring), outer = points_in(disc, ring + 1);
    const int *first = disc->first_point + ring;
    for (int i = inner == 1, o = 0; i < inner || o < outer;) {
        rl_wall_face face = {{first[0] + i % inner, first[1] + o % outer}};
        if (o < outer && (i == inner || (2 * o + 1) * inner <= (2 * i + 1) * outer)) {
            o++;
            face.corner[2] = first[1] + o % outer;
        } else {
            i++;
            face.corner[2] = first[0] + i % inner;
        }
        RL_TRY(RL_APPEND(disc->faces, face));
    }
    disc->first_face[ring + 1] = (int)disc->faces.count;
    return RL_OK;
}

rl_status rl_disc_create(const rl_disc_sizes *sizes, double spacing, rl_disc *disc) {
    const double width = sizes->radius - sizes->tip_radius;
    *disc = (rl_disc){.sizes = *sizes,
                      .rim = 2 * (int)rl_clamp(round(width / spacing / 2), FEWEST_RINGS / 2.0,
                                               RL_MOST_RINGS / 2.0)};
    const double step = width / disc->rim,
                 side = rl_max(step, 2 * M_PI * sizes->radius / MOST_AROUND);
    for (int ring = 0; ring <= disc->rim; ring++) {
        const double radius = sizes->tip_radius + ring * step;
        const int count = radius > 0 ? 6 * (int)rl_max(round(radius / side), 1) : 1;
        for (int n = 0; n < count; n++)
            RL_TRY(RL_APPEND(disc->points, rl_vec(radius * cos(2 * M_PI * n / count),
                                                  radius * sin(2 * M_PI * n / count),
                                                  rl_disc_thickness(sizes, radius))));
        disc->first_point[ring + 1] = (int)disc->points.count;
    }
    for (int ring = 0; ring < disc->rim; ring++)
        RL_TRY(add_band(disc, ring));
    return RL_OK;
}

void rl_disc_free(rl_disc *disc) {
    free(disc->points.items);
    free(disc->faces.items);
}

static rl_vec3 barycentric(const rl_disc *disc, const rl_wall_face *face, rl_vec3 point) {
    rl_vec3 areas;
    for (int k = 0; k < 3; k++)
        areas.at[k] = rl_cross(rl_sub(disc->points.items[face->corner[(k + 1) % 3]], point),
                               rl_sub(disc->points.items[face->corner[(k + 2) % 3]], point))
                          .z;
    return rl_scale(1 / (areas.x + areas.y + areas.z), areas);
}

rl_foot rl_disc_locate(const rl_disc *disc, double x, double y) {
    enum { AROUND = 3 }; /* faces to try on each side of the one at the point's angle */
    const rl_disc_sizes *s = &disc->sizes;
    const double radius = rl_clamp(sqrt(x * x + y * y), s->tip_radius, s->radius),
                 angle = atan2(y, x);
    const rl_vec3 point = rl_vec(radius * cos(angle), radius * sin(angle), 0);
    const int own = rl_imin(
        (int)(disc->rim * (radius - s->tip_radius) / (s->radius - s->tip_radius)), disc->rim - 1);
    const rl_wall_face *best = disc->faces.items;
    rl_vec3 weights = barycentric(disc, best, point);
    for (int band = own; band <= own + 1 && band < disc->rim; band++) {
        const int count = disc->first_face[band + 1] - disc->first_face[band],
                  middle = (int)(count * (2 + angle / (2 * M_PI)));
        for (int n = middle - AROUND; n <= middle + AROUND; n++) {
            const rl_wall_face *face = &disc->faces.items[disc->first_face[band] + n % count];
            const rl_vec3 found = barycentric(disc, face, point);
            if (rl_smallest(found) > rl_smallest(weights)) {
                best = face;
                weights = found;
            }
        }
    }
    weights = rl_vec(rl_max(weights.x, 0), rl_max(weights.y, 0), rl_max(weights.z, 0));
    weights = rl_scale(1 / (weights.x + weights.y + weights.z), weights);
    return (rl_foot){{best->corner[0], best->corner[1], best->corner[2]},
                     {(float)weights.x, (float)weights.y, (float)weights.z}};
}
