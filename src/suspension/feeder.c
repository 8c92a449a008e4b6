#include "suspension/feeder.h"

rl_status rl_feeder_create(const rl_suspension *vessel, const rl_geometry *geometry, size_t opening,
                           rl_feeder *feeder) {
    const rl_lattice *lattice = vessel->plasma->lattice;
    const double spacing = lattice->grid.spacing;
    rl_grid grid;
    *feeder = (rl_feeder){
        .opening = opening, .cap = &geometry->openings.items[opening], .drive.holds_speed = true};
    RL_TRY(
        rl_agree(&lattice->comm,
                 rl_geometry_extrude(feeder->cap, rl_feeder_length(vessel->store.cutoff) * spacing,
                                     spacing, &feeder->geometry)));
    RL_TRY(rl_grid_cover(feeder->geometry, spacing, &grid));
    RL_TRY(rl_lattice_create(&lattice->comm, feeder->geometry, &grid, &(rl_workload){0},
                             &feeder->lattice));
    RL_TRY(rl_plasma_create(feeder->lattice, &vessel->plasma->options, &feeder->plasma));
    /* Poiseuille's friction, 8 pi nu over the section. */
    feeder->drive.drag = vessel->options.coupling.viscosity * 8 * M_PI * rl_square(spacing) /
                         rl_cap_section(feeder->cap);
    rl_suspension_options options = vessel->options;
    options.external_force = rl_vec(0, 0, 0);
    return rl_agree(&lattice->comm, rl_suspension_create(feeder->plasma, feeder->geometry, &options,
                                                         &feeder->suspension));
}

void rl_feeder_free(rl_feeder *feeder) {
    rl_suspension_destroy(feeder->suspension);
    rl_plasma_destroy(feeder->plasma);
    rl_lattice_destroy(feeder->lattice);
    rl_geometry_destroy(feeder->geometry);
    *feeder = (rl_feeder){0};
}

void rl_feeder_step(rl_feeder *feeder, double flow) {
    const int64_t step = feeder->plasma->state.steps + 1;
    const bool move = rl_suspension_is_due(feeder->suspension, step);
    rl_plasma_step(feeder->plasma, move ? RL_KEEP_VELOCITY : rl_drive_needs(step));
    if (move)
        rl_suspension_drift(feeder->suspension);
    if (step % RL_CONTROL_INTERVAL == 0) {
        feeder->drive.target =
            flow * feeder->lattice->grid.size[0] / (double)feeder->lattice->partition.fluid_nodes;
        rl_drive_control(&feeder->drive, feeder->plasma);
    }
}

/* It stops on a step at which it is in time with a vessel that starts from step zero. */
rl_status rl_feeder_develop(rl_feeder *feeder, rl_hematocrit_control control, double hematocrit,
                            double flow, int64_t steps) {
    const int64_t beat =
        RL_CONTROL_INTERVAL * (int64_t)feeder->suspension->options.coupling.interval;
    const rl_suspension_options *o = &feeder->suspension->options;
    control.geometry = feeder->geometry;
    control.packing.territory = NULL;
    control.packing.bodies = NULL;
    if (isnan(hematocrit)) {
        hematocrit = o->kinds[0].fraction;
    } else if (control.target > 0) {
        control.target = hematocrit;
        hematocrit *= RL_TUBE_OVER_DISCHARGE;
    }
    rl_packing_count(&control.packing, o->kinds, o->kind_count, hematocrit,
                     feeder->geometry->survey.volume / rl_cube(feeder->lattice->grid.spacing));
    control.packing.seed += 1 + feeder->opening;
    RL_TRY(rl_pack_cells(&control.packing, feeder->geometry, feeder->suspension->wall,
                         &feeder->suspension->store, NULL));
    RL_TRY(rl_agree(&feeder->lattice->comm, rl_suspension_load(feeder->suspension)));
    for (int64_t step = 1; step <= steps / beat * beat; step++) {
        rl_feeder_step(feeder, flow);
        if (!rl_suspension_is_due(feeder->suspension, step))
            continue;
        control.finishing = step + 2 * control.interval > steps;
        RL_TRY(rl_hematocrit_control_step(&control, feeder->suspension));
        RL_TRY(rl_suspension_couple(feeder->suspension));
    }
    return RL_OK;
}

rl_cell rl_feeder_image(const rl_feeder *feeder, const rl_grid *grid, const rl_cell *cell) {
    const rl_cap *cap = feeder->cap;
    const rl_mat3 frame = rl_cap_frame(cap);
    const double period = rl_geometry_period(feeder->geometry);
    const rl_vec3 point = rl_add(
        cap->centre,
        rl_apply_transposed(&frame, rl_grid_position(&feeder->lattice->grid, cell->pose.position)));
    rl_cell image = {.pose = cell->pose,
                     .velocity = rl_apply_transposed(&frame, cell->velocity),
                     .spin = cell->spin,
                     .deformation = cell->deformation};
    const rl_mat3 back = rl_transposed(&frame);
    image.deformation.rate = rl_turned(&back, &cell->deformation.rate);
    image.deformation.drag = rl_turned(&back, &cell->deformation.drag);
    image.pose.position = rl_grid_coordinates(
        grid, rl_add_scaled(point, -period * round(rl_cap_depth(cap, point) / period), cap->axis));
    image.pose.orientation = rl_compose(rl_rotation_from_x(cap->axis), cell->pose.orientation);
    return image;
}
