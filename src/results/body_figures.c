#include "results/body_figures.h"

#include "formats/text_file.h"
#include "results/membrane_figures.h"

static json_t *vector_of(double unit, rl_vec3 v) {
    return json_pack("[fff]", unit * v.x, unit * v.y, unit * v.z);
}

static rl_status put_body(const rl_simulation *s, int b, json_t *entry) {
    const rl_units *u = &s->plan.units;
    const rl_motion *motion = &s->plan.bodies.each[b].motion;
    const double steps = s->record.average.count, share = steps > 0 ? 1 / steps : 1;
    const rl_body_load *load = steps > 0 ? &s->record.body_sums[b] : &s->bodies->state[b].latest;
    const double torque = share * rl_unit_energy(u);
    rl_json_put(entry, "force", vector_of(share * rl_unit_force(u), load->force));
    rl_json_put(entry, "moment", vector_of(torque, load->torque));
    if (motion->turns)
        rl_json_put_real(entry, "torque",
                         -copysign(torque, motion->rate) * rl_dot(load->torque, motion->axis));
    rl_json_put_real(entry, "power", torque / u->time * load->power);
    RL_SCOPED rl_wall_value *values = NULL;
    RL_TRY(rl_body_shear_values(s->bodies, b, &s->record.body_shears[b], rl_unit_pressure(u),
                                &values));
    const rl_wall_totals totals = rl_wall_totals_of(&s->record.body_shears[b].mesh, values);
    rl_json_put_real(entry, "wall_shear_mean", totals.mean);
    rl_json_put_real(entry, "wall_shear_max", totals.greatest);
    return rl_body_is_elastic(&s->plan.bodies, b) ? rl_membrane_findings_put(s, entry) : RL_OK;
}

rl_status rl_body_findings_put(const rl_simulation *s, json_t *summary) {
    json_t *bodies = json_object();
    double shaft = 0, hydraulic = 0;
    rl_json_put(summary, "bodies", bodies);
    for (int b = 0; b < s->plan.bodies.count; b++) {
        json_t *entry = json_object();
        json_object_set_new(bodies, rl_plan_body_name(&s->plan, b), entry);
        RL_TRY(put_body(s, b, entry));
        shaft += rl_json_number(entry, "power");
    }
    rl_json_put_real(summary, "flow.shaft_power", shaft);
    if (!s->openings)
        return RL_OK;
    /* From the first opening's pressure, since a common level would count the small imbalance of
     * flow. */
    const double level =
        rl_opening_mean(&s->record.opening_averages[0], s->record.average.count).pressure;
    for (size_t o = 0; o < s->plan.opening_count; o++) {
        const rl_passage mean =
            rl_opening_mean(&s->record.opening_averages[o], s->record.average.count);
        hydraulic -= (mean.pressure - level) * mean.flow_rate;
    }
    rl_json_put_real(summary, "flow.head", -rl_json_number(summary, "flow.pressure_drop"));
    rl_json_put_real(summary, "flow.hydraulic_power", hydraulic);
    rl_json_put_real(summary, "flow.efficiency", hydraulic / shaft);
    return RL_OK;
}
