#include "results/figures.h"

#include "base/format.h"
#include "formats/text_file.h"

#include <math.h>
#include <string.h>

const rl_figure rl_figures[] = {
    {"Flow", "flow.relative_viscosity", "Relative viscosity", "", 1, true},
    {"Flow", "reference.relative_viscosity", "… in glass tubes (Pries et al. 1992)", "", 1, false},
    {"Flow", "flow.bulk_viscosity", "Viscosity in the bulk", "Pa s", 0, true},
    {"Flow", "reference.bulk_viscosity", "… of human blood (Carreau-Yasuda)", "Pa s", 0, false},
    {"Flow", "flow.bulk_shear_rate", "Shear rate in the bulk", "1/s", 1, false},
    {"Flow", "flow.bluntness", "Bluntness (2 is a parabola)", "", 1, false},
    {"Flow", "flow.mean_velocity", "Mean velocity", "m/s", 0, false},
    {"Flow", "flow.peak_velocity", "Peak velocity", "m/s", 0, false},
    {"Flow", "flow.flow_rate", "Flow rate", "L/min", 0, true},
    {"Flow", "flow.pressure_gradient", "Pressure gradient", "Pa/m", 0, false},
    {"Flow", "flow.head", "Head", "mmHg", 1 / 133.322387415, true},
    {"Flow", "flow.pressure_drop", "Pressure drop", "Pa", 0, true},
    {"Flow", "flow.shaft_power", "Power that drives the bodies", "W", 0, true},
    {"Flow", "flow.hydraulic_power", "Hydraulic power", "W", 0, false},
    {"Flow", "flow.efficiency", "Efficiency", "%", 100, false},
    {"Flow", "flow.wall_shear_mean", "Wall shear, mean", "Pa", 0, true},
    {"Flow", "flow.wall_shear_min", "Wall shear, least", "Pa", 0, false},
    {"Flow", "flow.wall_shear_max", "Wall shear, greatest", "Pa", 0, false},
    {"Flow", "flow.osi_mean", "Oscillatory shear index, mean", "", 1, false},
    {"Flow", "flow.period", "Period", "s", 0, false},
    {"Flow", "flow.womersley", "Womersley number", "", 1, false},
    {"Flow", "flow.cycle_change", "Change since the cycle before", "%", 100, false},
    {"Flow", "flow.imbalance", "Imbalance of inflow and outflow", "%", 100, false},
    {"Flow", "flow.reynolds", "Reynolds number", "", 1, false},
    {"Flow", "flow.average_from", "Averaged from", "s", 0, false},
    {"Cells", "cells.model", "Model", "", 1, false},
    {"Cells", "cells.count", "Cells", "", 1, false},
    {"Cells", "cells.entered", "Entered", "", 1, false},
    {"Cells", "cells.left", "Left", "", 1, false},
    {"Cells", "cells.inlet_hematocrit", "Tube hematocrit at the inlet", "%", 100, false},
    {"Cells", "cells.tube_hematocrit", "Tube hematocrit", "%", 100, true},
    {"Cells", "cells.discharge_hematocrit", "Discharge hematocrit", "%", 100, false},
    {"Cells", "reference.tube_hematocrit", "Tube hematocrit for that in glass tubes", "%", 100,
     false},
    {"Cells", "cells.hematocrit_ratio", "Tube over discharge hematocrit", "", 1, false},
    {"Cells", "cells.cell_free_layer", "Cell-free layer", "m", 0, true},
    {"Cells", "cells.bulk_hematocrit", "Hematocrit in the bulk", "%", 100, false},
    {"Cells", "cells.orientation_order", "Alignment with the wall", "", 1, false},
    {"Cells", "cells.inclination", "Inclination to the flow", "deg", 180 / M_PI, false},
    {"Cells", "cells.rouleaux.mean_size", "Cells in a rouleau, mean", "", 1, true},
    {"Cells", "cells.rouleaux.largest", "Cells in the largest", "", 1, false},
    {"Cells", "cells.deepest_overlap", "Deepest overlap", "m", 0, false},
    {"Cells", "cells.move_every", "Steps between moves", "", 1, false},
    {"Damage", "damage.effective_shear_mean", "Effective shear, mean", "1/s", 1, true},
    {"Damage", "damage.effective_shear_max", "Effective shear, peak", "1/s", 1, false},
    {"Damage", "damage.particulate_effective_shear_mean", "Effective shear of the cells, mean",
     "1/s", 1, false},
    {"Damage", "damage.shear_rate_mean", "Ambient shear rate, mean", "1/s", 1, false},
    {"Damage", "damage.hemolysis_percent.stress", "Hemolysis, stress-based", "%", 1, false},
    {"Damage", "damage.hemolysis_percent.strain", "Hemolysis, strain-based", "%", 1, false},
    {"Damage", "damage.hemolysis_percent.strain_weighted", "… weighted by hematocrit", "%", 1,
     false},
    {"Damage", "damage.hemolysis_percent.particulate", "Hemolysis, cell by cell", "%", 1, false},
    {"Damage", "damage.hemolysis_percent.tracers_stress", "Hemolysis of tracers, stress-based", "%",
     1, false},
    {"Damage", "damage.hemolysis_percent.tracers", "Hemolysis of tracers, strain-based", "%", 1,
     false},
    {"Damage", "damage.residence_time", "Residence time", "s", 0, false},
    {"Damage", "damage.morphology", "Morphology model", "", 1, false},
    {"Damage", "damage.law_source", "Law", "", 1, false},
    {"Damage", "damage.viscosity", "Viscosity in that law", "Pa s", 0, false},
    {"Lattice", "lattice.spacing", "Spacing", "m", 0, false},
    {"Lattice", "lattice.fluid_nodes", "Fluid nodes", "", 1, false},
    {"Lattice", "lattice.time_step", "Time step", "s", 0, false},
    {"Lattice", "lattice.steps", "Steps", "", 1, false},

    {"Lattice", "lattice.time", "Simulated time", "s", 0, false},
    {"Lattice", "lattice.tau", "Relaxation time tau", "", 1, false},
    {"Lattice", "lattice.mach", "Mach number", "", 1, false},
    {"Lattice", "lattice.inertia_factor", "Inertia factor", "", 1, false},
    {"Lattice", "lattice.collision", "Collision", "", 1, false},
    {"Lattice", "lattice.subgrid", "Smagorinsky constant", "", 1, false},
    {"Lattice", "lattice.precision", "Precision", "", 1, false},
    {"Performance", "performance.memory", "Memory, estimated", "B", 0, false},
    {"Performance", "performance.peak_memory", "Memory of the largest rank", "B", 0, false},
    {"Performance", "performance.estimated_seconds", "Wall time, estimated", "wait", 1, false},
    {"Performance", "performance.mlups", "Million node updates a second", "", 1, false},
    {"Performance", "performance.seconds.total", "Wall time", "wait", 1, false},
    {"Performance", "performance.ranks", "Ranks", "", 1, false},
    {"Performance", "performance.threads", "Threads a rank", "", 1, false},
    {"Performance", "performance.instruction_set", "Instruction set", "", 1, false},
    {"Prediction", "prediction.ranks", "Predicted for ranks", "", 1, false},
    {"Prediction", "prediction.nodes", "Most nodes on a rank", "", 1, false},
    {"Prediction", "prediction.memory", "Most memory on a rank", "B", 0, false},
    {"Prediction", "prediction.imbalance", "Imbalance of work", "%", 100, false},
    {"Prediction", "prediction.halo_share", "Largest halo over its nodes", "%", 100, false},
    {0}};

const rl_figure rl_opening_figures[] = {
    {"flow", "flow_rate", "Flow rate in", "L/min", 0},
    {"flow", "pressure", "Pressure", "Pa", 0},
    {"flow", "pressure", "", "mmHg", 1 / 133.322387415},
    {"flow", "radius", "Radius", "m", 0},
    {"cells", "entered", "Cells in", "", 1},
    {"cells", "left", "Cells out", "", 1},
    {"cells", "discharge_hematocrit", "Discharge hematocrit", "%", 100},
    {"cells", "share", "Share of cells", "%", 100},
    {"damage", "mih.stress", "MIH by stress", "", 1},
    {"damage", "mih.strain", "MIH by strain", "", 1},
    {"reference", "share", "… by Pries and Secomb", "%", 100},
    {0}};

double rl_figure_scale(const rl_figure *figure) {
    return figure->factor > 0 ? figure->factor : strcmp(figure->unit, "L/min") == 0 ? 6e4 : 1;
}

static rl_path text_of(const rl_figure *figure, const json_t *value) {
    const double number = json_number_value(value);
    if (!value)
        return (rl_path){""};
    if (json_is_string(value))
        return rl_path_format("%s", json_string_value(value));
    if (json_is_integer(value))
        return rl_path_format("%.0f", number);
    if (strcmp(figure->unit, "wait") == 0)
        return rl_path_format("%s", rl_format_wait(number).text);
    if (figure->factor == 0)
        return rl_path_format("%s",
                              rl_format_si(rl_figure_scale(figure) * number, figure->unit).text);
    const double shown = figure->factor * number;
    return rl_path_format(fabs(shown) >= 1000 && fabs(shown) < 1e7 ? "%.0f%s%s" : "%.3g%s%s", shown,
                          figure->unit[0] ? " " : "", figure->unit);
}

rl_path rl_figure_text(const rl_figure *figure, const json_t *summary) {
    const rl_path text = text_of(figure, rl_json_get(summary, figure->path));
    const double error = rl_json_number(summary, rl_path_format("%s_error", figure->path).text);
    if (!(error > 1e-9 * fabs(rl_json_number(summary, figure->path))))
        return text;
    const double digit = pow(10, floor(log10(error)));
    json_t *rounded = json_real(digit * round(error / digit));
    const rl_path both = rl_path_format("%s ± %s", text.text, text_of(figure, rounded).text);
    json_decref(rounded);
    return both;
}
