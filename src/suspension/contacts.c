#include "suspension/contacts.h"

#include "cells/adhesion.h"
#include "cells/wall_contacts.h"

/* Of the candidates that are sifted together, and of the images of one cell. */
enum { MOST = 64, IMAGES = 8 };

/* Crowding weighs a neighbour at d by 1 - d^2 / L^2. This is one over the mean of that weight in
 * the ball of radius L, so that an even suspension's crowding is its hematocrit. */
static const double PER_MEAN_WEIGHT = 2.5;

typedef struct {
    rl_contact_rules rules;
    rl_wall_view view;
    rl_touch touch;
} tally;

static void add_wrench(tally *t, double share, const rl_wrench *wrench, rl_vec3 lever) {
    t->touch.wrench.force = rl_add_scaled(t->touch.wrench.force, share, wrench->force);
    t->touch.wrench.torque = rl_add_scaled(t->touch.wrench.torque, share, wrench->torque);
    rl_add_outer(&t->touch.dipole, rl_scale(share, wrench->force), lever);
}

static void add_contact(tally *t, const rl_contact *contact, double share, rl_vec3 lever) {
    const double push = share * t->rules.law(t->rules.parameters, contact);
    add_wrench(t, push, &contact->gradient, lever);
    rl_add_outer(&t->touch.squeeze, rl_scale(push, contact->normal), contact->lever);
    t->touch.deepest_overlap = rl_max(-contact->gap, t->touch.deepest_overlap);
}

/* In a period shorter than two cutoffs a cell can touch two images of another along that axis. */
static int short_periods(const rl_cell_store *store) {
    const rl_grid *grid = &store->lattice->grid;
    int axes = 0;
    for (int k = 0; k < 3; k++)
        axes |= (grid->periodic[k] && grid->size[k] < 2 * store->cutoff) << k;
    return axes;
}

typedef struct {
    rl_vec3 separation;
    int cell;
} candidate;

static void add_adhesion(const rl_cell_store *store, size_t cell, const candidate *other,
                         const rl_contact *contact, tally *t) {
    const double energy =
        rl_min(t->rules.kinds[store->cells.items[cell].pose.kind].adhesion,
               t->rules.kinds[store->cells.items[other->cell].pose.kind].adhesion);
    const rl_ellipsoid *a = &store->bodies.items[cell], *b = &store->bodies.items[other->cell];
    if (energy == 0)
        return;
    const rl_wrench pull =
        rl_adhesion_wrench(energy, t->rules.adhesion_range, a, b, other->separation, contact);
    add_wrench(t, 1, &pull, rl_scale(-0.5, other->separation));
    if (t->touch.bonds < RL_MOST_BONDS &&
        rl_adhesion_is_bond(t->rules.adhesion_range, a, b, other->separation, contact))
        t->touch.bonded[t->touch.bonds++] = other->cell;
}

/* Returns how many are left. Both of a pair judge by the same line, so their forces still cancel.
 */
static int drop_hidden(const rl_wall_view *view, candidate *near, int count) {
    rl_vec3 offsets[MOST + IMAGES] = {0};
    bool hidden[MOST + IMAGES];
    for (int n = 0; n < count; n++)
        offsets[n] = rl_scale(-1, near[n].separation);
    rl_wall_view_hide(view, offsets, count, hidden);
    int kept = 0;
    for (int n = 0; n < count; n++)
        if (!hidden[n])
            near[kept++] = near[n];
    return kept;
}

/* Most are too far, and which ones is hard to foretell, so they are sifted without branches. */
static void touch_candidates(const rl_cell_store *store, size_t cell, candidate *near, int count,
                             tally *t) {
    const rl_hull *own = &store->hulls.items[cell];
    const float reach = (float)t->rules.adhesion_range;
    const double per_reach = 1 / rl_square(2 * own->longest);
    if (t->view.thin > 0)
        count = drop_hidden(&t->view, near, count);
    int kept = 0;
    for (int n = 0; n < count; n++) {
        const rl_hull *other = &store->hulls.items[near[n].cell];
        const float range = (float)RL_GAY_BERNE_RANGE * 2 *
                            (own->thinnest > other->thinnest ? own->thinnest : other->thinnest);
        t->touch.crowding +=
            other->bulk * rl_max(1 - rl_dot(near[n].separation, near[n].separation) * per_reach, 0);
        near[kept] = near[n];
        kept += rl_hulls_are_near(own, other, near[n].separation, range > reach ? range : reach);
    }
    for (int n = 0; n < kept; n++) {
        rl_contact contact;
        if (!rl_contact_pair(&store->bodies.items[cell], &store->bodies.items[near[n].cell],
                             near[n].separation, t->rules.adhesion_range, &contact))
            continue;
        add_contact(t, &contact, 1, rl_scale(-0.5, near[n].separation));
        if (contact.gap < reach && reach > 0)
            add_adhesion(store, cell, &near[n], &contact, t);
    }
}

static void touch_cells(const rl_cell_store *store, size_t cell, tally *t) {
    const rl_grid *grid = &store->lattice->grid;
    const int *partners = store->neighbours.partners.items + cell * store->neighbours.room;
    const int axes = short_periods(store);
    candidate near[MOST + IMAGES];
    int count = 0;
    for (int n = 0; n < store->neighbours.counts.items[cell]; n++) {
        const rl_vec3 nearest = rl_grid_separation(grid, store->hulls.items[cell].position,
                                                   store->hulls.items[partners[n]].position);
        near[count] = (candidate){.separation = nearest, .cell = partners[n]};
        count += rl_dot(nearest, nearest) < rl_square(store->cutoff);
        for (int image = 1; image <= axes; image++) {
            rl_vec3 apart = nearest;
            for (int k = 0; k < 3; k++)
                apart.at[k] -= image >> k & 1 ? copysign(grid->size[k], apart.at[k]) : 0;
            near[count] = (candidate){.separation = apart, .cell = partners[n]};
            count += rl_dot(apart, apart) < rl_square(store->cutoff);
        }
        if (count >= MOST) {
            touch_candidates(store, cell, near, count, t);
            count = 0;
        }
    }
    touch_candidates(store, cell, near, count, t);
}

static inline void touch_wall(const rl_ellipsoid *cell, const rl_wall_touch *wall, tally *t) {
    for (int n = 0; n < wall->count; n++)
        add_contact(t, &wall->contacts[n], wall->share,
                    rl_ellipsoid_extreme(cell, rl_scale(-1, wall->contacts[n].gradient.force)));
}

static void touch_bodies(const rl_body_walls *bodies, const rl_ellipsoid *cell, tally *t) {
    for (int b = 0; b < bodies->set->count; b++) {
        const rl_wrench before = t->touch.wrench;
        rl_wall_touch found;
        rl_body_contacts_find(bodies, b, t->view.eye, cell, &found);
        touch_wall(cell, &found, t);
        if (t->rules.from_bodies)
            t->rules.from_bodies[b] = (rl_wrench){rl_sub(t->touch.wrench.force, before.force),
                                                  rl_sub(t->touch.wrench.torque, before.torque)};
        if (found.clearance < t->touch.clearance &&
            (rl_norm(found.away) > 0 || found.clearance <= 0)) {
            t->touch.clearance = found.clearance;
            t->touch.away = found.away;
            t->touch.wall_speed =
                rl_dot(found.away, rl_body_walls_velocity(bodies, b, t->view.eye));
            t->touch.near_thin_wall = false;
        }
    }
}

rl_touch rl_contacts_sum(const rl_cell_store *store, rl_wall_map *wall, size_t cell,
                         const rl_contact_rules *rules) {
    tally t = {.rules = *rules,
               .view = rl_thin_walls_view(rl_wall_map_thin_walls(wall),
                                          store->cells.items[cell].pose.position)};
    touch_cells(store, cell, &t);
    t.touch.crowding *= PER_MEAN_WEIGHT / rl_cube(2 * store->hulls.items[cell].longest);
    rl_wall_touch at_wall;
    rl_wall_contacts_find(wall, &t.view, &store->bodies.items[cell], &at_wall);
    touch_wall(&store->bodies.items[cell], &at_wall, &t);
    t.touch.clearance = at_wall.clearance;
    t.touch.away = at_wall.away;
    t.touch.near_thin_wall = at_wall.exact;
    if (rl_wall_map_bodies(wall))
        touch_bodies(rl_wall_map_bodies(wall), &store->bodies.items[cell], &t);
    return t.touch;
}
