/* One ellipsoidal cell, in lattice units. It has the plasma's density. */
#ifndef RL_CELLS_CELL_H
#define RL_CELLS_CELL_H

#include "base/vec.h"

#include <stdint.h>

/* What a neighbouring rank needs to know of a cell. */
typedef struct {
    int64_t id;
    rl_vec3 position;
    rl_quaternion orientation; /* takes the body's frame to the laboratory's */
    rl_vec3 semi_axes;         /* the first is a red cell's axis of symmetry */
    int64_t kind;
} rl_pose;

enum { RL_CARGO_SIZE = 25, RL_MEMBRANE_DOSES = 8 };

/* A force, and a torque about the cell's centre. */
typedef struct {
    rl_vec3 force, torque;
} rl_wrench;

/* The force on the plasma at an offset r from the cell's centre is kernel(r) (uniform + slope r).
 */
typedef struct {
    rl_vec3 uniform;
    rl_mat3 slope;
} rl_reaction;

/* What an elastic cell has besides. All is zero for a rigid one. Tensors are in the laboratory's
 * frame, and a dipole is the sum of force_i lever_j. */
typedef struct {
    rl_vec3 rest;     /* its rl_log_shape at rest, in rising order */
    double rest_area; /* and its rl_log_area */
    rl_mat3 rate;     /* its own velocity gradient */
    rl_mat3 drag;     /* the plasma's dipole on it, until the cells next move */
    double tension;   /* which keeps its area */
    double stress;    /* the shear stress that its membrane bears, as a mean over its volume */
} rl_deformation;

typedef struct {
    rl_pose pose;
    rl_vec3 velocity;
    rl_vec3 spin;   /* the angular velocity, in the body's frame */
    rl_wrench drag; /* from the plasma, until the cells next move */
    rl_reaction reaction;
    int64_t guide;      /* which cell of a feeder it follows while it enters, or zero */
    rl_mat3 dipole_sum; /* of its contacts, over `moves` moves: see rl_touch */
    double moves;
    double crowding;             /* at the last move: see rl_touch */
    double cargo[RL_CARGO_SIZE]; /* what it carries for others: its damage */
    rl_vec3 wrapped;             /* what periodic ends have taken from its position */
    rl_deformation deformation;
    double stress_sum;                        /* of its membrane's stress, over `moves` moves */
    double membrane_doses[RL_MEMBRANE_DOSES]; /* by each law of hemolysis: see damage/carriers.h */
} rl_cell;

/* A pose, prepared for the geometry of one step. */
typedef struct {
    rl_mat3 axes;  /* the body's axes as rows */
    rl_mat3 shape; /* the semi-axes squared along those: Melchionna's A */
    rl_vec3 semi_axes;
} rl_ellipsoid;

static inline rl_ellipsoid rl_ellipsoid_of(const rl_pose *pose) {
    const rl_vec3 a = pose->semi_axes;
    const rl_mat3 axes = rl_body_axes(pose->orientation);
    return (rl_ellipsoid){.axes = axes,
                          .shape = rl_from_eigen(&axes, rl_vec(a.x * a.x, a.y * a.y, a.z * a.z)),
                          .semi_axes = a};
}

/* Also its mass. */
static inline double rl_ellipsoid_volume(rl_vec3 a) {
    return 4 * M_PI / 3 * a.x * a.y * a.z;
}

static inline rl_vec3 rl_ellipsoid_inertia(rl_vec3 a) {
    return rl_scale(rl_ellipsoid_volume(a) / 5,
                    rl_vec(a.y * a.y + a.z * a.z, a.z * a.z + a.x * a.x, a.x * a.x + a.y * a.y));
}

/* The radius of the sphere of the same volume. */
static inline double rl_ellipsoid_radius(rl_vec3 a) {
    return cbrt(a.x * a.y * a.z);
}

/* Moves a free rigid body for a time: the drift of the symplectic splitting. */
void rl_cell_drift(rl_cell *cell, double time);

/* Turns a pose by a small rotation vector given in the laboratory's frame. */
void rl_pose_turn(rl_pose *pose, rl_vec3 rotation);

#endif
