/* The check of waveforms against a checkpoint of release 0.1.0. That holds three numbers of each,
 * which tell neither its period nor its phase. The log of what the openings did tells both. */
#ifndef RL_CHECKPOINT_WAVEFORM_DIGESTS_H
#define RL_CHECKPOINT_WAVEFORM_DIGESTS_H

#include "simulation/simulation.h"

/* `simulation` has been loaded from the checkpoint at `path`, whose identity is given. One with no
 * digests passes. */
rl_status rl_waveform_digests_check(const rl_document *document, const rl_simulation *simulation,
                                    const char *path, const char *identity);

#endif
