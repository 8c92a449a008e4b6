#include "plan/rewriting.h"

rl_status rl_rewrite_quantity(rl_document *document, const char *path, double value,
                              const char *unit) {
    return rl_settings_override(document, path, rl_path_format("%.17g %s", value, unit).text);
}

rl_status rl_rewrite_steps_as_seconds(const rl_plan *plan, rl_document *document) {
    const rl_settings *s = &plan->settings;
    const struct {
        const char *key;
        rl_period period;
    } periods[] = {{"run.average_from", s->run.average_from},
                   {"run.ramp", s->run.ramp},
                   {"averages.every", s->averages.every},
                   {"damage.start", s->damage.start},
                   {"output.trajectories_every", s->output.trajectories_every},
                   {"output.every", s->output.every},
                   {"output.checkpoint_every", s->output.checkpoint_every}};
    for (size_t n = 0; n < RL_COUNT(periods); n++)
        if (rl_given(periods[n].period.steps))
            RL_TRY(rl_rewrite_quantity(document, periods[n].key,
                                       periods[n].period.steps * plan->units.time, "s"));
    return RL_OK;
}
