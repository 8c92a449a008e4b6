#include "analysis/rheometry.h"

#include "analysis/blocks.h"

/* The exponent k of u = u0 (1 - (r / R)^k) that has the same mean and centreline speeds. */
static double bluntness(const rl_rheometer *r, const rl_profile *p) {
    const rl_shape shape = r->scene->geometry->options.shape;
    const double radius = r->scene->geometry->survey.widest_width / 2,
                 core = rl_max(0.1 * radius, r->scene->units.length);
    double sums[2] = {0}, nodes[2] = {0};
    for (int b = 0; b < p->count; b++)
        for (int part = 0; part <= (p->distance[b] > radius - core); part++) {
            sums[part] += p->nodes[b] * p->speed[b];
            nodes[part] += p->nodes[b];
        }
    const double peak_over_mean = sums[1] * nodes[0] / (nodes[1] * sums[0]);
    return (shape == RL_TUBE ? 2 : shape == RL_CHANNEL ? 1 : NAN) / (peak_over_mean - 1);
}

/* In the middle half of a Couette cell, away from the cell-free layers. */
static void measure_bulk(const rl_rheometer *r, const rl_profile *p, double stress,
                         double *values) {
    const double half = r->scene->geometry->survey.widest_width / 2;
    double moment = 0, spread = 0, hematocrit = 0, nodes = 0;
    for (int b = 0; b < p->count; b++) {
        const double offset = half - p->distance[b];
        if (offset > half / 2)
            continue;
        moment += p->nodes[b] * p->speed[b] * offset;
        spread += p->nodes[b] * offset * offset;
        hematocrit += p->nodes[b] * p->hematocrit[b];
        nodes += p->nodes[b];
    }
    values[RL_BULK_SHEAR_RATE] = moment / spread;
    values[RL_BULK_VISCOSITY] = stress * spread / moment;
    values[RL_BULK_HEMATOCRIT] = hematocrit / nodes;
}

static void measure_cells(const rl_rheometer *r, const rl_cell_tally *t, double *values) {
    double counts[RL_MOST_KINDS] = {0}, facing = 0, tilt = 0, sticky = 0;
    for (int b = 0; b < RL_CENTRE_BINS; b++) {
        facing += t->facing[b] * RL_TALLY_UNIT;
        tilt += t->tilt[b] * RL_TALLY_UNIT;
    }
    for (int k = 0; k < RL_MOST_KINDS; k++) {
        double distance = 0;
        for (int b = 0; b < RL_CENTRE_BINS; b++) {
            counts[k] += t->centres[k][b];
            distance += t->centres[k][b] * (b + 0.5) * rl_centre_bin_width(r->scene);
        }
        values[RL_KIND_DISTANCES + k] =
            r->scene->geometry->survey.wall_area > 0 ? distance / counts[k] : NAN;
        sticky += r->scene->suspension->options.kinds[k].adhesion > 0 ? counts[k] : 0;
    }
    values[RL_TUBE_HEMATOCRIT] = rl_cell_tally_fraction(r->scene, t, 0);
    if (r->scene->geometry->survey.wall_area > 0) {
        values[RL_ORDER] = 1.5 * facing / counts[0] - 0.5;
        values[RL_TILT] = tilt / counts[0];
    }
    /* An unbranched chain has one bond fewer than cells. */
    values[RL_ROULEAU_LENGTH] =
        sticky > 0 ? sticky / rl_max(sticky - t->bonds / 2, t->samples) : NAN;
}

static void measure_once(const rl_rheometer *r, const rl_tally *t, double *values) {
    const rl_geometry *geometry = r->scene->geometry;
    rl_profile p = *r->profile;
    for (int m = 0; m < RL_MEASURES; m++)
        values[m] = NAN;
    for (int b = 0; b < p.count; b++) {
        values[RL_SPEEDS + b] = p.speed[b] = t->speed[b] / t->field_samples;
        values[RL_HEMATOCRITS + b] = p.hematocrit[b] = t->hematocrit[b] / t->field_samples;
    }
    measure_cells(r, &t->cells, values);
    values[RL_FREE_LAYER] = rl_cell_free_layer(&p, values[RL_TUBE_HEMATOCRIT]);
    if (geometry->options.shape == RL_COUETTE) {
        const double stress = t->wall_power / (t->steps * r->shear_rate * geometry->survey.volume);
        values[RL_RELATIVE_VISCOSITY] = stress / (r->viscosity * r->shear_rate);
        measure_bulk(r, &p, stress, values);
    } else if (!r->scene->openings) {
        values[RL_RELATIVE_VISCOSITY] =
            t->pressure_gradient / (t->flow_rate * r->viscosity * r->resistance);
        values[RL_DISCHARGE_HEMATOCRIT] = t->cell_flow_rate / t->flow_rate;
        values[RL_BLUNTNESS] = bluntness(r, &p);
    }
}

rl_status rl_measure(const rl_rheometer *r, const rl_tally *whole, const rl_tally *blocks,
                     size_t count, rl_measures *measures) {
    RL_SCOPED double(*values)[RL_MEASURES] = NULL;
    RL_SCOPED double *lengths = NULL;
    RL_TRY(RL_NEW(values, count));
    RL_TRY(RL_NEW(lengths, count));
    measure_once(r, whole, measures->value);
    for (size_t b = 0; b < count; b++) { /* the last block takes in what has come since */
        rl_tally between;
        rl_tally_between(b > 0 ? &blocks[b - 1] : NULL, b + 1 < count ? &blocks[b] : whole,
                         &between);
        measure_once(r, &between, values[b]);
        lengths[b] = between.steps;
    }
    for (int m = 0; m < RL_MEASURES; m++) {
        const rl_block_statistics found =
            rl_blocks_judge(&values[0][m], RL_MEASURES, lengths, count);
        measures->error[m] = found.error;
        measures->drift[m] = found.drift;
    }
    return RL_OK;
}
