#include "geometry/solids/nesting.h"

enum { SAMPLES = 400, SAMPLES_OF_A_SPECK = 30 };

/* Shares of a shell's area that lie in the vessel. A branch is sunk to the vessel's axis or less,
 * while a pillar or a stent passes the wall only by enough to be sure of meeting it. */
static const double WHOLLY = 0.995, MOSTLY = 0.75, MORE_THAN_A_BRANCH = 0.4;

/* Against its host's radius: a solid in the stream is thinner, and a ball that fills a joint is
 * not. */
static const double SLENDER = 0.5;

/* A shell with this share of its parent's volume is a second copy of it. */
static const double SAME_VOLUME = 0.99;

/* A sample is taken this many grains within its shell, so that a flush face counts as inside; and
 * this share of the radius outside, to look for room. */
static const double WITHIN = 4, ROOM = 0.05;

static bool is_in_vessel(const rl_shells *shells, const rl_windings *at, int shell) {
    for (size_t m = 0; m < at->met.count; m++) {
        const int other = at->met.items[m];
        if (other < shell && at->winding[other] > 0 && shells->each.items[other].level == 0)
            return true;
    }
    return false;
}

static rl_status sample_nesting(const rl_shells *shells, int shell, rl_windings *at,
                                rl_nesting *nesting) {
    const rl_shell *own = &shells->each.items[shell];
    int count = rl_shell_is_speck(shells, own) ? SAMPLES_OF_A_SPECK : SAMPLES;
    if (!own->touches)
        count = 1;
    RL_SCOPED rl_shell_point *samples = NULL;
    RL_SCOPED int *held = NULL;
    RL_TRY(rl_shell_sample(shells, own, count, &samples));
    RL_TRY(RL_NEW(held, shell));
    for (const rl_shell_point *s = samples; s < samples + count; s++) {
        RL_TRY(rl_windings_at(shells, shells->tree,
                              rl_add_scaled(s->point, -WITHIN * shells->grain, s->normal), -1, at));
        for (size_t m = 0; m < at->met.count; m++) {
            const int other = at->met.items[m];
            if (other >= shell || at->winding[other] <= 0)
                continue;
            const double share = (double)++held[other] / count;
            if (share >= WHOLLY)
                nesting->parent = rl_imax(nesting->parent, other);
            if (share > nesting->in_host || (share == nesting->in_host && other > nesting->host)) {
                nesting->in_host = share;
                nesting->host = other;
            }
        }
        if (!is_in_vessel(shells, at, shell))
            continue;
        nesting->in_vessel += 1.0 / count;
        RL_TRY(rl_windings_at(shells, shells->tree,
                              rl_add_scaled(s->point, ROOM * rl_shell_radius(own), s->normal), -1,
                              at));
        nesting->clear += is_in_vessel(shells, at, shell) ? 1.0 / count : 0;
    }
    return RL_OK;
}

rl_status rl_shell_nesting(const rl_shells *shells, int shell, rl_nesting *nesting) {
    *nesting = (rl_nesting){.parent = RL_NO_SHELL, .host = RL_NO_SHELL};
    if (shell == 0 || shells->each.items[shell].scrap)
        return RL_OK;
    rl_windings at = {0};
    const rl_status status = sample_nesting(shells, shell, &at, nesting);
    rl_windings_free(&at);
    return status;
}

bool rl_shell_lines(const rl_shells *shells, int shell, const rl_nesting *nesting) {
    const double in_open_host = 0.6, in_closed_host = 0.9, of_length = 0.7;
    if (nesting->host == RL_NO_SHELL)
        return false;
    const rl_shell *own = &shells->each.items[shell], *host = &shells->each.items[nesting->host];
    return nesting->in_host >= (own->open && host->open ? in_open_host : in_closed_host) &&
           own->volume < SAME_VOLUME * host->volume &&
           rl_largest(rl_sub(own->box.high, own->box.low)) >=
               of_length * rl_largest(rl_sub(host->box.high, host->box.low));
}

/* Whether a hint is nearest to this shell, where it stands out of all that are larger. */
static rl_status is_pointed_at(const rl_shells *shells, int shell, rl_hints hints, rl_windings *at,
                               bool *pointed_at) {
    *pointed_at = false;
    for (size_t h = 0; h < hints.count && !*pointed_at; h++) {
        double distance;
        const rl_triangle *nearest = rl_bvh_nearest(shells->tree, hints.items[h], &distance);
        if (!nearest || shells->of_triangle[nearest->patch] != shell)
            continue;
        RL_TRY(rl_windings_at(shells, shells->tree, hints.items[h], -1, at));
        *pointed_at = !is_in_vessel(shells, at, shell);
    }
    return RL_OK;
}

/* For a shell that crosses the vessel's wall. Winding alone is not trusted, since a mirror turns a
 * branch inside out. */
static rl_status is_obstacle(const rl_shells *shells, int shell, const rl_nesting *nesting,
                             rl_hints hints, rl_windings *at, bool *obstacle) {
    const rl_shell *own = &shells->each.items[shell], *host = &shells->each.items[nesting->host];
    bool pointed_at;
    RL_TRY(is_pointed_at(shells, shell, hints, at, &pointed_at));
    RL_TRY(rl_windings_at(shells, shells->tree, rl_scale(0.5, rl_add(own->box.low, own->box.high)),
                          -1, at));
    const bool slender = rl_shell_radius(own) < SLENDER * rl_shell_radius(host),
               passes_through = slender && is_in_vessel(shells, at, shell);
    if (nesting->clear >= WHOLLY)
        *obstacle = true;
    else if (pointed_at)
        *obstacle = false;
    else if (own->open)
        *obstacle = rl_shell_lines(shells, shell, nesting);
    else if (own->inwards != host->inwards)
        *obstacle = nesting->in_vessel >= MORE_THAN_A_BRANCH || passes_through;
    else
        *obstacle = nesting->in_vessel >= MOSTLY && slender;
    return RL_OK;
}

static rl_status set_level(rl_shells *shells, int shell, rl_hints hints, rl_windings *at,
                           bool *crossing) {
    rl_shell *own = &shells->each.items[shell];
    rl_nesting nesting;
    RL_TRY(rl_shell_nesting(shells, shell, &nesting));
    const bool lies_partly_in = nesting.host != RL_NO_SHELL && nesting.parent == RL_NO_SHELL;
    if (own->crumb && !lies_partly_in) {
        own->scrap = true;
    } else if (nesting.parent != RL_NO_SHELL) {
        const rl_shell *parent = &shells->each.items[nesting.parent];
        own->level = parent->level + (own->volume < SAME_VOLUME * parent->volume);
    } else if (lies_partly_in) {
        bool obstacle;
        RL_TRY(is_obstacle(shells, shell, &nesting, hints, at, &obstacle));
        own->level = obstacle;
        *crossing |= !own->crumb;
    }
    return RL_OK;
}

rl_status rl_shells_set_levels(rl_shells *shells, rl_hints hints, bool *crossing) {
    rl_windings at = {0};
    rl_status status = RL_OK;
    *crossing = false;
    for (int s = 1; s < (int)shells->each.count && status == RL_OK; s++)
        status = set_level(shells, s, hints, &at, crossing);
    rl_windings_free(&at);
    return status;
}
