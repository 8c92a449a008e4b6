#include "bodies/film_layout.h"

#include "bodies/film_cells.h"
#include "bodies/film_flow.h"
#include "bodies/gaps.h"

void rl_films_forget(const rl_films *films) {
    for (size_t slot = 0; slot < RL_FILM_COMPONENTS * films->state.stride; slot++)
        rl_field_put(&films->state, slot, RL_NO_FILM);
}

rl_status rl_films_create(rl_bodies *b, const rl_geometry *geometry) {
    const rl_lattice *lattice = b->plasma->lattice;
    RL_TRY(rl_field_create(lattice, RL_FILM_COMPONENTS, b->plasma->options.precision,
                           &b->films.state));
    RL_TRY(rl_field_create(lattice, RL_GAP_COMPONENTS, RL_SINGLE, &b->films.gaps));
    RL_TRY(RL_NEW(b->films.patches, lattice->chunks.count));
    rl_films_forget(&b->films);
    return rl_gaps_survey(b, geometry);
}

void rl_films_free(rl_bodies *b) {
    for (size_t c = 0; b->films.patches && c < b->plasma->lattice->chunks.count; c++) {
        free(b->films.patches[c].sites.items);
        free(b->films.patches[c].cells.items);
        free(b->films.patches[c].shore.items);
        free(b->films.patches[c].idle.items);
        free(b->films.patches[c].shore_links.items);
    }
    free(b->films.patches);
    rl_field_free(&b->films.state);
    rl_field_free(&b->films.gaps);
}

static void find_gaps(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (const rl_film_site *site = patch->sites.items;
         site < patch->sites.items + patch->sites.count; site++) {
        const rl_slab gap = rl_gap_at(b, site);
        rl_film_store_gap(&b->films,
                          rl_run_start(&b->plasma->lattice->runs.items[site->run]) + site->offset,
                          &gap);
    }
}

static void find_mouths(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (const rl_film_site *site = patch->sites.items;
         site < patch->sites.items + patch->sites.count; site++)
        rl_film_find_mouth(b, &b->plasma->lattice->runs.items[site->run], site->offset);
}

static rl_status list_wall_links(const rl_bodies *b, const rl_film_site *site,
                                 rl_tight_links *links) {
    const rl_lattice *lattice = b->plasma->lattice;
    const rl_run *run = &lattice->runs.items[site->run];
    for (int s = run->first_strip; s < run->first_strip + run->strips; s++) {
        const rl_strip strip = lattice->strips.items[s];
        const int along = site->offset - strip.offset;
        if (along >= 0 && along < strip.count)
            RL_TRY(RL_APPEND(*links, (rl_tight_link){site->run, site->offset, strip.direction,
                                                     b->plasma->walls.link_of_strip[s] + along}));
    }
    return RL_OK;
}

/* What was fluid brings its state with it. */
static void take_from_plasma(const rl_bodies *b, const rl_run *run, const rl_film_node *at) {
    if (rl_film_has(rl_film_value(&b->films, RL_FILM_DENSITY, at->node)) ||
        ((const float *)b->before.data)[at->node] < 0)
        return;
    const rl_node_moments moments = rl_plasma_moments_at(b->plasma, run, at->offset);
    rl_film_set(&b->films, RL_FILM_DENSITY, at->node, moments.density);
    rl_film_set(&b->films, RL_FILM_RISE, at->node, 0);
    for (int k = 0; k < 3; k++)
        rl_film_set(&b->films, RL_FILM_VELOCITY + k, at->node, moments.velocity.at[k]);
}

static rl_status list_site(const rl_bodies *b, const rl_film_site *site, rl_film_patch *patch) {
    const rl_run *run = &b->plasma->lattice->runs.items[site->run];
    const rl_node node = rl_run_start(run) + site->offset;
    const bool held = rl_films_hold(&b->films, node), covered = rl_bodies_cover(b, node);
    if (held || covered)
        RL_TRY(list_wall_links(b, site, &patch->idle));
    uint32_t links = 0, bare_links = 0;
    for (int q = 1; q < RL_Q && !held && !covered; q++) {
        const rl_node next = rl_run_neighbour(run, q) + site->offset;
        if (rl_films_hold(&b->films, next) &&
            !rl_lattice_is_cut(b->plasma->lattice, run, site->offset, q)) {
            links |= 1U << q;
            bare_links |= (uint32_t)!rl_bodies_cover(b, next) << q;
        }
    }
    if (!held && !links) {
        if (rl_film_has(rl_film_value(&b->films, RL_FILM_DENSITY, node)))
            for (int k = 0; k < RL_FILM_COMPONENTS; k++)
                rl_film_set(&b->films, k, node, RL_NO_FILM);
        return RL_OK;
    }
    rl_film_cell cell = {.at = {.node = node, .run = site->run, .offset = site->offset},
                         .gap = rl_film_gap(&b->films, node)};
    rl_film_cut_cell(b, run, &cell);
    take_from_plasma(b, run, &cell.at);
    if (!held)
        RL_TRY(list_wall_links(b, site, &patch->shore_links));
    return held ? RL_APPEND(patch->cells, cell)
                : RL_APPEND(
                      patch->shore,
                      (rl_shore_node){.at = cell.at, .links = links, .bare_links = bare_links});
}

static void list_nodes(const rl_bodies *b, size_t chunk) {
    rl_film_patch *patch = &b->films.patches[chunk];
    patch->cells.count = patch->shore.count = patch->idle.count = patch->shore_links.count = 0;
    for (size_t s = 0; s < patch->sites.count && !b->patches[chunk].failed; s++)
        b->patches[chunk].failed = list_site(b, &patch->sites.items[s], patch) != RL_OK;
}

static double mean_around(const rl_bodies *b, const rl_film_node *at, int component) {
    const rl_run *run = &b->plasma->lattice->runs.items[at->run];
    double sum = 0, weight = 0;
    for (int q = 1; q < RL_Q; q++) {
        const rl_node next = rl_run_neighbour(run, q) + at->offset;
        const double value = rl_film_value(&b->films, component, next);
        if (rl_film_has(value) && !rl_lattice_is_cut(b->plasma->lattice, run, at->offset, q)) {
            sum += rl_weight(q) * value;
            weight += rl_weight(q);
        }
    }
    return weight > 0 ? sum / weight : 0;
}

/* What has no value yet takes that of its neighbours. */
static void complete_node(const rl_bodies *b, rl_film_node *at, bool is_shore) {
    for (int c = 0; c < RL_FILM_COMPONENTS; c++) {
        const double value = rl_film_value(&b->films, c, at->node);
        if (!is_shore && c >= RL_FILM_VELOCITY && at->aperture[c - RL_FILM_VELOCITY][0] == 0)
            at->next[c] = RL_NO_FILM;
        else
            at->next[c] = rl_film_has(value) ? value : mean_around(b, at, c);
    }
}

static void complete_state(const rl_bodies *b, size_t chunk) {
    const rl_film_patch *patch = &b->films.patches[chunk];
    for (size_t n = 0; n < patch->cells.count; n++)
        complete_node(b, &patch->cells.items[n].at, false);
    for (size_t n = 0; n < patch->shore.count; n++)
        complete_node(b, &patch->shore.items[n].at, true);
}

void rl_films_place(const rl_bodies *b) {
    rl_films_each_patch(b, find_gaps);
    rl_halo_refresh(&b->halo, &b->films.gaps);
    rl_films_each_patch(b, find_mouths);
    rl_halo_refresh(&b->halo, &b->films.gaps);
    rl_films_each_patch(b, list_nodes);
    rl_halo_refresh(&b->halo, &b->films.state);
    rl_films_each_patch(b, complete_state);
    rl_films_advance_state(b);
}
