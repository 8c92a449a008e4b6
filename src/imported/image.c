#include "imported/image.h"

#include "imported/quadratic.h"

enum { REACH = 2, WINDOW = 2 * REACH + 1, HALVINGS = 24 };

/* Of the greatest speed: less is the noise of a solid's values. */
static const double AT_REST = 1e-9;

/* A corner stops this far short of the nearest fluid, as a share of the way. */
static const double CLEARANCE = 0.02;

/* Fluid that ends with so much of its speed, and heads out of itself at more than this cosine, is
 * cut off at an opening. */
static const double KEPT_SPEED = 0.5, HEAD_ON = 0.5;

/* In voxels: how far a flat surface is from a point, for each share by which the fluid around that
 * falls short of half. */
static const double DEPTH_BY_SHARE = 2.7;

/* Values of cells stand at their centres, and have a layer around them that is no fluid. */
typedef struct {
    const rl_image *image;
    int size[3], margin;
    double least_speed;
    int *number; /* in the mesh, plus one, of each node with the margin */
} grid;

rl_status rl_image_count(const rl_image *image, size_t *count) {
    double values = 1;
    for (int k = 0; k < 3; k++) {
        const double first = image->extent[2 * (size_t)k],
                     along = image->extent[2 * (size_t)k + 1] - first;
        if (!(along >= 1) || along != floor(along) || !(fabs(first) < RL_MOST_MESH_ITEMS))
            return RL_ERROR(
                RL_BAD_INPUT,
                "its extent along %c is from %g to %g: give an image of three dimensions", 'x' + k,
                first, first + along);
        values *= along + !image->at_cells;
    }
    rl_mat3 cofactors;
    const double voxel = image->spacing.x * image->spacing.y * image->spacing.z *
                         rl_cofactors(&image->direction, &cofactors);
    if (!(fabs(voxel) > 0) ||
        !(rl_norm(image->spacing) * rl_mat3_norm(&image->direction) + rl_norm(image->origin) <
          RL_LARGEST_FIELD_VALUE))
        return RL_ERROR(RL_BAD_INPUT,
                        "its origin, spacing or direction gives no voxel: export the file again");
    RL_TRY(rl_field_check_size(3 * values));
    *count = (size_t)values;
    return RL_OK;
}

static bool velocity_at(const grid *g, const int node[3], rl_vec3 *velocity) {
    size_t index = 0;
    for (int k = 3; k-- > 0;) {
        if (node[k] < 0 || node[k] >= g->size[k])
            return false;
        index = index * (size_t)g->size[k] + (size_t)node[k];
    }
    *velocity = rl_values_vector(g->image->velocity, index);
    return rl_dot(*velocity, *velocity) > rl_square(g->least_speed) &&
           (g->image->mask.count == 0 || g->image->mask.items[index] != 0);
}

/* From voxels to the file's lengths. */
static rl_vec3 stretched(const rl_image *image, rl_vec3 v) {
    return rl_apply(&image->direction,
                    rl_vec(v.x * image->spacing.x, v.y * image->spacing.y, v.z * image->spacing.z));
}

/* What lies around a node that is no fluid, in voxels from it. */
typedef struct {
    rl_field_sample samples[WINDOW * WINDOW * WINDOW];
    int count;
    rl_vec3 inward, nearest_velocity;
    double share; /* of fluid, by a bell of one voxel's width */
} surroundings;

static bool has_fluid_level_with(const surroundings *s, int axis) {
    for (int n = 0; n < s->count; n++)
        if (s->samples[n].place.at[axis] == 0)
            return true;
    return false;
}

/* Beyond the box of an image of points, the vessel is taken to go straight on. A node on a face
 * that cuts the fluid stays on that face. */
static void look_around(const grid *g, const int node[3], surroundings *s) {
    double total = 0, nearest = HUGE_VAL;
    rl_vec3 pull = {{0}};
    s->count = 0;
    s->share = 0;
    s->nearest_velocity = pull;
    for (int n = 0; n < WINDOW * WINDOW * WINDOW; n++) {
        const int step[3] = {n % WINDOW - REACH, n / WINDOW % WINDOW - REACH,
                             n / (WINDOW * WINDOW) - REACH};
        const rl_vec3 offset = rl_vec(step[0], step[1], step[2]);
        const double squared = rl_dot(offset, offset), weight = exp(-squared / 2);
        int at[3];
        bool in_box = true;
        for (int k = 0; k < 3; k++) {
            at[k] = g->margin ? node[k] + step[k]
                              : rl_imin(rl_imax(node[k] + step[k], 0), g->size[k] - 1);
            in_box = in_box && at[k] == node[k] + step[k];
        }
        rl_vec3 velocity;
        total += weight;
        if (!velocity_at(g, at, &velocity))
            continue;
        s->share += weight;
        pull = rl_add_scaled(pull, weight, offset);
        if (!in_box)
            continue;
        s->samples[s->count++] = (rl_field_sample){offset, velocity};
        s->nearest_velocity = squared < nearest ? velocity : s->nearest_velocity;
        nearest = rl_min(squared, nearest);
    }
    for (int k = 0; k < 3 && !g->margin; k++)
        if ((node[k] == 0 || node[k] == g->size[k] - 1) && has_fluid_level_with(s, k))
            pull.at[k] = 0;
    s->inward = rl_norm(pull) > s->share / 4 ? rl_unit(pull) : rl_vec(0, 0, 0);
    s->share /= total;
}

/* The way that a node may go inwards before it is level with fluid. */
static double room_of(const surroundings *s) {
    double room = HUGE_VAL;
    for (int n = 0; n < s->count; n++) {
        const rl_vec3 place = s->samples[n].place;
        const double along = rl_dot(place, s->inward);
        if (along > 0 && rl_dot(place, place) - along * along < 0.5)
            room = rl_min(along, room);
    }
    return (1 - CLEARANCE) * rl_min(room, sqrt(3));
}

/* Where a node that is no fluid belongs, from itself, and the velocity there. */
static rl_field_sample settle(const grid *g, const int node[3]) {
    surroundings s;
    rl_quadratic flow;
    look_around(g, node, &s);
    if (rl_norm(s.inward) == 0)
        return (rl_field_sample){0};
    rl_quadratic_fit(s.samples, s.count, s.inward, &flow);
    double low = 0, high = room_of(&s);
    const rl_vec3 inner = rl_quadratic_value(&flow, rl_scale(high + 0.5, s.inward)),
                  along = rl_unit(inner);
    const double speed_here = rl_dot(rl_quadratic_value(&flow, rl_vec(0, 0, 0)), along);
    if (speed_here > KEPT_SPEED * rl_norm(s.nearest_velocity) &&
        fabs(rl_dot(along, rl_unit(stretched(g->image, s.inward)))) > HEAD_ON) {
        const rl_vec3 place =
            rl_scale(rl_clamp(DEPTH_BY_SHARE * (0.5 - s.share), 0, high), s.inward);
        return (rl_field_sample){place, rl_quadratic_value(&flow, place)};
    }
    for (int n = 0; n < HALVINGS; n++) {
        const double middle = (low + high) / 2;
        *(rl_dot(rl_quadratic_value(&flow, rl_scale(middle, s.inward)), along) < 0 ? &low : &high) =
            middle;
    }
    return (rl_field_sample){.place = rl_scale(low, s.inward)};
}

static rl_status add_corner(const grid *g, const int node[3], rl_volume_mesh *mesh) {
    size_t index = 0;
    for (int k = 3; k-- > 0;)
        index = index * (size_t)(g->size[k] + 2 * g->margin) + (size_t)(node[k] + g->margin);
    if (!g->number[index]) {
        rl_field_sample here = {0};
        if (!velocity_at(g, node, &here.value))
            here = settle(g, node);
        for (int k = 0; k < 3; k++)
            here.place.at[k] += g->image->extent[2 * (size_t)k] + node[k] + 0.5 * g->margin;
        RL_TRY(RL_APPEND(mesh->points, rl_add(g->image->origin, stretched(g->image, here.place))));
        RL_TRY(RL_APPEND(mesh->velocity, here.value));
        g->number[index] = (int)mesh->points.count;
    }
    return RL_APPEND(mesh->corners, g->number[index] - 1);
}

static rl_status add_voxel(const grid *g, int x, int y, int z, rl_volume_mesh *mesh) {
    int corners[8][3];
    bool touches_fluid = false;
    for (int c = 0; c < 8; c++) {
        rl_vec3 velocity;
        corners[c][0] = x + c % 2;
        corners[c][1] = y + c / 2 % 2;
        corners[c][2] = z + c / 4;
        touches_fluid = touches_fluid || velocity_at(g, corners[c], &velocity);
    }
    if (!touches_fluid)
        return RL_OK;
    RL_TRY(RL_APPEND(mesh->cells, (rl_volume_cell){mesh->corners.count, 8, RL_VOXEL}));
    for (int c = 0; c < 8; c++)
        RL_TRY(add_corner(g, corners[c], mesh));
    return RL_OK;
}

static rl_status find_least_speed(const rl_image *image, double *least) {
    double greatest = 0;
    for (size_t n = 0; n < image->velocity.count / 3; n++)
        if (image->mask.count == 0 || image->mask.items[n] != 0)
            greatest = rl_max(rl_norm(rl_values_vector(image->velocity, n)), greatest);
    *least = AT_REST * greatest;
    if (greatest > RL_LARGEST_FIELD_VALUE)
        return RL_ERROR(
            RL_BAD_INPUT,
            "it has a speed of %g: if that marks the solid, set it to zero or NaN there", greatest);
    return greatest > 0
               ? RL_OK
               : RL_ERROR(RL_BAD_INPUT, "its velocity is zero everywhere: check "
                                        "flow.velocity_array, and the time that was exported");
}

rl_status rl_image_to_mesh(const rl_image *image, rl_volume_mesh *mesh) {
    grid g = {.image = image, .margin = image->at_cells};
    double nodes = 1;
    for (int k = 0; k < 3; k++) {
        g.size[k] = (int)(image->extent[2 * (size_t)k + 1] - image->extent[2 * (size_t)k]) +
                    !image->at_cells;
        nodes *= g.size[k] + 2 * g.margin;
    }
    RL_TRY(find_least_speed(image, &g.least_speed));
    RL_SCOPED int *number = NULL;
    RL_TRY(RL_NEW(number, nodes));
    g.number = number;
    mesh->at_cells = false;
    for (int z = -g.margin; z < g.size[2] + g.margin - 1; z++)
        for (int y = -g.margin; y < g.size[1] + g.margin - 1; y++)
            for (int x = -g.margin; x < g.size[0] + g.margin - 1; x++)
                RL_TRY(add_voxel(&g, x, y, z, mesh));
    return RL_OK;
}
