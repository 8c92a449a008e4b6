#include "analysis/record.h"

#include "analysis/statistics.h"

static rl_status allocate(const rl_scene *scene, rl_record *record) {
    const rl_plasma *plasma = scene->plasma;
    RL_TRY(RL_NEW(record->opening_averages, scene->geometry->openings.count));
    for (int b = 0; scene->bodies && b < scene->bodies->set->count; b++)
        RL_TRY(rl_body_shear_create(scene->bodies, b, &record->body_shears[b]));
    if (!plasma->options.coupled)
        return RL_OK;
    RL_TRY(rl_field_create(plasma->lattice, 3, plasma->options.precision, &record->mean_velocity));
    return rl_field_create(plasma->lattice, 1, plasma->options.precision, &record->mean_occupancy);
}

rl_status rl_record_create(const rl_scene *scene, rl_record *record) {
    *record = (rl_record){0};
    RL_TRY(rl_agree(&scene->lattice->comm, allocate(scene, record)));
    if (scene->geometry->survey.wall_area > 0) {
        RL_TRY(rl_wall_create(scene->plasma, scene->geometry, &record->wall));
        record->wall->bodies = scene->bodies;
    }
    return RL_OK;
}

void rl_record_free(rl_record *record) {
    for (size_t p = 0; p < record->probes.count; p++)
        free(record->probes.items[p].nodes.items);
    free(record->probes.items);
    free(record->log.items);
    free(record->opening_averages);
    rl_wall_destroy(record->wall);
    for (int b = 0; b < RL_MOST_BODIES; b++)
        rl_body_shear_free(&record->body_shears[b]);
    rl_field_free(&record->mean_velocity);
    rl_field_free(&record->mean_occupancy);
    free(record->history.items);
    free(record->blocks.items);
    *record = (rl_record){0};
}

rl_readings rl_take_readings(const rl_scene *scene, const rl_plasma_tally *totals) {
    const rl_units *u = &scene->units;
    return (rl_readings){{
        [RL_FLOW_RATE] = scene->openings ? rl_total_inflow(scene)
                                         : totals->flux / rl_grid_period(&scene->lattice->grid) *
                                               rl_unit_volume(u) / u->time,
        [RL_PRESSURE_GRADIENT] =
            rl_plasma_drive_force(scene->plasma) * rl_unit_pressure_gradient(u),
        [RL_WALL_POWER] = totals->wall_power * rl_unit_energy(u) / u->time,
        [RL_MEAN_SQUARE_SPEED] = totals->energy / (double)scene->lattice->partition.fluid_nodes *
                                 rl_square(rl_unit_speed(u)),
        [RL_PEAK_SPEED] = sqrt(totals->peak_squared) * rl_unit_speed(u),
        [RL_CELL_FLOW_RATE] = scene->openings ? 0 : rl_count_cells(scene).flow_rate,
    }};
}

static void add_to(rl_average *average, int64_t steps, const rl_readings *readings) {
    for (int k = 0; k < RL_READINGS; k++)
        average->sum.of[k] += (double)steps * readings->of[k];
    average->count += (double)steps;
}

rl_readings rl_average_or(const rl_average *average, const rl_readings *otherwise) {
    rl_readings mean = *otherwise;
    for (int k = 0; average->count > 0 && k < RL_READINGS; k++)
        mean.of[k] = average->sum.of[k] / average->count;
    return mean;
}

void rl_record_restart_averages(rl_record *record, const rl_scene *scene, int64_t step) {
    record->average_from = step;
    for (size_t o = 0; o < scene->geometry->openings.count; o++) {
        record->opening_averages[o].sum = (rl_passage){0};
        record->opening_averages[o].first_volume = rl_opening_cell_volume(scene, o);
    }
    if (record->wall)
        rl_wall_restart_averages(record->wall);
    for (int b = 0; b < RL_MOST_BODIES; b++) {
        record->body_sums[b] = (rl_body_load){0};
        rl_body_shear_restart(&record->body_shears[b]);
    }
    record->average = (rl_average){0};
    record->greatest_imbalance = record->greatest_inflow = 0;
    if (record->field_samples > 0) {
        rl_field_clear(&record->mean_velocity);
        rl_field_clear(&record->mean_occupancy);
    }
    record->field_samples = 0;
    record->cells = (rl_cell_tally){0};
    record->blocks.count = 0;
}

static void sum_flows(const rl_record *record, const rl_scene *scene, double *net, double *inflow) {
    *net = *inflow = 0;
    for (size_t o = 0; o < scene->geometry->openings.count; o++) {
        *net += record->opening_averages[o].latest.flow_rate;
        *inflow += rl_max(record->opening_averages[o].latest.flow_rate, 0);
    }
}

double rl_record_imbalance(const rl_record *record, const rl_scene *scene) {
    double net = record->greatest_imbalance, inflow = record->greatest_inflow;
    if (inflow == 0)
        sum_flows(record, scene, &net, &inflow);
    return inflow > 0 ? fabs(net) / inflow : NAN;
}

void rl_record_add(rl_record *record, const rl_scene *scene, int64_t step, int64_t steps,
                   const rl_readings *readings) {
    rl_opening_averages_add(scene, record->opening_averages, (double)steps,
                            step > record->average_from);
    if (step > record->average_from) {
        add_to(&record->average, steps, readings);
        double net, inflow;
        sum_flows(record, scene, &net, &inflow);
        record->greatest_imbalance = rl_max(fabs(net), record->greatest_imbalance);
        record->greatest_inflow = rl_max(inflow, record->greatest_inflow);
    }
    for (int n = 0; scene->bodies && step > record->average_from &&
                    n < RL_LOAD_VALUES * scene->bodies->set->count;
         n++)
        ((double *)record->body_sums)[n] +=
            (double)steps *
            ((const double *)&scene->bodies->state[n / RL_LOAD_VALUES].latest)[n % RL_LOAD_VALUES];
    add_to(&record->since_row, steps, readings);
    add_to(&record->window, steps, readings);
}

void rl_record_add_fields(rl_record *record, const rl_plasma *plasma) {
    const rl_field occupancy = rl_field_component(&plasma->load, RL_OCCUPANCY);
    record->field_samples++;
    rl_field_blend(&record->mean_velocity, &plasma->velocity, 1 / record->field_samples);
    rl_field_blend(&record->mean_occupancy, &occupancy, 1 / record->field_samples);
}

void rl_record_tally(const rl_record *record, const rl_scene *scene, const rl_readings *now,
                     rl_profile *profile, rl_tally *tally) {
    const rl_readings mean = rl_average_or(&record->average, now);
    const double steps = rl_max(record->average.count, 1);
    *tally = (rl_tally){rl_max(record->field_samples, 1),
                        steps,
                        steps * mean.of[RL_FLOW_RATE],
                        steps * mean.of[RL_PRESSURE_GRADIENT],
                        steps * mean.of[RL_WALL_POWER],
                        steps * mean.of[RL_CELL_FLOW_RATE],
                        .cells = record->cells};
    if (tally->cells.samples == 0)
        rl_cell_tally_add(scene, &tally->cells);
    rl_cell_tally_collect(&scene->lattice->comm, &tally->cells);
    rl_profile_measure(scene, rl_cell_tally_fraction(scene, &tally->cells, 0), profile);
    for (int b = 0; b < profile->count; b++) {
        tally->speed[b] = tally->field_samples * profile->speed[b];
        tally->hematocrit[b] = tally->field_samples * profile->hematocrit[b];
    }
}

rl_status rl_record_close_block(rl_record *record, const rl_scene *scene, const rl_readings *now) {
    rl_profile profile;
    RL_TRY(rl_agree(&scene->lattice->comm, RL_RESERVE(record->blocks, record->blocks.count + 1)));
    rl_record_tally(record, scene, now, &profile, &record->blocks.items[record->blocks.count++]);
    return RL_OK;
}

rl_status rl_record_add_row(rl_record *record, const rl_scene *scene, const rl_readings *now) {
    rl_history_row row = {.time = scene->time, .readings = rl_average_or(&record->since_row, now)};
    if (scene->damage && !scene->damage->options.steady) {
        row.effective_shear =
            rl_field_statistics(scene, rl_scene_find(scene, "effective_shear")).mean[0];
        row.stress_hemolysis = rl_carried_mean(scene, rl_dose_index(0, RL_BY_STRESS),
                                               scene->damage->options.model.laws, RL_WALL, false);
        row.strain_hemolysis = rl_carried_mean(scene, rl_dose_index(0, RL_BY_STRAIN),
                                               scene->damage->options.model.laws, RL_WALL, false);
    }
    record->since_row = (rl_average){0};
    return rl_agree(&scene->lattice->comm, RL_APPEND(record->history, row));
}

static void log_membrane(const rl_scene *scene, double *out) {
    const rl_bodies *b = scene->bodies;
    const double rim =
        rl_motion_stroke(&b->set->each[b->set->elastic].motion, (double)scene->plasma->state.steps);
    out[0] = rim * scene->units.length;
    out[1] = (rim + rl_membrane_bend(&b->membrane, b->set->membrane->plate.disc.rim / 2)) *
             scene->units.length;
    out[2] = (rim + rl_membrane_bend(&b->membrane, 0)) * scene->units.length;
    out[RL_MEMBRANE_PLACES] =
        b->membrane.contact * rl_unit_force(&scene->units) * scene->units.time;
}

rl_status rl_record_log(rl_record *record, const rl_scene *scene) {
    const size_t width = rl_log_width(record, scene);
    if (width == 1)
        return RL_OK;
    RL_TRY(rl_agree(&scene->lattice->comm, RL_RESERVE(record->log, record->log.count + width)));
    double *out = record->log.items + record->log.count;
    *out++ = scene->time;
    for (size_t o = 0; o < scene->geometry->openings.count; o++) {
        *out++ = rl_opening_flow_rate(scene->openings, o);
        *out++ = rl_opening_pressure(scene->openings, o);
    }
    for (size_t p = 0; p < record->probes.count; p++, out += 4)
        rl_probe_read(&record->probes.items[p], scene, out);
    for (int b = 0; scene->bodies && b < scene->bodies->set->count; b++, out += RL_LOAD_VALUES) {
        const rl_body_load *load = &scene->bodies->state[b].latest;
        const rl_body_load si = {rl_scale(rl_unit_force(&scene->units), load->force),
                                 rl_scale(rl_unit_energy(&scene->units), load->torque),
                                 load->power * rl_unit_energy(&scene->units) / scene->units.time};
        memcpy(out, &si, sizeof si);
    }
    if (scene->bodies && scene->bodies->set->membrane)
        log_membrane(scene, out);
    record->log.count += width;
    return RL_OK;
}

double rl_record_close_window(rl_record *record, const rl_scene *scene) {
    static const int watched[] = {RL_MEAN_SQUARE_SPEED, RL_PRESSURE_GRADIENT, RL_WALL_POWER};
    const rl_readings mean = rl_average_or(&record->window, &record->last_window);
    double change =
        rl_opening_averages_close_window(scene, record->opening_averages, record->window.count);
    for (size_t k = 0; k < RL_COUNT(watched); k++) {
        const double now = mean.of[watched[k]], before = record->last_window.of[watched[k]];
        if (now != before)
            change = rl_max(change, fabs(now - before) / rl_max(fabs(now), fabs(before)));
    }
    record->last_window = mean;
    record->window = (rl_average){0};
    return record->last_change = change;
}
