/* The bodies' part of the state: see state.h. Collective. */
#ifndef RL_CHECKPOINT_BODY_STATE_H
#define RL_CHECKPOINT_BODY_STATE_H

#include "bodies/bodies.h"
#include "checkpoint/archive.h"

rl_status rl_bodies_transfer(rl_bodies *bodies, rl_archive *archive);

#endif
