/* Three-vectors, 3 x 3 tensors and rotations. */
#ifndef RL_BASE_VEC_H
#define RL_BASE_VEC_H

#include <math.h>
#include <stdbool.h>

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} rl_vec3;

typedef struct {
    rl_vec3 row[3];
} rl_mat3;

typedef struct {
    double w, x, y, z;
} rl_quaternion;

/* Unlike fmin and fmax these compile to one instruction. They pass over a NaN in `a`. */
static inline double rl_min(double a, double b) {
    return a < b ? a : b;
}
static inline double rl_max(double a, double b) {
    return a > b ? a : b;
}
static inline double rl_clamp(double value, double low, double high) {
    return rl_min(rl_max(value, low), high);
}
static inline int rl_imin(int a, int b) {
    return a < b ? a : b;
}
static inline int rl_imax(int a, int b) {
    return a > b ? a : b;
}
static inline double rl_square(double a) {
    return a * a;
}
static inline double rl_cube(double a) {
    return a * a * a;
}

static inline rl_vec3 rl_vec(double x, double y, double z) {
    return (rl_vec3){{x, y, z}};
}
static inline rl_vec3 rl_add(rl_vec3 a, rl_vec3 b) {
    return rl_vec(a.x + b.x, a.y + b.y, a.z + b.z);
}
static inline rl_vec3 rl_sub(rl_vec3 a, rl_vec3 b) {
    return rl_vec(a.x - b.x, a.y - b.y, a.z - b.z);
}
static inline rl_vec3 rl_scale(double s, rl_vec3 a) {
    return rl_vec(s * a.x, s * a.y, s * a.z);
}

/* a + s b */
static inline rl_vec3 rl_add_scaled(rl_vec3 a, double s, rl_vec3 b) {
    return rl_add(a, rl_scale(s, b));
}
static inline double rl_dot(rl_vec3 a, rl_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline double rl_norm(rl_vec3 a) {
    return sqrt(rl_dot(a, a));
}
static inline double rl_smallest(rl_vec3 a) {
    return rl_min(a.x, rl_min(a.y, a.z));
}
static inline double rl_largest(rl_vec3 a) {
    return rl_max(a.x, rl_max(a.y, a.z));
}

static inline rl_vec3 rl_cross(rl_vec3 a, rl_vec3 b) {
    return rl_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

/* The zero vector stays zero. */
static inline rl_vec3 rl_unit(rl_vec3 a) {
    const double length = rl_norm(a);
    return length > 0 ? rl_scale(1 / length, a) : a;
}

/* The part of a vector at right angles to a unit one. */
static inline rl_vec3 rl_across(rl_vec3 a, rl_vec3 unit) {
    return rl_add_scaled(a, -rl_dot(a, unit), unit);
}

static inline double rl_mat3_norm(const rl_mat3 *m) {
    return sqrt(rl_dot(m->row[0], m->row[0]) + rl_dot(m->row[1], m->row[1]) +
                rl_dot(m->row[2], m->row[2]));
}

static inline rl_vec3 rl_apply(const rl_mat3 *m, rl_vec3 a) {
    return rl_vec(rl_dot(m->row[0], a), rl_dot(m->row[1], a), rl_dot(m->row[2], a));
}

static inline rl_vec3 rl_apply_transposed(const rl_mat3 *m, rl_vec3 a) {
    return rl_add_scaled(rl_add_scaled(rl_scale(a.x, m->row[0]), a.y, m->row[1]), a.z, m->row[2]);
}

/* m += a b^T */
static inline void rl_add_outer(rl_mat3 *m, rl_vec3 a, rl_vec3 b) {
    for (int k = 0; k < 3; k++)
        m->row[k] = rl_add_scaled(m->row[k], a.at[k], b);
}

/* m += s other */
static inline void rl_mat3_add_scaled(rl_mat3 *m, double s, const rl_mat3 *other) {
    for (int k = 0; k < 3; k++)
        m->row[k] = rl_add_scaled(m->row[k], s, other->row[k]);
}

static inline rl_mat3 rl_identity(void) {
    return (rl_mat3){{rl_vec(1, 0, 0), rl_vec(0, 1, 0), rl_vec(0, 0, 1)}};
}

static inline rl_mat3 rl_transposed(const rl_mat3 *m) {
    const rl_vec3 *r = m->row;
    return (rl_mat3){{rl_vec(r[0].x, r[1].x, r[2].x), rl_vec(r[0].y, r[1].y, r[2].y),
                      rl_vec(r[0].z, r[1].z, r[2].z)}};
}

static inline rl_mat3 rl_without_trace(rl_mat3 m) {
    const double mean = (m.row[0].x + m.row[1].y + m.row[2].z) / 3;
    for (int i = 0; i < 3; i++)
        m.row[i].at[i] -= mean;
    return m;
}

/* The tensor `m` in the frame whose axes are the rows of `axes`. */
static inline rl_mat3 rl_turned(const rl_mat3 *axes, const rl_mat3 *m) {
    rl_mat3 turned;
    for (int i = 0; i < 3; i++)
        turned.row[i] = rl_apply(axes, rl_apply_transposed(m, axes->row[i]));
    return turned;
}

/* The vorticity of a velocity gradient, or the torque of a force dipole. */
static inline rl_vec3 rl_curl(const rl_mat3 *m) {
    const rl_vec3 *r = m->row;
    return rl_vec(r[2].y - r[1].z, r[0].z - r[2].x, r[1].x - r[0].y);
}

/* Returns the determinant. The inverse of the transpose is `cofactors` over that. */
static inline double rl_cofactors(const rl_mat3 *m, rl_mat3 *cofactors) {
    cofactors->row[0] = rl_cross(m->row[1], m->row[2]);
    cofactors->row[1] = rl_cross(m->row[2], m->row[0]);
    cofactors->row[2] = rl_cross(m->row[0], m->row[1]);
    return rl_dot(m->row[0], cofactors->row[0]);
}

/* The symmetric tensor with the given eigenvalues along the rows of `axes`. */
static inline rl_mat3 rl_from_eigen(const rl_mat3 *axes, rl_vec3 values) {
    rl_mat3 m;
    for (int i = 0; i < 3; i++)
        m.row[i] = rl_apply_transposed(axes, rl_vec(values.x * axes->row[0].at[i],
                                                    values.y * axes->row[1].at[i],
                                                    values.z * axes->row[2].at[i]));
    return m;
}

/* The rotation b followed by a. */
static inline rl_quaternion rl_compose(rl_quaternion a, rl_quaternion b) {
    return (rl_quaternion){a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
                           a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
                           a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
                           a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w};
}

static inline rl_quaternion rl_normalised(rl_quaternion q) {
    const double s = 1 / sqrt(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z);
    return (rl_quaternion){s * q.w, s * q.x, s * q.y, s * q.z};
}

/* The shortest rotation that takes +x to the unit vector `axis`. */
static inline rl_quaternion rl_rotation_from_x(rl_vec3 axis) {
    if (axis.x < -1 + 1e-12)
        return (rl_quaternion){0, 0, 0, 1};
    return rl_normalised((rl_quaternion){1 + axis.x, 0, -axis.z, axis.y});
}

/* By `angle` about the unit vector `axis`. */
static inline rl_quaternion rl_rotation_about(rl_vec3 axis, double angle) {
    const double s = sin(angle / 2);
    return (rl_quaternion){cos(angle / 2), s * axis.x, s * axis.y, s * axis.z};
}

/* The velocity gradient of a rigid rotation. */
static inline rl_mat3 rl_spin_gradient(rl_vec3 spin) {
    return (rl_mat3){
        {rl_vec(0, -spin.z, spin.y), rl_vec(spin.z, 0, -spin.x), rl_vec(-spin.y, spin.x, 0)}};
}

/* Row k is the body's axis k in the laboratory frame, so rl_apply takes a vector into the body. */
static inline rl_mat3 rl_body_axes(rl_quaternion q) {
    return (rl_mat3){{
        rl_vec(1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y + q.w * q.z),
               2 * (q.x * q.z - q.w * q.y)),
        rl_vec(2 * (q.x * q.y - q.w * q.z), 1 - 2 * (q.x * q.x + q.z * q.z),
               2 * (q.y * q.z + q.w * q.x)),
        rl_vec(2 * (q.x * q.z + q.w * q.y), 2 * (q.y * q.z - q.w * q.x),
               1 - 2 * (q.x * q.x + q.y * q.y)),
    }};
}

#endif
