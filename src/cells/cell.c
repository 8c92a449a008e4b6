#include "cells/cell.h"

/* The exact motion under the part of the kinetic energy that belongs to one body axis. */
static void turn_about_axis(rl_quaternion *orientation, rl_vec3 *momentum, int axis,
                            double time_over_inertia) {
    const double angle = time_over_inertia * momentum->at[axis];
    /* A rotation in rational functions, whose error is of the fifth order in the angle. */
    const double tangent = angle / 4 * (1 + angle * angle / 48), per = 1 / (1 + tangent * tangent);
    const double half_cos = (1 - tangent * tangent) * per, half_sin = 2 * tangent * per;
    const double c = half_cos * half_cos - half_sin * half_sin, s = 2 * half_sin * half_cos;
    const int i = (axis + 1) % 3, j = (axis + 2) % 3;
    const double along_i = momentum->at[i], along_j = momentum->at[j];
    momentum->at[i] = c * along_i + s * along_j;
    momentum->at[j] = c * along_j - s * along_i;
    rl_vec3 turn = {{0}};
    turn.at[axis] = half_sin;
    *orientation = rl_compose(*orientation, (rl_quaternion){half_cos, turn.x, turn.y, turn.z});
}

/* Five rotations about body axes (Melchionna 2011, appendix A). */
void rl_cell_drift(rl_cell *cell, double time) {
    static const int axes[] = {0, 1, 2, 1, 0};
    const rl_vec3 inertia = rl_ellipsoid_inertia(cell->pose.semi_axes);
    rl_vec3 momentum;
    for (int k = 0; k < 3; k++)
        momentum.at[k] = inertia.at[k] * cell->spin.at[k];
    for (int n = 0; n < 5; n++)
        turn_about_axis(&cell->pose.orientation, &momentum, axes[n],
                        (n == 2 ? time : time / 2) / inertia.at[axes[n]]);
    for (int k = 0; k < 3; k++)
        cell->spin.at[k] = momentum.at[k] / inertia.at[k];
    cell->pose.orientation = rl_normalised(cell->pose.orientation);
    cell->pose.position = rl_add_scaled(cell->pose.position, time, cell->velocity);
}

void rl_pose_turn(rl_pose *pose, rl_vec3 rotation) {
    const rl_quaternion turn = {1, rotation.x / 2, rotation.y / 2, rotation.z / 2};
    pose->orientation = rl_normalised(rl_compose(turn, pose->orientation));
}
