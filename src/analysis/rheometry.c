#include "analysis/rheometry.h"

/* The centreline's speed is the mean within this share of the radius, or within a node. */
static const double CORE = 0.1;

double rl_bluntness(const rl_scene *scene, const rl_profile *p) {
    const rl_shape shape = scene->geometry->options.shape;
    if (scene->openings || scene->bodies || (shape != RL_TUBE && shape != RL_CHANNEL))
        return NAN;
    const double radius = scene->geometry->survey.widest_width / 2,
                 core = rl_max(CORE * radius, scene->units.length);
    double flux = 0, nodes = 0, core_flux = 0, core_nodes = 0;
    for (int b = 0; b < p->count; b++) {
        flux += p->nodes[b] * p->speed[b];
        nodes += p->nodes[b];
        if (p->distance[b] > radius - core) {
            core_flux += p->nodes[b] * p->speed[b];
            core_nodes += p->nodes[b];
        }
    }
    const double peak_over_mean = core_flux * nodes / (core_nodes * flux);
    return (shape == RL_TUBE ? 2 : 1) / (peak_over_mean - 1);
}

rl_bulk rl_bulk_of(const rl_scene *scene, const rl_profile *p) {
    if (scene->geometry->options.shape != RL_COUETTE)
        return (rl_bulk){.shear_rate = NAN, .hematocrit = NAN};
    const double half = scene->geometry->survey.widest_width / 2;
    double moment = 0, spread = 0, hematocrit = 0, nodes = 0;
    for (int b = 0; b < p->count; b++) {
        const double offset = half - p->distance[b];
        if (offset >
            (1 - 1e-9) * half / 2) /* rounding must not decide on a row that lies just there */
            continue;
        moment += p->nodes[b] * p->speed[b] * offset;
        spread += p->nodes[b] * offset * offset;
        hematocrit += p->nodes[b] * p->hematocrit[b];
        nodes += p->nodes[b];
    }
    return (rl_bulk){.shear_rate = moment / spread, .hematocrit = hematocrit / nodes};
}
