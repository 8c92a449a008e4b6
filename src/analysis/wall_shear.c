#include "analysis/wall_shear.h"

#include "plasma/stress.h"
#include "plasma/wall_layers.h"

/* A simple shear with the law's traction on the wall. It is unknown at a node that has no link into
 * the wall. */
static rl_stress modelled_stress(const rl_plasma *plasma, const rl_run *run, int offset) {
    rl_wall_side side;
    if (!rl_wall_layers_side(plasma, run, offset, &side))
        return (rl_stress){{NAN}};
    const rl_wall_layer layer =
        rl_wall_layer_of(&side, rl_viscosity_of_tau(plasma->options.tau),
                         rl_plasma_moments_at(plasma, run, offset).velocity, rl_vec(0, 0, 0));
    const rl_vec3 t = rl_scale(-layer.friction, layer.slip), n = side.normal;
    return (rl_stress){{2 * t.x * n.x, 2 * t.y * n.y, 2 * t.z * n.z, t.x * n.y + t.y * n.x,
                        t.x * n.z + t.z * n.x, t.y * n.z + t.z * n.y}};
}

static void update_stress(const rl_wall *wall) {
    const rl_field field = wall->stress;
#pragma omp parallel for schedule(static)
    for (size_t s = 0; s < wall->stretches.count; s++) {
        const rl_wall_stretch *stretch = &wall->stretches.items[s];
        rl_stress stress[RL_LONGEST_STRIP];
        const rl_run *run = &wall->plasma->lattice->runs.items[stretch->run];
        if (wall->plasma->options.wall_model)
            for (int i = 0; i < stretch->count; i++)
                stress[i] = modelled_stress(wall->plasma, run, stretch->offset + i);
        else
            rl_plasma_stress(wall->plasma, run, stretch->offset, stretch->count, stress);
        const rl_node first = rl_run_start(run) + stretch->offset;
        for (int i = 0; wall->bodies && i < stretch->count; i++)
            stress[i].of[0] = rl_bodies_cover(wall->bodies, first + i) ? NAN : stress[i].of[0];
        for (size_t i = 0; i < stretch->count; i++)
            for (size_t k = 0; k < 6; k++)
                rl_field_put(&field, 6 * ((size_t)stretch->first_source + i) + k, stress[i].of[k]);
    }
    const size_t size = 6 * rl_field_value_size(&field);
    for (size_t n = 0; n < wall->lent.count; n++)
        memcpy(wall->outbox + n * size,
               (const char *)field.data + (size_t)wall->lent.items[n] * size, size);
    rl_peers_exchange(&wall->peers, size, wall->outbox, wall->lent_to,
                      (char *)field.data + (size_t)wall->own_sources * size, wall->borrowed_from);
}

/* Where a body covers part of a stencil, or the wall is modelled, there is no fit, and the fluid
 * nearest the wall stands in.
 */
static rl_stress stress_in_gap(const rl_wall *wall, const rl_wall_stencil *stencil) {
    rl_stress mean = {0};
    double total = 0;
    size_t source = (size_t)stencil->first_source;
    for (size_t t = stencil->first_term; t < stencil[1].first_term; t++) {
        source += wall->terms.items[t].step;
        const double weight = wall->terms.items[t].weight;
        if (weight <= 0 || isnan(rl_field_at(&wall->stress, 6 * source)))
            continue;
        total += weight;
        for (size_t k = 0; k < 6; k++)
            mean.of[k] +=
                weight / total * (rl_field_at(&wall->stress, 6 * source + k) - mean.of[k]);
    }
    return mean;
}

static rl_vec3 shear_at(const rl_wall *wall, size_t own) {
    const rl_field field = wall->stress;
    rl_stress stress = {0};
    const rl_wall_stencil *stencil = &wall->stencils.items[own];
    size_t source = (size_t)stencil->first_source;
    for (size_t t = stencil->first_term; t < stencil[1].first_term; t++) {
        source += wall->terms.items[t].step;
        for (size_t k = 0; k < 6; k++)
            stress.of[k] += (double)stencil->unit * wall->terms.items[t].weight *
                            rl_field_at(&field, 6 * source + k);
    }
    if (isnan(stress.of[0]))
        stress = stress_in_gap(wall, stencil);
    const rl_vec3 normal = wall->mesh.points.items[wall->sums.items[own].point].normal;
    const rl_vec3 traction = rl_traction(&stress, normal);
    return rl_add_scaled(traction, -rl_dot(traction, normal), normal);
}

void rl_wall_sample(rl_wall *wall) {
    update_stress(wall);
#pragma omp parallel for schedule(static)
    for (size_t own = 0; own < wall->sums.count; own++) {
        const rl_vec3 shear = shear_at(wall, own);
        wall->sums.items[own].shear = rl_add(wall->sums.items[own].shear, shear);
        wall->sums.items[own].magnitude += rl_norm(shear);
    }
    wall->samples.current++;
}

void rl_wall_restart_averages(rl_wall *wall) {
    for (size_t own = 0; own < wall->sums.count; own++)
        wall->sums.items[own] = (rl_wall_sum){.point = wall->sums.items[own].point};
    wall->samples = (rl_wall_samples){0};
}

void rl_wall_close_cycle(rl_wall_sum *sums, size_t count, rl_wall_samples *samples,
                         bool keep_earlier) {
    const double kept = keep_earlier ? 1 : 0;
    for (rl_wall_sum *sum = sums; sum < sums + count; sum++)
        *sum = (rl_wall_sum){.point = sum->point,
                             .whole_shear = rl_add_scaled(sum->shear, kept, sum->whole_shear),
                             .whole_magnitude = sum->magnitude + kept * sum->whole_magnitude};
    *samples = (rl_wall_samples){.whole = samples->current + kept * samples->whole};
}

/* In lattice units: a mean shear below this is none. Its direction and its inverse, the relative
 * residence time, would be noise. */
static const double ONLY_ROUNDING = 1e-20;

rl_wall_value rl_wall_value_of(rl_vec3 now, const rl_wall_sum *sum, rl_wall_samples samples,
                               double unit) {
    rl_wall_value value = {.now = rl_scale(unit, now)};
    if (samples.whole > 0) {
        value.mean = rl_scale(unit / samples.whole, sum->whole_shear);
        value.mean_magnitude = unit / samples.whole * sum->whole_magnitude;
    } else if (samples.current > 0) {
        value.mean = rl_scale(unit / samples.current, sum->shear);
        value.mean_magnitude = unit / samples.current * sum->magnitude;
    } else {
        value.mean = value.now;
        value.mean_magnitude = rl_norm(value.now);
    }
    if (value.mean_magnitude < ONLY_ROUNDING * unit)
        return (rl_wall_value){.now = value.now};
    return value;
}

rl_status rl_wall_values(const rl_wall *wall, double unit, rl_wall_value **values) {
    const rl_comm *comm = &wall->plasma->lattice->comm;
    RL_TRY(rl_agree(comm, RL_NEW(*values, wall->mesh.points.count)));
    update_stress(wall);
#pragma omp parallel for schedule(static)
    for (size_t own = 0; own < wall->sums.count; own++) {
        const rl_wall_sum *sum = &wall->sums.items[own];
        (*values)[sum->point] = rl_wall_value_of(shear_at(wall, own), sum, wall->samples, unit);
    }
    rl_comm_sum(comm, (double *)*values,
                (int)(wall->mesh.points.count * sizeof **values / sizeof(double)));
    return RL_OK;
}

rl_wall_totals rl_wall_totals_of(const rl_wall_mesh *mesh, const rl_wall_value *values) {
    double area = 0, sum = 0, oscillation = 0, least = HUGE_VAL, greatest = 0;
    for (size_t p = 0; p < mesh->points.count; p++) {
        const double shear = values[p].mean_magnitude,
                     share = shear > 0 ? mesh->points.items[p].area : 0;
        area += share;
        sum += share * shear;
        oscillation += share * rl_wall_osi(&values[p]);
        least = share > 0 ? rl_min(shear, least) : least;
        greatest = rl_max(shear, greatest);
    }
    return (rl_wall_totals){area > 0 ? sum / area : 0, rl_min(least, greatest), greatest,
                            oscillation / area};
}
