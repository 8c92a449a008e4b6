#include "bodies/film_cells.h"

#include "bodies/gaps.h"

/* A cell's open faces over its capacity, without friction. At 4.5, sound would only just be stable.
 * A sliver of a cell has the second for its capacity, times the gap's width. */
static const double FACES_A_VOLUME = 3.8, LEAST_CAPACITY = 0.03;

/* A face that is less open is closed. A plane slab may cut its own curved wall by the second share.
 */
static const double LEAST_APERTURE = 1e-4, GRAZING = 0.05;

/* In nodes from a gap: fluid that is farther lies beyond the body. */
static const double BEYOND_BODY = 1.25;

/* The cosine above which two normals are alike. */
static const double ALIKE = 0.5;

void rl_film_store_gap(const rl_films *films, rl_node node, const rl_slab *gap) {
    const double values[RL_GAP_COMPONENTS] = {gap->is_mouth ? -gap->width : gap->width,
                                              gap->height,
                                              (gap->sides[0] - RL_VESSEL) * RL_MOST_BODIES +
                                                  gap->sides[1],
                                              gap->normal.x,
                                              gap->normal.y,
                                              gap->normal.z};
    for (int k = 0; k < (gap->width > 0 ? RL_GAP_COMPONENTS : 1); k++)
        rl_field_put(&films->gaps, rl_field_slot(&films->gaps, k, node), values[k]);
}

rl_slab rl_film_gap(const rl_films *films, rl_node node) {
    if (!rl_films_hold(films, node))
        return (rl_slab){0};
    const rl_field *gaps = &films->gaps, normal = rl_field_component(gaps, RL_GAP_NORMAL);
    const int sides = (int)rl_field_get(gaps, RL_GAP_SIDES, node);
    const double width = rl_field_get(gaps, RL_GAP_WIDTH, node);
    return (rl_slab){fabs(width),
                     rl_field_get(gaps, RL_GAP_HEIGHT, node),
                     rl_field_vector(&normal, node),
                     {sides / RL_MOST_BODIES + RL_VESSEL, sides % RL_MOST_BODIES},
                     width < 0};
}

/* The shares of a face that lie in each side of a gap, and the gap as the face's middle sees it. */
typedef struct {
    double solid[2], aperture;
    rl_slab gap;
} section;

static section section_through(rl_slab gap, int q) {
    const double level = rl_slab_level(&gap), under = rl_face_share_under(gap.normal, q, -level),
                 over = 1 - rl_face_share_under(gap.normal, q, gap.width - level);
    return (section){{under, over}, 1 - under - over, gap};
}

static rl_slab moved_along(rl_slab gap, int q, double distance) {
    gap.height += distance * rl_dot(gap.normal, rl_direction(q));
    return gap;
}

void rl_film_find_mouth(const rl_bodies *b, const rl_run *run, int offset) {
    const rl_node node = rl_run_start(run) + offset;
    if (!rl_bodies_cover(b, node) || rl_films_hold(&b->films, node))
        return;
    double widest = LEAST_APERTURE;
    rl_slab mouth = {0};
    for (int q = 1; q <= RL_FACES; q++) {
        const rl_node next = rl_run_neighbour(run, q) + offset;
        if (rl_field_get(&b->films.gaps, RL_GAP_WIDTH, next) <= 0 ||
            rl_lattice_is_cut(b->plasma->lattice, run, offset, q))
            continue;
        const rl_slab gap = rl_film_gap(&b->films, next);
        const double aperture = section_through(moved_along(gap, q, -0.5), q).aperture;
        if (aperture > widest) {
            widest = aperture;
            mouth = moved_along(gap, q, -1);
            mouth.is_mouth = true;
        }
    }
    if (mouth.is_mouth)
        rl_film_store_gap(&b->films, node, &mouth);
}

/* A mouth's way out is as open as a node. */
static section wide_open(rl_slab gap) {
    gap.width = rl_max(gap.width, 1);
    return (section){.aperture = 1, .gap = gap};
}

/* Between a film's node and one that is not. */
static section shore_section(const rl_bodies *b, const rl_slab *gap, int q, rl_node other) {
    section s = gap->is_mouth ? wide_open(*gap) : section_through(moved_along(*gap, q, 0.5), q);
    if (rl_bodies_cover(b, other) ||
        fabs(moved_along(*gap, q, 1).height - gap->width / 2) > gap->width / 2 + BEYOND_BODY)
        s.aperture = 0;
    return s;
}

/* Mouths are joined only across the gap, or they would make a channel along its edge. */
static section mouth_section(const rl_slab *own, const rl_slab *other, int q) {
    const rl_vec3 normal = rl_add(own->normal, other->normal);
    if (rl_dot(own->normal, other->normal) < ALIKE)
        return (section){0};
    if (!own->is_mouth || !other->is_mouth)
        return section_through(
            own->is_mouth ? moved_along(*other, q, -0.5) : moved_along(*own, q, 0.5), q);
    const double steepest = rl_max(fabs(normal.x), rl_max(fabs(normal.y), fabs(normal.z)));
    return fabs(normal.at[(q - 1) / 2]) == steepest ? wide_open(*own) : (section){0};
}

/* Both nodes find the same aperture. Two gaps that meet at an angle are joined, and the two on
 * either side of a thin body are not. */
static section section_between(const rl_bodies *b, const rl_slab *own, rl_node node, int q,
                               rl_node next) {
    const rl_slab other = rl_film_gap(&b->films, next);
    if (other.width == 0)
        return own->width > 0 ? shore_section(b, own, q, next) : (section){0};
    if (own->width == 0)
        return shore_section(b, &other, rl_opposite(q), node);
    const double cosine = rl_dot(own->normal, other.normal);
    section s = section_through(moved_along(*own, q, 0.5), q);
    if (own->is_mouth || other.is_mouth) {
        const section open = mouth_section(own, &other, q);
        return (section){{s.solid[0], s.solid[1]}, open.aperture, open.gap};
    }
    if (cosine > ALIKE && own->sides[0] == other.sides[0] && own->sides[1] == other.sides[1])
        return section_through((rl_slab){(own->width + other.width) / 2,
                                         (own->height + other.height) / 2,
                                         rl_unit(rl_add(own->normal, other.normal)),
                                         {own->sides[0], own->sides[1]},
                                         false},
                               q);
    const section theirs = section_through(moved_along(other, q, -0.5), q);
    s.aperture = cosine < -ALIKE ? 0 : rl_min(s.aperture, theirs.aperture);
    return s;
}

/* The velocity of a side at a point, for a pace of 1. */
static rl_vec3 side_mode(const rl_bodies *b, int side, rl_vec3 point) {
    return side == RL_VESSEL ? rl_vec(0, 0, 0) : rl_motion_mode(&b->set->each[side].motion, point);
}

/* Only half of the way to a mouth or the shore is film. */
static rl_film_face face_of(const rl_bodies *b, const rl_slab *gap, rl_vec3 middle, int axis,
                            bool at_end) {
    rl_film_face face = {.friction = (float)((at_end ? 6 : 12) / rl_square(gap->width)),
                         .width = (float)gap->width};
    for (int side = 0; side < 2; side++) {
        face.sides[side] = (int8_t)gap->sides[side];
        face.mode[side] =
            (float)side_mode(b, gap->sides[side], rl_slab_point(gap, side, middle)).at[axis];
    }
    return face;
}

/* Moving the slab off a curved wall tilts it, by as much on both sides. That is taken out. */
static void set_sides(const rl_bodies *b, rl_vec3 point, rl_film_cell *cell) {
    const rl_slab *gap = &cell->gap;
    if (gap->is_mouth)
        cell->area[0] = cell->area[1] = rl_vec(0, 0, 0);
    if (gap->sides[0] == RL_VESSEL)
        cell->area[1] = rl_add(cell->area[1], rl_across(cell->area[0], gap->normal));
    for (int side = 0; side < 2; side++) {
        cell->mode[side] = side_mode(b, gap->sides[side], rl_slab_point(gap, side, point));
        cell->middle_mode[side] = side_mode(b, gap->sides[side], rl_slab_point(gap, 0.5, point));
        cell->swept[side] = rl_dot(cell->area[side], side_mode(b, gap->sides[side], point));
    }
}

/* A wall along a slit takes as much from its flow as 0.315 widths from its breadth would. */
static void add_side_wall(rl_film_cell *cell) {
    for (int k = 0; k < 3; k++)
        cell->at.faces[k].friction /= (float)rl_max(1 - 0.315 * cell->gap.width, 0.05);
}

/* Blood is incompressible, so the capacity is as small as is stable. Friction lets it be smaller.
 */
void rl_film_cut_cell(const rl_bodies *b, const rl_run *run, rl_film_cell *cell) {
    rl_film_node *at = &cell->at;
    const rl_vec3 point = rl_run_point(run, at->offset);
    const double viscosity = rl_viscosity_of_tau(b->plasma->options.tau);
    bool beside_wall = false;
    cell->capacity = LEAST_CAPACITY * cell->gap.width;
    for (int q = 1; q <= RL_FACES; q++) {
        const rl_node next = rl_run_neighbour(run, q) + at->offset;
        section s = {0};
        if (!rl_lattice_is_cut(b->plasma->lattice, run, at->offset, q))
            s = section_between(b, &cell->gap, at->node, q, next);
        else if (cell->gap.width > 0) {
            s = section_through(moved_along(cell->gap, q, 0.5), q);
            beside_wall = beside_wall || s.aperture > GRAZING;
            s.aperture = 0;
        }
        for (int side = 0; side < 2; side++)
            cell->area[side] = rl_add_scaled(cell->area[side], s.solid[side], rl_direction(q));
        if (s.aperture < LEAST_APERTURE)
            continue;
        const bool at_end = rl_min(rl_field_get(&b->films.gaps, RL_GAP_WIDTH, at->node),
                                   rl_field_get(&b->films.gaps, RL_GAP_WIDTH, next)) <= 0;
        const rl_film_face face =
            face_of(b, &s.gap, rl_add_scaled(point, 0.5, rl_direction(q)), (q - 1) / 2, at_end);
        at->aperture[(q - 1) / 2][(q - 1) % 2] = (float)s.aperture;
        cell->capacity += s.aperture / (FACES_A_VOLUME * (1 + face.friction * viscosity / 2.4));
        if (q % 2)
            at->faces[q / 2] = face;
    }
    if (beside_wall)
        add_side_wall(cell);
    if (cell->gap.width > 0)
        set_sides(b, point, cell);
}
