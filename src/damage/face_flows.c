#include "damage/face_flows.h"

RL_KERNEL_TABLE(const rl_face_flow_kernels, rl_face_flow_kernel);

rl_status rl_face_flows_create(const rl_lattice *lattice, rl_precision precision,
                               rl_face_flows *flows) {
    RL_TRY(rl_field_create(lattice, 3, precision, &flows->through));
    return rl_field_create(lattice, 1, precision, &flows->potential);
}

void rl_face_flows_free(rl_face_flows *flows) {
    rl_field_free(&flows->through);
    rl_field_free(&flows->potential);
}

/* What passes an opening's face counts as it does in an outlet's means. */
static void set_open_faces(const rl_balancing *b) {
    for (size_t n = 0; n < b->transport->open_faces.count; n++) {
        const rl_open_face *face = &b->transport->open_faces.items[n];
        rl_field_put(&b->flows->through, rl_open_face_slot(face, &b->flows->through),
                     rl_field_get(b->velocity, face->axis, face->inside));
    }
}

static const rl_face_flow_kernels *kernels_of(const rl_balancing *b) {
    return rl_face_flow_kernel[b->transport->isa][b->velocity->precision];
}

void rl_face_flows_find(const rl_balancing *b) {
    const rl_lattice *lattice = b->transport->lattice;
    rl_halo_refresh(&b->transport->halo, &b->flows->potential);
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        kernels_of(b)->find_flows(b, lattice->chunks.items[c]);
    set_open_faces(b);
    rl_halo_refresh(&b->transport->halo, &b->flows->through);
}

void rl_face_flows_balance(const rl_balancing *b) {
    const rl_lattice *lattice = b->transport->lattice;
    rl_face_flows_find(b);
#pragma omp parallel for schedule(static) if (lattice->chunks.count > 1)
    for (size_t c = 0; c < lattice->chunks.count; c++)
        kernels_of(b)->improve_potential(b, lattice->chunks.items[c]);
}
