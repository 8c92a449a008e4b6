#include "plasma/plasma.h"

#include "base/parallel.h"
#include "plasma/slip.h"
#include "plasma/step_kernel.h"
#include "plasma/wall_curvature.h"
#include "plasma/wall_leaks.h"

#include <omp.h>

RL_STORING_KERNEL_TABLE(rl_step_kernel, rl_step_chunk);

/* The surplus is an integer so that its sum does not depend on how it is split among ranks. */
static const double SURPLUS_UNIT = 0x1p-44;

static rl_status allocate(rl_plasma *plasma) {
    const rl_lattice *lattice = plasma->lattice;
    const rl_plasma_options *o = &plasma->options;
    RL_TRY(rl_field_create(lattice, RL_Q, rl_plasma_storage(o), &plasma->populations));
    int components = o->coupled ? RL_LOAD_COMPONENTS : 3;
    if (o->wall_model)
        components = RL_WALL_MOMENTS;
    RL_TRY(rl_field_create(lattice, components, o->precision, &plasma->velocity));
    if (o->coupled)
        plasma->load = plasma->velocity;
    plasma->velocity.components = 3;
    plasma->buffer_role = o->coupled ? RL_HOLDS_FORCE : RL_HOLDS_VELOCITY;
    const rl_walls_options walls = {.precision = o->precision,
                                    .storage = rl_plasma_storage(o),
                                    .shear = o->wall_shear,
                                    .corrected = o->parabolic_walls ||
                                                 (plasma->basins.count > 1 && !o->wall_model),
                                    .modelled = o->wall_model,
                                    .lists_all = !o->wall_model || o->films};
    RL_TRY(rl_walls_create(lattice, &walls, &plasma->walls));
    if (o->wall_model)
        RL_TRY(rl_field_create(lattice, 1, o->precision, &plasma->lining));
    RL_TRY(RL_NEW(plasma->basin_sums, 2 * plasma->basins.count));
    if (o->rheology.model != RL_NEWTONIAN) {
        RL_TRY(RL_NEW(plasma->tau_table, 1));
        rl_tau_table_fill(&o->rheology, o->tau, plasma->tau_table);
    }
    return RL_NEW(plasma->chunk_tallies, lattice->chunks.count);
}

rl_status rl_plasma_create(const rl_lattice *lattice, const rl_plasma_options *options,
                           rl_plasma **plasma) {
    rl_status status = rl_agree(&lattice->comm, RL_NEW(*plasma, 1));
    if (status == RL_OK) {
        **plasma = (rl_plasma){.lattice = lattice, .options = *options, .wall_share = 1};
        status = rl_basins_find(lattice, &(*plasma)->basins);
    }
    if (status == RL_OK)
        status = rl_agree(&lattice->comm, allocate(*plasma));
    if (status == RL_OK)
        status = rl_halo_create(lattice, RL_HALO_LINKS, &(*plasma)->halo);
    if (status == RL_OK && options->parabolic_walls)
        status = rl_halo_create(lattice, RL_HALO_ALL, &(*plasma)->velocity_halo);
    if (status != RL_OK) {
        rl_plasma_destroy(*plasma);
        *plasma = NULL;
        return status;
    }
    rl_comm_sum(&lattice->comm, &(*plasma)->walls.weight, 1);
    return RL_OK;
}

void rl_plasma_destroy(rl_plasma *plasma) {
    if (!plasma)
        return;
    rl_field_free(&plasma->populations);
    rl_field_free(&plasma->velocity);
    rl_field_free(&plasma->lining);
    free(plasma->layers.nodes.items);
    for (size_t c = 0; plasma->layers.patches && c < plasma->lattice->chunks.count; c++)
        rl_slip_patch_free(&plasma->layers.patches[c]);
    free(plasma->layers.patches);
    free(plasma->layers.first_node);
    rl_field_free(&plasma->frame);
    rl_field_free(&plasma->crossing);
    rl_walls_free(&plasma->walls);
    rl_halo_free(&plasma->halo);
    rl_halo_free(&plasma->velocity_halo);
    free(plasma->basins.of_node);
    free(plasma->basin_sums);
    free(plasma->tau_table);
    free(plasma->chunk_tallies);
    free(plasma);
}

typedef struct {
    const rl_plasma *plasma;
    const int *chunks;
    rl_keeping keep;
} sweep;

static void step_some(void *context, size_t first, size_t end) {
    const sweep *s = context;
    rl_step_kernel *const step =
        rl_step_chunk[s->plasma->options.isa][s->plasma->populations.precision];
    const rl_plasma *plasma = s->plasma;
    for (const int *chunk = s->chunks + first; chunk < s->chunks + end; chunk++) {
        step(plasma, *chunk, s->keep);
        if (plasma->layers.patches) /* while the chunk is in the cache */
            plasma->chunk_tallies[*chunk].wall_leak =
                rl_slip_reflect(plasma, &plasma->layers.patches[*chunk], NULL,
                                plasma->state.steps % 2 == 0)
                    .leak;
    }
}

static void step_chunks(const rl_plasma *plasma, int first, int end, rl_keeping keep) {
    const size_t count = (size_t)(end - first);
    rl_parallel_for(
        count, 1 + count / (64 * (size_t)omp_get_max_threads()), step_some,
        &(sweep){.plasma = plasma, .chunks = plasma->halo.chunk_order + first, .keep = keep});
}

static void add_up_chunks(rl_plasma *plasma, rl_keeping keep) {
    rl_plasma_tally sum = {0};
    for (size_t c = 0; c < plasma->lattice->chunks.count; c++) {
        const rl_plasma_tally *part = &plasma->chunk_tallies[c];
        sum.flux += part->flux;
        sum.energy += part->energy;
        sum.peak_squared = rl_max(part->peak_squared, sum.peak_squared);
        sum.wall_power += part->wall_power;
        sum.wall_leak += part->wall_leak;
    }
    if (keep >= RL_KEEP_TALLY)
        plasma->tally = sum;
    rl_plasma_add_surplus(plasma, sum.wall_leak);
}

/* The bounds only keep a run that is diverging from overflowing before it is stopped. */
void rl_plasma_add_surplus(rl_plasma *plasma, double mass) {
    plasma->state.surplus += llround(rl_clamp(mass / SURPLUS_UNIT, -0x1p55, 0x1p55));
}

void rl_plasma_step(rl_plasma *plasma, rl_keeping keep) {
    const rl_halo *halo = &plasma->halo;
    const rl_halo_direction direction = plasma->state.steps % 2 ? RL_TO_OWNERS : RL_TO_GHOSTS;
    const bool curvature_is_due =
        plasma->options.parabolic_walls && (plasma->state.steps + 1) % RL_CURVATURE_INTERVAL == 0;
    if (curvature_is_due)
        keep = RL_KEEP_VELOCITY;
    if (plasma->options.coupled)
        rl_plasma_expect(plasma, RL_HOLDS_FORCE, "the plasma's step");
    if (keep == RL_KEEP_VELOCITY)
        plasma->buffer_role = RL_HOLDS_VELOCITY;
    step_chunks(plasma, 0, halo->border_chunks, keep);
    rl_halo_send(halo, &plasma->populations, direction);
    step_chunks(plasma, halo->border_chunks, (int)plasma->lattice->chunks.count, keep);
    rl_halo_receive(halo, &plasma->populations, direction);
    add_up_chunks(plasma, keep);
    plasma->state.steps++;
    if (curvature_is_due)
        rl_wall_curvature_update(plasma);
}

rl_plasma_tally rl_plasma_totals(const rl_plasma *plasma) {
    const rl_plasma_tally *own = &plasma->tally;
    double sums[] = {own->flux, own->energy, own->wall_power, own->wall_leak};
    rl_comm_sum(&plasma->lattice->comm, sums, RL_COUNT(sums));
    return (rl_plasma_tally){.flux = sums[0],
                             .energy = sums[1],
                             .peak_squared = rl_comm_max(&plasma->lattice->comm, own->peak_squared),
                             .wall_power = sums[2],
                             .wall_leak = sums[3]};
}

/* Interpolation lets mass through each link, and nearly all of it comes back through the links
 * beside it. Forbidding that node by node would spoil the second order, so only the remainder is
 * taken back, evenly over the whole wall. */
void rl_plasma_balance_mass(rl_plasma *plasma, int steps) {
    const rl_comm *comm = &plasma->lattice->comm;
    const int64_t surplus = rl_comm_total(comm, plasma->state.surplus);
    plasma->state.surplus = comm->rank == 0 ? surplus : 0;
    if (plasma->basins.count > 1 && plasma->walls.correction.data)
        rl_wall_leaks_level(plasma);
    if (plasma->walls.weight > 0)
        plasma->state.refund = -(double)surplus * SURPLUS_UNIT / (steps * plasma->walls.weight);
}
