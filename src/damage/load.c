#include "damage/load.h"

#include "damage/unresolved.h"
#include "lattice/corners.h"
#include "plasma/stress.h"

RL_KERNEL_TABLE(rl_smoothing_kernel, rl_smooth);

/* While the load is worked out, its field holds a tensor with no trace, then a spin, and has one
 * component to spare. */
enum { SPIN = RL_STRESS_COMPONENTS, SPARE = SPIN + 3 };

static const int ROWS[RL_STRESS_COMPONENTS] = {0, 1, 1, 2, 0},
                 COLUMNS[RL_STRESS_COMPONENTS] = {0, 1, 2, 0, 1};

static double deviator(const rl_mat3 *m, int component) {
    const int i = ROWS[component], j = COLUMNS[component];
    return i == j ? m->row[i].at[i] - (m->row[0].x + m->row[1].y + m->row[2].z) / 3
                  : (m->row[i].at[j] + m->row[j].at[i]) / 2;
}

/* 2 A:B */
static double product_of(const double a[RL_STRESS_COMPONENTS],
                         const double b[RL_STRESS_COMPONENTS]) {
    return 4 * (a[0] * b[0] + (a[0] * b[1] + a[1] * b[0]) / 2 + a[1] * b[1] + a[2] * b[2] +
                a[3] * b[3] + a[4] * b[4]);
}

/* For a strain rate, this is the shear rate. */
static double size_of(const double t[RL_STRESS_COMPONENTS]) {
    return sqrt(product_of(t, t));
}

static void strain_at(const rl_run_gradient *gradient, int i, double strain[RL_STRESS_COMPONENTS]) {
    rl_mat3 m;
    for (int k = 0; k < 9; k++)
        m.row[k / 3].at[k % 3] = gradient->of[k / 3][k % 3][i];
    for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
        strain[c] = deviator(&m, c);
}

void rl_load_of_continuum(const rl_damage *d, const rl_run *run, rl_run_gradient *load) {
    const rl_plasma_options *fluid = &d->plasma->options;
    const double ratio = 2 * rl_viscosity_of_tau(fluid->tau) * d->options.fluidity;
    d->gradient(d, run, load);
    if (rl_damage_has_unresolved_load(d))
        rl_add_unresolved_shear(d, run, load);
    for (int i = 0; ratio > 0 && i < run->count; i++) {
        double strain[RL_STRESS_COMPONENTS];
        strain_at(load, i, strain);
        const double factor = ratio * rl_thickening(&fluid->rheology, size_of(strain));
        for (int k = 0; k < 9; k++)
            load->of[k / 3][k % 3][i] *= factor;
    }
}

void rl_tabulated_gradient(const rl_damage *d, const rl_run *run, rl_run_gradient *gradient) {
    for (int k = 0; k < RL_GRADIENT_COMPONENTS; k++)
        rl_field_read(&d->tabulated, rl_field_slot(&d->tabulated, k, rl_run_start(run)), run->count,
                      gradient->of[k / 3][k % 3]);
}

static void blend_viscous_stress(const rl_damage *d, const rl_run *run, double weight) {
    static const int in_stress[RL_STRESS_COMPONENTS] = {0, 1, 5, 4, 3};
    for (int first = 0; first < run->count; first += RL_LONGEST_STRIP) {
        const int count = rl_imin(run->count - first, RL_LONGEST_STRIP);
        rl_stress stress[RL_LONGEST_STRIP];
        rl_plasma_stress(d->plasma, run, first, count, stress);
        for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
            for (int i = 0; i < count; i++) {
                const size_t slot = rl_field_slot(&d->stress, c, rl_run_start(run) + first + i);
                const double mean = rl_field_at(&d->stress, slot);
                rl_field_put(&d->stress, slot, mean + weight * (stress[i].of[in_stress[c]] - mean));
            }
    }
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
    const rl_lattice *lattice = d->plasma->lattice;
    const double weight = 1 / rl_max(samples, 1);
    rl_cell_store *store = &suspension->store;
    rl_plasma_expect(d->plasma, RL_HOLDS_FORCE, "the suspension's stress");
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++)
        blend_viscous_stress(d, &lattice->runs.items[r], weight);
    rl_cell_store_show_dipoles(store);
    for (size_t v = 0; v < store->visits.order.count; v++) {
        const rl_cell *cell = &store->cells.items[store->visits.order.items[v].cell];
        if (cell->moves > 0)
            add_contact_stress(d, cell, weight);
    }
}

static void copy_run(const rl_field *from, const rl_field *to, const rl_run *run) {
    const size_t size = rl_field_value_size(from), start = (size_t)rl_run_start(run) * size;
    memcpy((char *)to->data + start, (const char *)from->data + start, (size_t)run->count * size);
}

/* Into a component of the load's field. `from` may be that component. */
static void smooth(const rl_damage *d, rl_field from, int component) {
    const rl_lattice *lattice = d->plasma->lattice;
    const rl_field home = rl_field_component(&d->tabulated, component),
                   spare = rl_field_component(&d->tabulated, SPARE);
    for (int pass = 0; pass < 3 * d->options.smoothing_passes; pass++) {
        const rl_field to = from.data == spare.data ? home : spare;
        rl_halo_refresh(&d->transport.halo, &from);
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
        for (size_t c = 0; c < lattice->chunks.count; c++)
            rl_smooth[d->transport.isa][home.precision](&d->transport, lattice->chunks.items[c],
                                                        pass % 3, &from, &to);
        from = to;
    }
    if (from.data == home.data)
        return;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++)
        copy_run(&from, &home, &lattice->runs.items[r]);
}

static void read_node(const rl_field *field, rl_node node, double values[SPARE]) {
    for (int c = 0; c < SPARE; c++)
        values[c] = rl_field_get(field, c, node);
}

static void split_gradient(const rl_damage *d, const rl_run *run) {
    rl_run_gradient gradient;
    d->gradient(d, run, &gradient);
    for (int i = 0; i < run->count; i++) {
        double values[SPARE];
        strain_at(&gradient, i, values);
        for (int k = 0; k < 3; k++)
            values[SPIN + k] = (gradient.of[(k + 2) % 3][(k + 1) % 3][i] -
                                gradient.of[(k + 1) % 3][(k + 2) % 3][i]) /
                               2;
        for (int c = 0; c < SPARE; c++)
            rl_field_put(&d->tabulated, rl_field_slot(&d->tabulated, c, rl_run_start(run) + i),
                         values[c]);
    }
}

static void divide_spin_by_strain(const rl_damage *d, const rl_run *run) {
    /* Of the shear rate. A cell tumbles long before, and the strain may vanish. */
    const double fastest_spin = 100;
    for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++) {
        double values[SPARE];
        read_node(&d->tabulated, node, values);
        const double rate = rl_max(
            size_of(values),
            rl_norm(rl_vec(values[SPIN], values[SPIN + 1], values[SPIN + 2])) / fastest_spin);
        for (int c = SPIN; c < SPARE; c++)
            rl_field_put(&d->tabulated, rl_field_slot(&d->tabulated, c, node),
                         rate > 0 ? values[c] / rate : 0);
    }
}

/* Replaces the strain rate by the part of the stress that is along it. */
static void keep_working_stress(const rl_damage *d, const rl_run *run) {
    for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++) {
        double strain[SPARE], stress[RL_STRESS_COMPONENTS];
        read_node(&d->tabulated, node, strain);
        for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
            stress[c] = rl_field_get(&d->stress, c, node);
        const double square = product_of(strain, strain),
                     ratio = square > 0 ? product_of(stress, strain) / square : 0;
        for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
            rl_field_put(&d->tabulated, rl_field_slot(&d->tabulated, c, node), ratio * strain[c]);
    }
}

static void compose_load(const rl_damage *d, const rl_run *run) {
    for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++) {
        double t[SPARE];
        read_node(&d->tabulated, node, t);
        const rl_mat3 stress = {
            {rl_vec(t[0], t[4], t[3]), rl_vec(t[4], t[1], t[2]), rl_vec(t[3], t[2], -t[0] - t[1])}};
        rl_mat3 load =
            rl_spin_gradient(rl_scale(size_of(t), rl_vec(t[SPIN], t[SPIN + 1], t[SPIN + 2])));
        rl_mat3_add_scaled(&load, 1, &stress);
        for (int k = 0; k < RL_GRADIENT_COMPONENTS; k++)
            rl_field_put(&d->tabulated, rl_field_slot(&d->tabulated, k, node),
                         d->options.fluidity * load.row[k / 3].at[k % 3]);
    }
}

static void on_each_run(const rl_damage *d, void (*work)(const rl_damage *d, const rl_run *run)) {
    const rl_lattice *lattice = d->plasma->lattice;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++)
        work(d, &lattice->runs.items[r]);
}

/* The ambient gradient is smoothed as the stress is, since a cell's shape in fast shear is
 * sensitive to the ratio of spin to strain. */
void rl_load_tabulate(const rl_damage *d) {
    on_each_run(d, split_gradient);
    for (int c = 0; c < SPARE; c++)
        smooth(d, rl_field_component(&d->tabulated, c), c);
    on_each_run(d, divide_spin_by_strain);
    if (d->options.working_stress)
        on_each_run(d, keep_working_stress);
    for (int c = 0; c < RL_STRESS_COMPONENTS; c++)
        smooth(d, rl_field_component(d->options.working_stress ? &d->tabulated : &d->stress, c), c);
    on_each_run(d, compose_load);
}
