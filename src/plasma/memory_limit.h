/* The fastest that any lattice Boltzmann step can be here: nineteen streams updated in place, with
 * no arithmetic to speak of. */
#ifndef RL_PLASMA_MEMORY_LIMIT_H
#define RL_PLASMA_MEMORY_LIMIT_H

#include "lattice/field.h"

/* Streams of about `nodes` values each. */
rl_status rl_streams_create(size_t nodes, rl_precision precision, rl_field *streams);

/* Sweeps the streams for at least `seconds`, and returns the node updates a second. Memory is asked
 * for so many bytes ahead, or left to the hardware if that is zero. */
double rl_streams_rate(const rl_field *streams, rl_isa isa, size_t bytes_ahead, double seconds);

typedef void rl_streams_kernel(const rl_field *streams, size_t first, size_t end, size_t ahead);

#endif
