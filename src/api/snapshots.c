#include "api/snapshots.h"

#include "formats/vtkhdf.h"

rl_status rl_results_write_snapshot(const rl_simulation *s, const char *folder) {
    if (!s->plan.settings.output.fields)
        return RL_OK;
    const rl_scene scene = rl_simulation_scene(s);
    RL_TRY(rl_write_fields(
        &scene, rl_path_format("%s/fields_%010lld.vtkhdf", folder, (long long)s->clock.step).text));
    if (s->record.wall)
        RL_TRY(rl_write_wall(
            &scene, s->record.wall,
            rl_path_format("%s/wall_%010lld.vtkhdf", folder, (long long)s->clock.step).text));
    for (int b = 0; b < s->plan.bodies.count; b++)
        RL_TRY(rl_write_body(
            &scene, b, &s->record.body_shears[b],
            rl_path_format("%s/body%d_%010lld.vtkhdf", folder, b, (long long)s->clock.step).text));
    if (s->plan.bodies.membrane)
        RL_TRY(rl_write_membrane(
            &scene,
            rl_path_format("%s/membrane_%010lld.vtkhdf", folder, (long long)s->clock.step).text));
    if (s->plan.packing.count == 0)
        return RL_OK;
    return rl_write_cells(
        &scene, rl_path_format("%s/cells_%010lld.vtkhdf", folder, (long long)s->clock.step).text);
}
