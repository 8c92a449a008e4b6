/* The rule of a modelled wall, for the vessel and for rigid bodies. Lattice units.
 *
 * Where the boundary layer is thinner than a node, a node's links bounce off a wall that slides
 * along the true surface, so that the lattice's steps are no roughness. It slides at just the
 * velocity at which those links take no momentum along it. They then take the friction of a wall
 * law. The rule keeps no state.
 *
 * Sliding carries mass in and out through the steps, which cancels along a smooth wall. In a crease
 * it would carry fluid through one of the two walls and run away, so there the node is tight: what
 * its links would make, they take back. That resists the flow, and so is not done elsewhere. */
#ifndef RL_PLASMA_SLIP_H
#define RL_PLASMA_SLIP_H

#include "plasma/populations.h"

/* In nodes: how far the end of a link may be on the wrong side of the wall's plane, where that is
 * to count as flat. A cylinder passes if its radius is three nodes. */
static const double RL_OFF_PLANE = 0.35;

/* A node at the lever r moves at velocity + spin x r. */
typedef struct {
    rl_vec3 velocity, spin;
} rl_slip_body;

typedef struct {
    rl_vec3 force, torque; /* on a body */
    double leak;           /* the mass that the links made */
} rl_slip_sums;

/* Completes a patch's part of an even or an odd step. `body` is null for the vessel. */
typedef rl_slip_sums rl_slip_kernel(const rl_plasma *plasma, const rl_slip_patch *patch,
                                    const rl_slip_body *body, bool even);
rl_slip_kernel rl_slip_reflect;

/* Fills a patch, with nodes in the order of their storage. */
typedef struct {
    const rl_plasma *plasma;
    rl_slip_patch *patch;
    rl_slip_strip growing[RL_Q]; /* the first is the row */
    uint32_t in_use;             /* a bit for each of those */
} rl_slip_builder;

typedef struct {
    uint32_t links; /* see RL_SLIP_TIGHT */
    uint32_t kept;  /* those of them that the plasma's `walls` list */
    rl_wall_side side;
    rl_vec3 lever;
} rl_slip_node;

/* Empties the patch. */
rl_slip_builder rl_slip_begin(const rl_plasma *plasma, rl_slip_patch *patch);
rl_status rl_slip_add(rl_slip_builder *builder, const rl_run *run, int offset,
                      const rl_slip_node *node);
rl_status rl_slip_end(rl_slip_builder *builder);

/* Gives back the room to grow, of a patch that will seldom be built again. */
void rl_slip_shrink(rl_slip_patch *patch);

#endif
