/* Carrying fields of doubles with the flow, to second order and within their bounds. Lattice units.
 *
 * Each new value is a mean of old ones, with weights from slopes that are limited (monotonised
 * central). The equation is in its advective form, so a uniform field stays uniform in any flow.
 * Neighbours share the flow through their face, so a slow node by a wall gives off only what it
 * has. */
#ifndef RL_DAMAGE_TRANSPORT_H
#define RL_DAMAGE_TRANSPORT_H

#include "plasma/openings.h"

typedef struct {
    rl_node inside, beyond;
    int axis;
    bool is_ahead; /* of the node inside, along that axis */
    bool is_inlet;
} rl_open_face;

/* Where a field of face flows has this one's. Component k of a node is the flow along axis k
 * through the face ahead of it. */
static inline size_t rl_open_face_slot(const rl_open_face *face, const rl_field *flows) {
    return rl_field_slot(flows, face->axis, face->is_ahead ? face->inside : face->beyond);
}

typedef struct {
    const rl_lattice *lattice;
    rl_isa isa;
    rl_halo halo; /* of faces */
    /* For each stored node, bit q - 1 says that nothing comes from direction q: a wall or an outlet
     * is there. Beyond an inlet, the stored node holds what comes in. */
    uint8_t *closed;
    uint8_t *edges; /* likewise, that the lattice ends there: at the wall or at any opening */
    RL_LIST(rl_open_face) open_faces;
    rl_field scratch, slope; /* the second is a part of the first */
} rl_transport;

/* It borrows three components in the precision of the velocity, which each advection leaves zero.
 * It must be freed in any case. Collective. */
rl_status rl_transport_create(const rl_lattice *lattice, rl_isa isa, const rl_field *scratch,
                              const rl_condition *conditions, rl_transport *transport);
void rl_transport_free(rl_transport *transport);

/* Advects every component for `time`, an axis at a time, each in as many steps as its speed needs.
 * `reversed` should alternate from call to call. Collective. */
void rl_transport_advect(const rl_transport *transport, const rl_field *flows, double time,
                         bool reversed, const double *inflow, const rl_field *field);

/* Brings a component's ghosts, and the nodes beyond inlets, up to date. Collective. */
void rl_transport_surround(const rl_transport *transport, const rl_field *component, double inflow);

typedef struct {
    /* Sets the slopes along an axis on a chunk. */
    void (*find_slopes)(const rl_transport *transport, rl_chunk chunk, int axis,
                        const double *values);
    void (*advect)(const rl_transport *transport, rl_chunk chunk, int axis, const rl_field *flows,
                   double time, const double *from, double *to);
    /* Raises `largest` to the speeds along each axis on a chunk. */
    void (*find_speeds)(const rl_lattice *lattice, rl_chunk chunk, const rl_field *flows,
                        double largest[3]);
} rl_transport_kernels;

#endif
