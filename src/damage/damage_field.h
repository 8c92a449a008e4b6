/* The state of the damage field, and the flow that it sees. */
#ifndef RL_DAMAGE_DAMAGE_FIELD_H
#define RL_DAMAGE_DAMAGE_FIELD_H

#include "bodies/bodies.h"
#include "damage/face_flows.h"
#include "damage/morphology.h"
#include "plasma/gradient.h"

typedef struct {
    rl_damage_model model;
    double fresh[RL_MOST_COMPONENTS]; /* the state at the start, and at inlets */
    double time_step;                 /* of the plasma, in seconds */
    int interval;                     /* plasma steps in one step of the field */
    bool steady;                      /* solved once, on the mean flow, instead of marched */
    bool bodies_move;                 /* on the lattice, and not in a frame */
    /* Where the load is the stress, the strain rate that the law's blood has under a unit of it.
     * Zero where the load is the velocity gradient itself. */
    double fluidity;
    /* Among cells, the stress and the velocity are averaged over this many plasma steps, and the
     * load is smoothed in so many passes along each axis. */
    double ambient_steps;
    int smoothing_passes;
    /* Whether the load is only the part of the stress that does work. The laws were fitted to shear
     * stress, and elastic cells add normal stresses of that size. */
    bool working_stress;
    bool turbulence; /* whether the load has what eddies below the lattice dissipate */
    const rl_condition *conditions; /* of the openings; borrowed */
    double dispersion;              /* of the tracers, in square nodes a step */
} rl_damage_options;

typedef struct rl_damage rl_damage;

/* In lattice units. */
typedef void rl_gradient_source(const rl_damage *damage, const rl_run *run,
                                rl_run_gradient *gradient);

struct rl_damage {
    rl_plasma *plasma;
    rl_damage_options options;
    rl_field state;    /* in double precision */
    rl_field ambient;  /* the velocity that the field sees */
    double wall_share; /* the plasma's, averaged alike */
    rl_field carrier;  /* that velocity as a rotating frame sees it; without one, the same field */
    rl_face_flows flows;
    rl_gradient_source *gradient; /* by default, of the ambient velocity, less a frame's spin */
    rl_gradient_source *load;     /* the gradient that deforms cells, if it is another; or null */
    rl_field stress;    /* among cells: the suspension's, averaged over time. See load.h */
    rl_field tabulated; /* a gradient, row by row, for a source that is not worked out when asked */
    const rl_bodies *bodies;  /* or null */
    uint8_t *closed_by_walls; /* with bodies: the transport's `closed` without them */
    rl_transport transport;
    int64_t unconverged; /* nodes of this rank whose orientation did not settle in the last step */
    int iterations;      /* of the last steady solve; negative if it did not converge */
};

static inline bool rl_damage_has_unresolved_load(const rl_damage *damage) {
    return damage->options.turbulence || damage->plasma->options.wall_model;
}

static inline void rl_damage_load(const rl_damage *damage, const rl_run *run,
                                  rl_run_gradient *load) {
    (damage->load ? damage->load : damage->gradient)(damage, run, load);
}

#endif
