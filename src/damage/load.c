#include "damage/load.h"

#include "damage/load_kernel.h"
#include "damage/unresolved.h"
#include "lattice/corners.h"

RL_KERNEL_TABLE(const rl_load_kernels, rl_load_kernel);

static const int ROWS[RL_STRESS_COMPONENTS] = {0, 1, 1, 2, 0},
                 COLUMNS[RL_STRESS_COMPONENTS] = {0, 1, 2, 0, 1};

static double deviator(const rl_mat3 *m, int component) {
    const int i = ROWS[component], j = COLUMNS[component];
    return i == j ? m->row[i].at[i] - (m->row[0].x + m->row[1].y + m->row[2].z) / 3
                  : (m->row[i].at[j] + m->row[j].at[i]) / 2;
}

void rl_load_of_continuum(const rl_damage *d, const rl_run *run, rl_run_gradient *load) {
    const rl_plasma_options *fluid = &d->plasma->options;
    const double ratio = 2 * rl_viscosity_of_tau(fluid->tau) * d->options.fluidity;
    d->gradient(d, run, load);
    if (rl_damage_has_unresolved_load(d))
        rl_add_unresolved_shear(d, run, load);
    for (int i = 0; ratio > 0 && i < run->count; i++) {
        rl_mat3 m;
        for (int k = 0; k < 9; k++)
            m.row[k / 3].at[k % 3] = load->of[k / 3][k % 3][i];
        const double factor = ratio * rl_thickening(&fluid->rheology, rl_shear_rate_of(&m));
        for (int k = 0; k < 9; k++)
            load->of[k / 3][k % 3][i] *= factor;
    }
}

void rl_tabulated_gradient(const rl_damage *d, const rl_run *run, rl_run_gradient *gradient) {
    for (int k = 0; k < RL_GRADIENT_COMPONENTS; k++)
        rl_field_read(&d->tabulated, rl_field_slot(&d->tabulated, k, rl_run_start(run)), run->count,
                      gradient->of[k / 3][k % 3]);
}

/* A cell's couple on the plasma cancels the skew part of its dipole. */
static void add_contact_stress(const rl_damage *d, const rl_cell *cell, double weight) {
    const rl_corners corners = rl_own_corners(d->plasma->lattice, cell->pose.position);
    for (int c = 0; c < RL_STRESS_COMPONENTS; c++) {
        const double stress = weight * deviator(&cell->dipole_sum, c) / cell->moves;
        for (int n = 0; n < corners.count; n++) {
            const size_t slot = rl_field_slot(&d->stress, c, corners.node[n]);
            rl_field_put(&d->stress, slot,
                         rl_field_at(&d->stress, slot) + corners.weight[n] * stress);
        }
    }
}

void rl_load_sense_stress(rl_damage *d, rl_suspension *suspension, double samples) {
    const double weight = 1 / rl_max(samples, 1);
    rl_cell_store *store = &suspension->store;
    rl_plasma_expect(d->plasma, RL_HOLDS_FORCE, "the suspension's stress");
    rl_plasma_blend_stress(d->plasma, &d->stress, weight);
    rl_cell_store_show_dipoles(store);
    for (size_t v = 0; v < store->visits.order.count; v++) {
        const rl_cell *cell = &store->cells.items[store->visits.order.items[v].cell];
        if (cell->moves > 0)
            add_contact_stress(d, cell, weight);
    }
}

static const rl_load_kernels *kernels_of(const rl_damage *d) {
    return rl_load_kernel[d->transport.isa][d->tabulated.precision];
}

/* Into a component of the load's field. `from` may be that component. Passes take turns between it
 * and the spare one, so an odd number of them that begins at home needs a copy. */
static void smooth(const rl_damage *d, rl_field from, int component) {
    const rl_lattice *lattice = d->plasma->lattice;
    const rl_field home = rl_field_component(&d->tabulated, component),
                   spare = rl_field_component(&d->tabulated, RL_LOAD_SPARE);
    const int passes = 3 * d->options.smoothing_passes;
    for (int pass = 0; pass < passes; pass++) {
        const bool homeward = from.data != home.data && (passes - pass) % 2 == 1;
        const rl_field to = homeward || from.data == spare.data ? home : spare;
        rl_halo_refresh(&d->transport.halo, &from);
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
        for (size_t c = 0; c < lattice->chunks.count; c++)
            kernels_of(d)->smooth(&d->transport, lattice->chunks.items[c], pass % 3, &from, &to);
        from = to;
    }
    if (from.data == home.data)
        return;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        const size_t size = rl_field_value_size(&home), start = (size_t)rl_run_start(run) * size;
        memcpy((char *)home.data + start, (const char *)from.data + start,
               (size_t)run->count * size);
    }
}

static void on_each_chunk(const rl_damage *d, rl_load_pass *pass) {
    const rl_lattice *lattice = d->plasma->lattice;
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        pass(d, lattice->chunks.items[c]);
}

/* The ambient gradient is smoothed as the stress is, since a cell's shape in fast shear is
 * sensitive to the ratio of spin to strain. */
void rl_load_tabulate(const rl_damage *d) {
    on_each_chunk(d, kernels_of(d)->split_gradient);
    for (int c = 0; c < RL_LOAD_SPARE; c++)
        smooth(d, rl_field_component(&d->tabulated, c), c);
    on_each_chunk(d, kernels_of(d)->relate_to_strain);
    for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
        smooth(d, rl_field_component(d->options.working_stress ? &d->tabulated : &d->stress, c), c);
    on_each_chunk(d, kernels_of(d)->compose);
}
