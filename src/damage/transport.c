#include "damage/transport.h"

RL_KERNEL_TABLE(const rl_transport_kernels, rl_transport_kernel);

/* A diverged velocity must not stall the run before it is noticed, and one that is only rounding
 * beside the main flow is not worth a pass. */
static const double FASTEST = 1, NEGLIGIBLE = 1e-5;

static rl_status mark_faces(rl_transport *t, const rl_condition *conditions) {
    const rl_lattice *lattice = t->lattice;
    RL_TRY(RL_NEW(t->closed, lattice->stored_nodes));
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int s = 0; s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            for (int i = strip.offset;
                 i < strip.offset + strip.count && strip.direction <= RL_FACES; i++) {
                if (strip.opening != RL_WALL && conditions[strip.opening].is_inlet)
                    RL_TRY(RL_APPEND(t->inlet_faces,
                                     ((rl_inlet_face){rl_run_start(run) + i,
                                                      rl_run_neighbour(run, strip.direction) + i,
                                                      (strip.direction - 1) / 2})));
                else
                    t->closed[rl_run_start(run) + i] |= 1U << (strip.direction - 1);
            }
        }
    RL_TRY(rl_field_create(lattice, 1, RL_DOUBLE, &t->slope));
    return rl_field_create(lattice, 1, RL_DOUBLE, &t->spare);
}

rl_status rl_transport_create(const rl_lattice *lattice, rl_isa isa, const rl_condition *conditions,
                              rl_transport *transport) {
    *transport = (rl_transport){.lattice = lattice, .isa = isa};
    RL_TRY(rl_agree(&lattice->comm, mark_faces(transport, conditions)));
    return rl_halo_create(lattice, RL_HALO_FACES, &transport->halo);
}

void rl_transport_free(rl_transport *transport) {
    rl_halo_free(&transport->halo);
    rl_field_free(&transport->slope);
    rl_field_free(&transport->spare);
    free(transport->closed);
    free(transport->inlet_faces.items);
}

void rl_transport_surround(const rl_transport *transport, const rl_field *component,
                           double inflow) {
    for (size_t n = 0; n < transport->inlet_faces.count; n++)
        ((double *)component->data)[transport->inlet_faces.items[n].beyond] = inflow;
    rl_halo_refresh(&transport->halo, component);
}

void rl_transport_surround_velocity(const rl_transport *transport, const rl_field *velocity) {
    for (size_t n = 0; n < transport->inlet_faces.count; n++) {
        const rl_inlet_face face = transport->inlet_faces.items[n];
        rl_field_put(velocity, rl_field_slot(velocity, face.axis, face.beyond),
                     rl_field_get(velocity, face.axis, face.inside));
    }
    rl_halo_refresh(&transport->halo, velocity);
}

static rl_vec3 largest_speeds(const rl_lattice *lattice, const rl_field *velocity) {
    const rl_field u = *velocity;
    double largest[3] = {0};
#pragma omp parallel for schedule(static) reduction(max : largest) if (lattice->chunks.count > 1)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_run *run = &lattice->runs.items[r];
        for (rl_node node = rl_run_start(run), end = node + run->count; node < end; node++)
            for (int k = 0; k < 3; k++)
                largest[k] = rl_max(fabs(rl_field_get(&u, k, node)), largest[k]);
    }
    MPI_Allreduce(MPI_IN_PLACE, largest, 3, MPI_DOUBLE, MPI_MAX, lattice->comm.mpi);
    return rl_vec(rl_min(largest[0], FASTEST), rl_min(largest[1], FASTEST),
                  rl_min(largest[2], FASTEST));
}

/* With no `to`, it finds the slopes. A lattice of one chunk is spared the cost of an OpenMP region.
 */
static void pass(const rl_transport *t, int axis, const rl_field *velocity, double time,
                 const double *from, double *to) {
    const rl_transport_kernels *kernels = rl_transport_kernel[t->isa][velocity->precision];
    const rl_chunk *chunks = t->lattice->chunks.items;
    if (t->lattice->chunks.count == 1) {
        to ? kernels->advect(t, chunks[0], axis, velocity, time, from, to)
           : kernels->find_slopes(t, chunks[0], axis, from, t->slope.data);
        return;
    }
#pragma omp parallel for schedule(static)
    for (size_t c = 0; c < t->lattice->chunks.count; c++)
        to ? kernels->advect(t, chunks[c], axis, velocity, time, from, to)
           : kernels->find_slopes(t, chunks[c], axis, from, t->slope.data);
}

void rl_transport_advect(const rl_transport *t, const rl_field *velocity, double time,
                         bool reversed, const double *inflow, const rl_field *field) {
    const rl_vec3 speeds = largest_speeds(t->lattice, velocity);
    const int steps = (int)ceil(time * rl_largest(speeds));
    for (int c = 0; c < field->components; c++) {
        const rl_field buffers[2] = {rl_field_component(field, c), t->spare};
        int current = 0;
        for (int sweep = 0; sweep < 3 * steps; sweep++) {
            const int axis = (sweep / 3 % 2 == 1) != reversed ? 2 - sweep % 3 : sweep % 3;
            if (speeds.at[axis] <= NEGLIGIBLE * rl_largest(speeds))
                continue;
            rl_transport_surround(t, &buffers[current], inflow[c]);
            pass(t, axis, velocity, 0, buffers[current].data, NULL);
            rl_halo_refresh(&t->halo, &t->slope);
            pass(t, axis, velocity, time / steps, buffers[current].data, buffers[!current].data);
            current = !current;
        }
        if (current == 1)
            memcpy(buffers[0].data, buffers[1].data,
                   (size_t)t->lattice->stored_nodes * sizeof(double));
    }
}
