#include "analysis/opening_averages.h"

static size_t count_of(const rl_scene *scene) {
    return scene->geometry->openings.count;
}

static double hematocrit_behind(const rl_scene *scene, size_t opening) {
    const rl_cap *cap = &scene->geometry->openings.items[opening];
    const rl_cell_store *store = &scene->suspension->store;
    const double entrance =
        rl_throughflow_entrance(scene->throughflow, opening) * scene->units.length;
    int64_t volume = 0;
    for (const rl_cell *cell = store->cells.items; cell < store->cells.items + store->own; cell++) {
        const rl_vec3 point = rl_grid_position(&scene->lattice->grid, cell->pose.position);
        const double depth = rl_cap_depth(cap, point);
        if (cell->pose.kind == 0 && depth >= entrance && depth < 2 * entrance &&
            rl_norm(rl_add_scaled(rl_sub(point, cap->centre), -depth, cap->axis)) <
                1.1 * cap->extent)
            volume += llround(rl_ellipsoid_volume(cell->pose.semi_axes) / RL_VOLUME_UNIT);
    }
    return (double)rl_comm_total(&scene->lattice->comm, volume) * RL_VOLUME_UNIT *
           rl_unit_volume(&scene->units) / (entrance * rl_cap_section(cap));
}

void rl_opening_averages_read(const rl_scene *scene, rl_opening_average *averages) {
    for (size_t o = 0; o < count_of(scene); o++)
        averages[o].latest = (rl_passage){rl_opening_flow_rate(scene->openings, o),
                                          rl_opening_pressure(scene->openings, o),
                                          scene->throughflow ? hematocrit_behind(scene, o) : 0};
}

static rl_passage add_scaled(rl_passage sum, double weight, rl_passage part) {
    return (rl_passage){sum.flow_rate + weight * part.flow_rate,
                        sum.pressure + weight * part.pressure,
                        sum.hematocrit + weight * part.hematocrit};
}

double rl_opening_cell_volume(const rl_scene *scene, size_t opening) {
    return scene->throughflow ? (double)scene->throughflow->counters[opening].volume *
                                    RL_VOLUME_UNIT * rl_unit_volume(&scene->units)
                              : 0;
}

void rl_opening_averages_add(const rl_scene *scene, rl_opening_average *averages, double steps) {
    for (size_t o = 0; o < count_of(scene); o++)
        averages[o].window = add_scaled(averages[o].window, steps, averages[o].latest);
}

/* A vessel that is still filling has its flows to go by half their difference each. A pressure is
 * judged against the differences of pressure and what the resistances make. */
double rl_opening_averages_close_window(const rl_scene *scene, rl_opening_average *averages,
                                        double steps) {
    double flow_change = 0, pressure_change = 0, flow = 0, pressure = 0, swing = 0, net = 0;
    for (size_t o = 0; o < count_of(scene); o++) {
        const rl_condition *c = &scene->openings->options.conditions[o];
        const rl_passage mean = add_scaled((rl_passage){0}, 1 / steps, averages[o].window);
        flow_change = rl_max(fabs(mean.flow_rate - averages[o].last_window.flow_rate), flow_change);
        pressure_change =
            rl_max(fabs(mean.pressure - averages[o].last_window.pressure), pressure_change);
        averages[o].last_window = mean;
        net += mean.flow_rate;
        averages[o].window = (rl_passage){0};
        flow = rl_max(rl_max(fabs(mean.flow_rate), c->peak_flow), flow);
        swing = rl_max(fabs(averages[o].latest.pressure - averages[0].latest.pressure), swing);
        pressure = rl_max(fabs(mean.pressure - averages[0].last_window.pressure) +
                              fabs(mean.flow_rate) * (c->resistance + c->distal_resistance),
                          pressure);
    }
    flow_change = rl_max(fabs(net) / 2, flow_change);
    return rl_max(flow_change / flow, rl_max(pressure_change / rl_max(swing, pressure), 0));
}

double rl_total_inflow(const rl_scene *scene) {
    double inflow = 0;
    for (size_t o = 0; o < count_of(scene); o++)
        inflow += scene->openings->options.conditions[o].is_inlet
                      ? rl_opening_flow_rate(scene->openings, o)
                      : 0;
    return inflow;
}
