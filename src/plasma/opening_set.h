/* A vessel's inlets and outlets: the condition, the links and the state of each. */
#ifndef RL_PLASMA_OPENING_SET_H
#define RL_PLASMA_OPENING_SET_H

#include "base/units.h"
#include "base/waveform.h"
#include "plasma/populations.h"
#include "plasma/section_modes.h"

typedef enum { RL_PARABOLIC, RL_PLUG, RL_WOMERSLEY } rl_inflow_profile;

/* In SI. With a resistance, the signal is the pressure beyond it. With a compliance too, it is a
 * three-element Windkessel. */
typedef struct {
    bool sets_flow;
    rl_waveform signal; /* the flow rate into the vessel, or the pressure */
    rl_inflow_profile profile;
    double resistance, compliance, distal_resistance;
    double share;         /* of the inlets that have a pressure, which leaves besides the signal */
    double hematocrit;    /* of the blood that enters here, or NaN for that of the case's cells */
    double fluctuations;  /* of each component of what enters at a flow rate, over its mean speed */
    bool is_developed;    /* whether what enters at a pressure is developed flow */
    bool is_inlet;        /* on the whole */
    double peak_flow;     /* the most that is expected either way */
    double expected_flow; /* its mean, into the vessel */
} rl_condition;

/* That which is expected behind the first resistance, of one that does not set the flow. */
static inline double rl_condition_mean_pressure(const rl_condition *c) {
    return c->signal.mean - c->distal_resistance * c->expected_flow;
}

typedef struct {
    const rl_condition *conditions; /* one for each of the geometry's openings; borrowed */
    rl_units units;
    double viscosity; /* of developed flow, in lattice units */
    double ramp;      /* the steps over which all starts from rest */
    bool under_way;   /* whether the flow is there from the start, so that they skip that */
    bool idle;  /* whether the plasma takes no step, so that they only carry their expected flows */
    bool stiff; /* whether to keep the vessel from storing fluid: see RL_OPENING_STIFFNESS */
} rl_openings_options;

/* In lattice units. */
typedef struct {
    double flow;     /* into the vessel */
    double pressure; /* on the lattice */
    double stored;   /* the pressure on the compliance; or a share's part of the driven inflow */
    double common;   /* what the lattice's pressures lack; the same for all openings */
    double traction; /* the mean pressure that holding a developed profile adds, to be taken off */
    double excess[RL_SECTION_MODES]; /* in a pulse: see rl_section_modes_advance */
    int64_t draws;                   /* whether a flow rate is at present out of the vessel */
    int64_t sums[2]; /* this rank's flow and pressure since the last update, in fixed point */
} rl_opening_state;

enum { RL_MOST_HARMONICS = 12, RL_MOST_MODES = 1 + 2 * RL_MOST_HARMONICS };

typedef struct {
    int run;
    rl_node node, ahead; /* the second is along the link */
    uint16_t offset;
    uint8_t direction;
} rl_open_link;

/* A profile's speed at a link's node, and the first and second derivatives of that along the link.
 */
typedef struct {
    float speed, change, curvature;
} rl_link_profile;

/* A link into the wall with the opening behind it, where no node tells the flow's curvature. */
typedef struct {
    int wall_link;
    float curvature; /* the wall's term, for a unit of flow rate */
} rl_rim_link;

typedef struct {
    RL_LIST(rl_open_link) links; /* of this rank, node by node */
    float *weights;              /* at a flow rate: each link's inflow for a unit of each mode */
    /* For each link, and a unit of flow rate: steady, developed flow; and in a pulse, each of the
     * section's modes in turn. */
    rl_link_profile *developed, *unsteady;
    rl_section_spectrum spectrum;
    /* For each link: the inflow, over the square of the flow rate, that bounce-back must add to
     * leave that flow undisturbed. */
    float *inertial_inflows;
    RL_LIST(rl_rim_link) rim;
    int modes;
    double complex harmonics[RL_MOST_HARMONICS]; /* of the flow rate */
    bool is_plug;
    rl_vec3 axis, inward;
    double inertia[RL_Q];     /* rl_plasma_inertia for a unit speed along the axis */
    double odd_excess, magic; /* of the collision, in developed flow */
    double section;           /* in nodes */
    double link_weight;       /* the sum of the links' lattice weights over all ranks */
} rl_opening;

typedef struct {
    rl_plasma *plasma;
    rl_openings_options options;
    size_t count;
    rl_opening *each;
    rl_opening_state *state;
    double net_inflow; /* the volume that has entered by all, less that which has left */
    int64_t *sums;     /* room to add up those of all ranks */
} rl_openings;

#endif
