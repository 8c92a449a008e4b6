/* The waveforms of the openings and of the drive in a checkpoint, in SI, so that a run resumes only
 * with the same. */
#ifndef RL_CHECKPOINT_WAVEFORMS_H
#define RL_CHECKPOINT_WAVEFORMS_H

#include "checkpoint/archive.h"
#include "plan/plan.h"

/* Collective. */
rl_status rl_waveforms_save(const rl_plan *plan, rl_archive *archive);

/* Compares the case's with those that are stored, and names what differs: RL_BAD_INPUT. A part that
 * cannot be read gives RL_FAILED. Collective. */
rl_status rl_waveforms_check(const rl_document *document, const rl_plan *plan, rl_archive *archive);

/* Whether the case gives this opening a waveform. That of a share follows from the others. */
bool rl_has_own_waveform(const rl_plan *plan, size_t opening);

/* The key that holds it, such as "openings.inlet.flow_rate". */
rl_path rl_waveform_key(const rl_plan *plan, size_t opening);

/* The unit of its values. A mean velocity has become a flow rate. */
static inline const char *rl_waveform_unit(const rl_condition *condition) {
    return condition->sets_flow ? rl_flow_rate.si : rl_pressure.si;
}

#endif
