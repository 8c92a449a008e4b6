#include "analysis/doses.h"

/* Of the gross flow. */
static const double LEAST_NET_FLOW = 0.2;

static void add_scaled(rl_doses *sum, double weight, const rl_doses *part) {
    for (int k = 0; k < RL_DOSE_PARTS; k++)
        sum->of[k] += weight * part->of[k];
}

static double hematocrit_at(const rl_scene *scene, rl_node node) {
    if (!scene->suspension)
        return 0;
    return scene->mean_occupancy ? rl_field_get(scene->mean_occupancy, 0, node)
                                 : rl_field_get(&scene->plasma->load, RL_OCCUPANCY, node);
}

static void add_node(const rl_scene *scene, rl_node node, double weight, int laws,
                     rl_outflow *sums) {
    const rl_field *state = &scene->damage->state;
    if (rl_bodies_cover(scene->bodies, node))
        return;
    const double hematocrit = hematocrit_at(scene, node);
    for (int l = 0; l < laws; l++) {
        const rl_law *law = &scene->damage->options.model.laws[l];
        const double stress = rl_hemolysis_percent(
                         law, rl_field_get(state, rl_dose_index(l, RL_BY_STRESS), node)),
                     strain = rl_hemolysis_percent(
                         law, rl_field_get(state, rl_dose_index(l, RL_BY_STRAIN), node));
        const rl_doses here = {{[RL_DOSE_WEIGHT] = 1,
                                [RL_DOSE_RESIDENCE] = rl_field_get(state, RL_RESIDENCE, node),
                                [RL_DOSE_STRESS] = stress,
                                [RL_DOSE_STRAIN] = strain,
                                [RL_DOSE_CELL_WEIGHT] = hematocrit,
                                [RL_DOSE_CELL_STRAIN] = hematocrit * strain}};
        add_scaled(&sums[l].net, weight, &here);
        add_scaled(&sums[l].gross, fabs(weight), &here);
    }
}

/* Through faces, as the field is carried. Diagonal links would count too little of the nodes by the
 * wall. `stride` is between the sums of two outlets, and zero to add all to the first. */
static void add_outlets(const rl_scene *scene, const rl_run *run, int laws, size_t stride,
                        rl_outflow *sums) {
    for (int s = run->strips; s < run->strips + run->open_strips; s++) {
        const rl_strip strip = scene->lattice->strips.items[run->first_strip + s];
        if (strip.direction > RL_FACES ||
            scene->openings->options.conditions[strip.opening].is_inlet)
            continue;
        for (rl_node node = rl_run_start(run) + strip.offset, end = node + strip.count; node < end;
             node++) {
            const rl_vec3 velocity = rl_field_vector(&scene->damage->ambient, node);
            add_node(scene, node, rl_dot(rl_direction(strip.direction), velocity), laws,
                     sums + stride * (size_t)strip.opening);
        }
    }
}

static void add_all(const rl_scene *scene, int laws, size_t stride, rl_outflow *sums) {
    for (size_t r = 0; r < scene->lattice->runs.count; r++) {
        const rl_run *run = &scene->lattice->runs.items[r];
        if (scene->openings)
            add_outlets(scene, run, laws, stride, sums);
        else
            for (int i = 0; i < run->count; i++)
                add_node(scene, rl_run_start(run) + i, 1, laws, sums);
    }
}

void rl_doses_add(const rl_scene *scene, int laws, rl_outflow *sums) {
    add_all(scene, laws, (size_t)laws, sums);
}

void rl_dose_rates_add(const rl_scene *scene, int laws, double *sums) {
    const rl_observable *load = rl_scene_find(scene, "load");
    const rl_law *law = scene->damage->options.model.laws;
    for (size_t r = 0; r < scene->lattice->runs.count; r++) {
        const rl_run *run = &scene->lattice->runs.items[r];
        rl_run_values values;
        load->evaluate(scene, run, values);
        for (int i = 0; i < run->count; i++)
            for (int l = 0; l < laws && !rl_bodies_cover(scene->bodies, rl_run_start(run) + i); l++)
                sums[l] += rl_unit_volume(&scene->units) *
                           pow(values[0][i] / RL_REFERENCE_STRESS, law[l].alpha / law[l].beta);
    }
}

void rl_outflow_merge(rl_outflow *total, const rl_outflow *part) {
    add_scaled(&total->net, 1, &part->net);
    add_scaled(&total->gross, 1, &part->gross);
}

bool rl_outflow_mostly_returns(const rl_outflow *sums) {
    return sums->net.of[RL_DOSE_WEIGHT] < LEAST_NET_FLOW * sums->gross.of[RL_DOSE_WEIGHT];
}

const rl_doses *rl_outflow_doses(const rl_outflow *sums) {
    return rl_outflow_mostly_returns(sums) ? &sums->gross : &sums->net;
}

double rl_doses_mean(const rl_doses *doses, int part) {
    const double weight =
        doses->of[part == RL_DOSE_CELL_STRAIN ? RL_DOSE_CELL_WEIGHT : RL_DOSE_WEIGHT];
    return weight != 0 ? doses->of[part] / weight : 0;
}

void rl_doses_of_first_law(const rl_scene *scene, rl_doses *doses) {
    rl_outflow sums = {0};
    add_all(scene, 1, 0, &sums);
    rl_comm_sum(&scene->lattice->comm, (double *)&sums, sizeof sums / sizeof(double));
    const bool oscillates = scene->bodies && scene->bodies->set->each->motion.amplitude > 0;
    *doses = oscillates ? sums.gross : *rl_outflow_doses(&sums);
}
