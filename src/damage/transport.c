#include "damage/transport.h"

#include "base/parallel.h"

RL_KERNEL_TABLE(const rl_transport_kernels, rl_transport_kernel);

/* A diverged velocity must not stall the run before it is noticed, and one that is only rounding
 * beside the main flow is not worth a pass. */
static const double FASTEST = 1, NEGLIGIBLE = 1e-5;

static rl_status mark_strip(rl_transport *t, const rl_run *run, rl_strip strip,
                            const rl_condition *conditions) {
    const bool is_inlet = strip.opening != RL_WALL && conditions[strip.opening].is_inlet;
    const unsigned face = 1U << (strip.direction - 1);
    for (int i = strip.offset; i < strip.offset + strip.count; i++) {
        const rl_node node = rl_run_start(run) + i;
        t->edges[node] |= face;
        t->closed[node] |= is_inlet ? 0 : face;
        if (strip.opening != RL_WALL)
            RL_TRY(RL_APPEND(t->open_faces,
                             ((rl_open_face){.inside = node,
                                             .beyond = rl_run_neighbour(run, strip.direction) + i,
                                             .axis = (strip.direction - 1) / 2,
                                             .is_ahead = strip.direction % 2 == 1,
                                             .is_inlet = is_inlet})));
    }
    return RL_OK;
}

static rl_status mark_faces(rl_transport *t, const rl_condition *conditions) {
    const rl_lattice *lattice = t->lattice;
    RL_TRY(RL_NEW(t->closed, lattice->stored_nodes));
    RL_TRY(RL_NEW(t->edges, lattice->stored_nodes));
    for (const rl_run *run = lattice->runs.items; run < lattice->runs.items + lattice->runs.count;
         run++)
        for (int s = 0; s < run->strips + run->open_strips; s++) {
            const rl_strip strip = lattice->strips.items[run->first_strip + s];
            if (strip.direction <= RL_FACES)
                RL_TRY(mark_strip(t, run, strip, conditions));
        }
    return RL_OK;
}

rl_status rl_transport_create(const rl_lattice *lattice, rl_isa isa, const rl_field *scratch,
                              const rl_condition *conditions, rl_transport *transport) {
    *transport = (rl_transport){.lattice = lattice,
                                .isa = isa,
                                .scratch = *scratch,
                                .slope = rl_field_component(scratch, 2)};
    RL_TRY(rl_agree(&lattice->comm, mark_faces(transport, conditions)));
    return rl_halo_create(lattice, RL_HALO_FACES, &transport->halo);
}

void rl_transport_free(rl_transport *transport) {
    rl_halo_free(&transport->halo);
    free(transport->closed);
    free(transport->edges);
    free(transport->open_faces.items);
}

void rl_transport_surround(const rl_transport *transport, const rl_field *component,
                           double inflow) {
    for (size_t n = 0; n < transport->open_faces.count; n++)
        if (transport->open_faces.items[n].is_inlet)
            ((double *)component->data)[transport->open_faces.items[n].beyond] = inflow;
    rl_halo_refresh(&transport->halo, component);
}

static rl_vec3 largest_speeds(const rl_transport *t, const rl_field *flows) {
    const rl_lattice *lattice = t->lattice;
    double largest[3] = {0};
#pragma omp parallel for schedule(static) reduction(max : largest) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        rl_transport_kernel[t->isa][flows->precision]->find_speeds(
            lattice, lattice->chunks.items[c], flows, largest);
    for (size_t n = 0; n < t->open_faces.count; n++) {
        const rl_open_face *face = &t->open_faces.items[n];
        largest[face->axis] =
            rl_max(fabs(rl_field_at(flows, rl_open_face_slot(face, flows))), largest[face->axis]);
    }
    MPI_Allreduce(MPI_IN_PLACE, largest, 3, MPI_DOUBLE, MPI_MAX, lattice->comm.mpi);
    return rl_vec(rl_min(largest[0], FASTEST), rl_min(largest[1], FASTEST),
                  rl_min(largest[2], FASTEST));
}

typedef struct {
    const rl_transport *transport;
    const rl_field *flows;
    enum { FIND_SLOPES, ADVECT, COPY } job;
    int axis;
    double time;
    double *from, *to;
} pass;

static void pass_over(void *context, size_t first, size_t end) {
    const pass *p = context;
    const rl_lattice *lattice = p->transport->lattice;
    const rl_transport_kernels *kernels =
        rl_transport_kernel[p->transport->isa][p->flows->precision];
    if (first == end)
        return;
    const rl_chunk runs = {lattice->chunks.items[first].first_run,
                           lattice->chunks.items[end - 1].end_run};
    const rl_run *last = &lattice->runs.items[runs.end_run - 1];
    const rl_node start = rl_run_start(&lattice->runs.items[runs.first_run]);
    if (p->job == FIND_SLOPES)
        kernels->find_slopes(p->transport, runs, p->axis, p->from);
    else if (p->job == ADVECT)
        kernels->advect(p->transport, runs, p->axis, p->flows, p->time, p->from, p->to);
    else
        memcpy(p->to + start, p->from + start,
               (size_t)(rl_run_start(last) + last->count - start) * sizeof(double));
}

static void do_pass(pass *p, int job) {
    const size_t chunks = p->transport->lattice->chunks.count;
    p->job = job;
    rl_parallel_for(chunks, 2 + chunks / 64, pass_over, p);
}

void rl_transport_advect(const rl_transport *t, const rl_field *flows, double time, bool reversed,
                         const double *inflow, const rl_field *field) {
    const rl_vec3 speeds = largest_speeds(t, flows);
    const int rounds = (int)ceil(time * rl_largest(speeds));
    rl_field scratch = t->scratch;
    rl_field_clear(&scratch);
    for (int c = 0; c < field->components; c++) {
        double *const home = rl_field_component(field, c).data;
        pass p = {.transport = t, .flows = flows, .from = home, .to = t->scratch.data};
        for (int sweep = 0; sweep < 3 * rounds; sweep++) {
            const int round = sweep / 3;
            p.axis = (round % 2 == 1) != reversed ? 2 - sweep % 3 : sweep % 3;
            /* A slower axis takes part in fewer rounds, which are spread evenly. */
            const int steps = (int)ceil(time * speeds.at[p.axis]), shift = (rounds - !reversed) / 2;
            if (speeds.at[p.axis] <= NEGLIGIBLE * rl_largest(speeds) ||
                ((round + 1) * steps + shift) / rounds == (round * steps + shift) / rounds)
                continue;
            p.time = time / steps;
            rl_transport_surround(t,
                                  &(rl_field){.data = p.from,
                                              .stride = field->stride,
                                              .components = 1,
                                              .precision = RL_DOUBLE},
                                  inflow[c]);
            do_pass(&p, FIND_SLOPES);
            rl_halo_refresh(&t->halo, &t->slope);
            do_pass(&p, ADVECT);
            p = (pass){.transport = t, .flows = flows, .from = p.to, .to = p.from};
        }
        if (p.from != home)
            do_pass(&p, COPY);
    }
    rl_field_clear(&scratch);
}
