/* The passes over the lattice that work out the load among cells: see load.h. */
#ifndef RL_DAMAGE_LOAD_KERNEL_H
#define RL_DAMAGE_LOAD_KERNEL_H

#include "damage/damage_field.h"
#include "plasma/stress.h"

/* Meanwhile the load's field holds a tensor with no trace, then a spin, and has one component to
 * spare. */
enum { RL_LOAD_SPIN = RL_STRESS_COMPONENTS, RL_LOAD_SPARE = RL_LOAD_SPIN + 3 };

typedef void rl_load_pass(const rl_damage *damage, rl_chunk chunk);

typedef struct {
    /* Sets the tensor to the ambient strain rate, and the spin to the ambient one. */
    rl_load_pass *split_gradient;
    /* Divides the spin by the shear rate. If only the working stress counts, it also replaces the
     * strain rate by the part of the stress that is along it. */
    rl_load_pass *relate_to_strain;
    /* Makes the load of a stress and such a spin. */
    rl_load_pass *compose;
    /* Replaces each value by the mean of itself and its two neighbours along an axis, unless one of
     * those is missing. A linear field is then unchanged, up to the wall. */
    void (*smooth)(const rl_transport *transport, rl_chunk chunk, int axis, const rl_field *from,
                   const rl_field *to);
} rl_load_kernels;

#endif
