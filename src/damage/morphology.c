#include "damage/morphology.h"

RL_KERNEL_TABLE(rl_morphology_kernel, rl_advance_batch);

const char *const rl_morphology_names[] = {"tank_treading", "full", "simplified", NULL};
const char *const rl_stress_measure_names[] = {"second_invariant", "faghih_sharp", NULL};

/* It keeps the effective shear rate within about 0.1 %. */
static const double POINT_TOLERANCE = 1e-3;

rl_damage_model rl_damage_model_with(rl_morphology morphology, const rl_law *law,
                                     double viscosity) {
    return (rl_damage_model){.morphology = morphology,
                             .measure = RL_SECOND_INVARIANT,
                             .f1 = RL_RECOVERY_RATE,
                             .f2 = RL_STRAIN_RESPONSE,
                             .f3 = RL_STRAIN_RESPONSE,
                             .viscosity = viscosity,
                             .tolerance = POINT_TOLERANCE,
                             .law_count = 1,
                             .laws = {*law}};
}

rl_status rl_damage_model_named(const char *morphology, const char *law, double viscosity,
                                rl_damage_model *model) {
    int kind = 0, name = 0;
    RL_TRY(rl_choose_word("morphology", morphology, rl_morphology_names, &kind));
    RL_TRY(rl_choose_word("law", law, rl_law_names, &name));
    if (name == RL_CUSTOM)
        return RL_ERROR(
            RL_BAD_INPUT,
            "a custom law takes its constants from a case file: name a published one here");
    *model = rl_damage_model_with((rl_morphology)kind, &rl_laws[name], viscosity);
    return RL_OK;
}

void rl_fresh_state(const rl_damage_model *model, rl_vec3 lambda, const rl_mat3 *axes,
                    double state[RL_MOST_COMPONENTS]) {
    const double mean = log(lambda.x * lambda.y * lambda.z) / 3;
    const rl_vec3 logs = rl_vec(log(lambda.x) - mean, log(lambda.y) - mean, log(lambda.z) - mean);
    const rl_mat3 tensor = rl_from_eigen(axes, logs);
    const double components[] = {tensor.row[0].x, tensor.row[1].y, tensor.row[1].z, tensor.row[2].x,
                                 tensor.row[0].y};
    for (int k = 0; k < RL_MOST_COMPONENTS; k++)
        state[k] = k >= rl_axes_index(model) && k < rl_component_count(model)
                       ? components[k - rl_axes_index(model)]
                       : 0;
    state[RL_LOG_LAMBDA1] = rl_largest(logs);
    state[RL_LOG_LAMBDA3] = rl_smallest(logs);
    if (rl_axes_index(model) > rl_lag_index(model))
        state[rl_lag_index(model)] =
            rl_effective_shear(model, state[RL_LOG_LAMBDA1], state[RL_LOG_LAMBDA3]);
}

static void add_frame_spin(rl_damage_batch *batch) {
    for (int n = 0; n < batch->count; n++) {
        const rl_mat3 spin = rl_spin_gradient(batch->frame[n]);
        for (int k = 0; k < 9; k++)
            batch->gradient[k / 3][k % 3][n] += spin.row[k / 3].at[k % 3];
    }
}

/* `tensor` is xx, yy, yz, zx and xy. */
static void turn_against_frame(rl_damage_batch *batch,
                               double tensor[RL_TENSOR_COMPONENTS][RL_BATCH]) {
    static const int rows[] = {0, 1, 1, 2, 0}, columns[] = {0, 1, 2, 0, 1};
    for (int n = 0; n < batch->count; n++) {
        const rl_mat3 axes = rl_body_axes(
            rl_rotation_about(rl_unit(batch->frame[n]), rl_norm(batch->frame[n]) * batch->time[n]));
        const rl_mat3 shape = {{rl_vec(tensor[0][n], tensor[4][n], tensor[3][n]),
                                rl_vec(tensor[4][n], tensor[1][n], tensor[2][n]),
                                rl_vec(tensor[3][n], tensor[2][n], -tensor[0][n] - tensor[1][n])}};
        for (int k = 0; k < RL_TENSOR_COMPONENTS; k++)
            tensor[k][n] = rl_dot(axes.row[rows[k]], rl_apply(&shape, axes.row[columns[k]]));
    }
}

/* In a rotating frame the other two models take the spin that the frame sees. The simplified one
 * takes the absolute spin, and the frame turns away under its axes (Dirkes et al. 2024,
 * section 3.1). */
void rl_morphology_advance(const rl_damage_model *model, rl_isa isa, rl_precision precision,
                           rl_damage_batch *batch) {
    const bool absolute = model->in_frame && model->morphology == RL_SIMPLIFIED;
    if (absolute)
        add_frame_spin(batch);
    /* Axes that are state would lose their slow turning in single precision. */
    rl_advance_batch[isa][model->morphology == RL_TANK_TREADING ? precision : RL_DOUBLE](model,
                                                                                         batch);
    if (absolute)
        turn_against_frame(batch, &batch->state[rl_axes_index(model)]);
}

void rl_damage_queue_add(rl_damage_queue *queue, const rl_mat3 *gradient, double time,
                         double *state) {
    const int n = queue->batch.count++;
    for (int k = 0; k < 9; k++)
        queue->batch.gradient[k / 3][k % 3][n] = gradient->row[k / 3].at[k % 3];
    for (int k = rl_component_count(queue->model); k-- > 0;)
        queue->batch.state[k][n] = state[k];
    queue->batch.time[n] = time;
    queue->batch.frame[n] = queue->frame;
    queue->states[n] = state;
    if (queue->batch.count == RL_BATCH)
        rl_damage_queue_flush(queue);
}

void rl_damage_queue_flush(rl_damage_queue *queue) {
    if (queue->batch.count > 0)
        rl_morphology_advance(queue->model, queue->isa, RL_DOUBLE, &queue->batch);
    for (int k = rl_component_count(queue->model); k-- > 0;)
        for (int n = 0; n < queue->batch.count; n++)
            queue->states[n][k] = queue->batch.state[k][n];
    queue->batch.count = 0;
}
