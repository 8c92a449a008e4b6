#include "cells/affine.h"

#include "cells/spheroids.h"

/* The plasma under the kernel resists a change of force, and of dipole, with at least these times
 * the moments of the kernel's weights. They change no steady motion. A wall or an opening that cuts
 * the kernel leaves less plasma, which must be allowed for when the friction is high. */
static const double PLASMA_MASS = 1.2, PLASMA_INERTIA = 1.75;

/* The sum of a whole kernel's weights, over the cell's volume. */
static const double WHOLE_WEIGHT = 0.466;

/* The second derivative of the area's logarithm by the shape's, at the sphere. */
static const double AREA_CURVATURE = 8.0 / 15;

/* Squared semi-axes closer than this share are equal. */
static const double ROUND = 1e-6;

/* A kick in the cell's frame. At its end the velocity gradient is rate_ij + mobility_j S_ij, where
 * S is the membrane's stress times the volume. */
typedef struct {
    double time, area;
    rl_vec3 squares; /* of the semi-axes */
    rl_mat3 rate;
    rl_vec3 mobility;
    rl_mat3 membrane; /* S */
} kick;

rl_deformation rl_deformation_at_rest(rl_vec3 semi_axes) {
    rl_vec3 slope;
    const rl_vec3 shape = rl_log_shape(semi_axes);
    const double least = rl_smallest(shape), most = rl_largest(shape);
    return (rl_deformation){.rest = rl_vec(least, -least - most, most),
                            .rest_area = rl_log_area(shape, &slope)};
}

/* The principal stresses, implicit in the shape at the end of the interval. A pressure keeps the
 * volume, and a tension keeps the area within its slack. Returns the part that is not viscous. */
static rl_vec3 stretch(const rl_kind *kind, rl_vec3 semi_axes, rl_deformation *d, kick *k) {
    rl_vec3 slope, free, yield, elastic;
    const rl_vec3 shape = rl_log_shape(semi_axes);
    const double excess = rl_log_area(shape, &slope) - d->rest_area;
    const double damping =
        k->area * (2 * kind->membrane_viscosity +
                   k->time * (2 * kind->shear_modulus + AREA_CURVATURE * rl_max(d->tension, 0)));
    for (int i = 0; i < 3; i++) {
        const double held = 1 / (1 + k->mobility.at[i] * damping);
        elastic.at[i] = -2 * k->area * kind->shear_modulus * (shape.at[i] - d->rest.at[i]);
        free.at[i] = held * (k->rate.row[i].at[i] + k->mobility.at[i] * elastic.at[i]);
        yield.at[i] = held * k->mobility.at[i];
    }
    const rl_vec3 ones = rl_vec(1, 1, 1);
    const double per_yield = 1 / rl_dot(yield, ones);
    free = rl_add_scaled(free, -per_yield * rl_dot(free, ones), yield);
    slope = rl_add_scaled(slope, -per_yield * rl_dot(slope, yield), ones);
    const rl_vec3 give = rl_vec(yield.x * slope.x, yield.y * slope.y, yield.z * slope.z);
    const double coming = excess + k->time * rl_dot(slope, free),
                 beyond = coming - rl_clamp(coming, -kind->area_slack, kind->area_slack);
    const double pull = beyond == 0 ? 0 : beyond / (k->time * rl_dot(slope, give));
    d->tension = pull / k->area;
    for (int i = 0; i < 3; i++)
        k->membrane.row[i].at[i] =
            (free.at[i] - pull * give.at[i] - k->rate.row[i].at[i]) / k->mobility.at[i];
    return rl_add_scaled(elastic, -pull, slope);
}

/* The shear stresses are the viscous ones, and what the principal stresses become when their axes
 * turn. Of that, the part which resists the turning is taken implicitly. */
static void shear(const rl_kind *kind, rl_vec3 principal, kick *k) {
    const rl_vec3 c = k->squares;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const double difference = c.at[i] - c.at[j];
        const double stiffness = fabs(difference) > ROUND * c.at[i]
                                     ? rl_max((principal.at[j] - principal.at[i]) / difference, 0)
                                     : k->area * kind->shear_modulus / c.at[i];
        const double viscous = k->area * kind->membrane_viscosity,
                     by_ij = viscous + k->time * stiffness * c.at[j],
                     by_ji = viscous + k->time * stiffness * c.at[i];
        k->membrane.row[i].at[j] = k->membrane.row[j].at[i] =
            -(by_ij * k->rate.row[i].at[j] + by_ji * k->rate.row[j].at[i]) /
            (1 + by_ij * k->mobility.at[j] + by_ji * k->mobility.at[i]);
    }
}

static rl_mat3 dipole_of(const rl_mat3 *squeeze, rl_vec3 torque) {
    const rl_mat3 other = rl_transposed(squeeze);
    rl_mat3 dipole = rl_spin_gradient(rl_scale(0.5, torque));
    rl_mat3_add_scaled(&dipole, 0.5, squeeze);
    rl_mat3_add_scaled(&dipole, 0.5, &other);
    return dipole;
}

/* Each column of the gradient has a friction, an inertia, and the plasma's response. */
typedef struct {
    rl_vec3 friction, of_cell, of_plasma;
} responses;

static responses responses_of(const rl_coupling *coupling, const rl_local_flow *flow,
                              const rl_ellipsoid *body, double radius) {
    const rl_vec3 a = body->semi_axes;
    const double time = coupling->interval, volume = rl_ellipsoid_volume(a),
                 viscous = coupling->viscosity * volume;
    const double viscous_plasma = coupling->viscosity / (WHOLE_WEIGHT * flow->per_weight);
    responses r;
    for (int j = 0; j < 3; j++) {
        r.friction.at[j] =
            coupling->rotational_friction * 3 * viscous * rl_square(a.at[j] / radius);
        r.of_cell.at[j] = 5 * time / (rl_max(volume, coupling->least_mass) * rl_square(a.at[j]));
        const rl_vec3 axis = body->axes.row[j];
        r.of_plasma.at[j] =
            1 / (viscous_plasma +
                 PLASMA_INERTIA / (time * rl_dot(axis, rl_apply(&flow->inverse_spread, axis))));
    }
    return r;
}

void rl_affine_kick(const rl_coupling *coupling, const rl_kind *kind, const rl_local_flow *flow,
                    const rl_ellipsoid *body, const rl_wrench *applied, const rl_mat3 *squeeze,
                    rl_cell *cell) {
    rl_deformation *d = &cell->deformation;
    const rl_vec3 a = body->semi_axes;
    const double radius = rl_ellipsoid_radius(a);
    const responses r = responses_of(coupling, flow, body, radius);
    const rl_mat3 contacts = dipole_of(squeeze, applied->torque);
    const rl_mat3 fit = rl_turned(&body->axes, &flow->gradient),
                  pushed = rl_turned(&body->axes, &contacts);
    rl_mat3 drag = rl_turned(&body->axes, &d->drag);
    kick k = {.time = coupling->interval,
              .area = 4 * M_PI * radius * radius * exp(d->rest_area),
              .squares = rl_vec(a.x * a.x, a.y * a.y, a.z * a.z),
              .rate = rl_turned(&body->axes, &d->rate)};
    rl_vec3 passed; /* the share of the membrane's stress that the plasma takes at once */
    for (int j = 0; j < 3; j++) {
        const double q = r.of_cell.at[j];
        passed.at[j] = q / (1 / r.friction.at[j] + q + r.of_plasma.at[j]);
        k.mobility.at[j] = q * (1 - passed.at[j]);
        for (int i = 0; i < 3; i++) {
            drag.row[i].at[j] = rl_implicit_drag(r.friction.at[j], q, r.of_plasma.at[j],
                                                 k.rate.row[i].at[j] - fit.row[i].at[j],
                                                 pushed.row[i].at[j], drag.row[i].at[j]);
            k.rate.row[i].at[j] += q * (drag.row[i].at[j] + pushed.row[i].at[j]);
        }
    }
    shear(kind, stretch(kind, a, d, &k), &k);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            k.rate.row[i].at[j] += k.mobility.at[j] * k.membrane.row[i].at[j];
            drag.row[i].at[j] -= passed.at[j] * k.membrane.row[i].at[j];
        }
    const rl_mat3 back = rl_transposed(&body->axes), stress = rl_without_trace(k.membrane);
    d->stress = rl_mat3_norm(&stress) / (M_SQRT2 * rl_ellipsoid_volume(a));
    drag = rl_without_trace(drag);
    d->drag = rl_turned(&back, &drag);
    d->rate = rl_turned(&back, &k.rate);
    cell->spin = rl_scale(0.5, rl_curl(&k.rate));
    cell->drag.torque = rl_curl(&d->drag);
    const double leverage =
        flow->per_weight + rl_dot(flow->centroid, rl_apply(&flow->inverse_spread, flow->centroid));
    rl_coupling_push(coupling, flow, a, PLASMA_MASS / leverage, applied->force, cell);
    cell->reaction = rl_local_flow_dipole_reaction(flow, cell->drag.force, &d->drag);
}

/* Turns the frame about its axis k, by twice the angle whose cosine and sine are given. */
static void turn_frame(int k, double half_cos, double half_sin, rl_quaternion *orientation) {
    rl_vec3 turn = {{0}};
    turn.at[k] = half_sin;
    *orientation = rl_compose(*orientation, (rl_quaternion){half_cos, turn.x, turn.y, turn.z});
}

/* One of Jacobi's rotations. Returns false if there was nothing to do. */
static bool clear_shear(int k, rl_vec3 *diagonal, rl_vec3 *off, rl_quaternion *orientation) {
    const double negligible = 1e-9;
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    const double shear = off->at[k], half = (diagonal->at[i] - diagonal->at[j]) / 2;
    if (!(fabs(shear) > negligible * diagonal->at[i]))
        return false;
    const double tangent = shear / (half + copysign(sqrt(half * half + shear * shear), half)),
                 c = 1 / sqrt(1 + tangent * tangent), s = tangent * c;
    const double ik = off->at[j], jk = off->at[i];
    diagonal->at[i] += tangent * shear;
    diagonal->at[j] -= tangent * shear;
    off->at[k] = 0;
    off->at[j] = c * ik + s * jk;
    off->at[i] = c * jk - s * ik;
    turn_frame(k, 1 + c, s, orientation);
    return true;
}

/* `shape` is in the frame of the pose, which is turned to its principal axes. */
static void take_shape(const rl_mat3 *shape, rl_pose *pose) {
    enum { MOST_SWEEPS = 8 };
    rl_vec3 diagonal = rl_vec(shape->row[0].x, shape->row[1].y, shape->row[2].z),
            off = rl_vec(shape->row[1].z, shape->row[2].x, shape->row[0].y);
    for (int sweep = 0, turns = 1; turns > 0 && sweep < MOST_SWEEPS; sweep++) {
        turns = 0;
        for (int k = 0; k < 3; k++)
            turns += clear_shear(k, &diagonal, &off, &pose->orientation);
    }
    for (int n = 0; n < 3; n++) {
        const int i = n % 2;
        const double first = diagonal.at[i], second = diagonal.at[i + 1];
        if (first <= second)
            continue;
        diagonal.at[i] = second;
        diagonal.at[i + 1] = first;
        turn_frame((i + 2) % 3, 1, 1, &pose->orientation);
    }
    const rl_vec3 old = pose->semi_axes,
                  a = rl_vec(sqrt(diagonal.x), sqrt(diagonal.y), sqrt(diagonal.z));
    pose->semi_axes = rl_scale(cbrt(old.x * old.y * old.z / (a.x * a.y * a.z)), a);
    pose->orientation = rl_normalised(pose->orientation);
}

/* Cayley's form of exp(time rate). It leaves alone a shape that the rate leaves alone. */
static rl_mat3 deformation_over(const rl_mat3 *rate, double time) {
    rl_mat3 behind = rl_identity(), ahead = rl_identity(), cofactors;
    rl_mat3_add_scaled(&behind, -time / 2, rate);
    rl_mat3_add_scaled(&ahead, time / 2, rate);
    const double determinant = rl_cofactors(&behind, &cofactors);
    for (int i = 0; i < 3; i++)
        ahead.row[i] = rl_scale(1 / determinant, rl_apply(&cofactors, ahead.row[i]));
    return ahead;
}

void rl_affine_drift(rl_cell *cell, double time) {
    rl_deformation *d = &cell->deformation;
    const rl_ellipsoid before = rl_ellipsoid_of(&cell->pose);
    const rl_mat3 rate = rl_turned(&before.axes, &d->rate), step = deformation_over(&rate, time);
    const rl_vec3 a = before.semi_axes;
    const rl_mat3 columns = rl_transposed(&step),
                  shape = rl_from_eigen(&columns, rl_vec(a.x * a.x, a.y * a.y, a.z * a.z));
    take_shape(&shape, &cell->pose);
    cell->pose.position = rl_add_scaled(cell->pose.position, time, cell->velocity);

    /* The moment of momentum is the rate times the shape, and stays as it was. */
    const rl_mat3 axes = rl_body_axes(cell->pose.orientation);
    const rl_vec3 b = cell->pose.semi_axes;
    const rl_mat3 inverse =
        rl_from_eigen(&axes, rl_vec(1 / (b.x * b.x), 1 / (b.y * b.y), 1 / (b.z * b.z)));
    for (int i = 0; i < 3; i++)
        d->rate.row[i] = rl_apply(&inverse, rl_apply(&before.shape, d->rate.row[i]));
}
