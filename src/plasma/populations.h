/* The plasma's state on the lattice, and the density and velocity that follow from it. Lattice
 * units.
 *
 * Populations are stored less their weights, and stream in place (the AA pattern of Bailey et al.
 * 2009): a node reads population q from a slot and writes the opposite one back to it. */
#ifndef RL_PLASMA_POPULATIONS_H
#define RL_PLASMA_POPULATIONS_H

#include "lattice/basins.h"
#include "lattice/halo.h"
#include "plasma/isotropy.h"
#include "plasma/lining.h"
#include "plasma/rheology.h"
#include "plasma/slip_nodes.h"
#include "plasma/wall_law.h"
#include "plasma/walls.h"

/* Checkpoints store these numbers, so a new one goes after the others. */
typedef enum { RL_TRT, RL_BGK, RL_REGULARISED, RL_COLLISION_COUNT } rl_collision;

typedef struct {
    rl_precision precision; /* single or double */
    bool halved;            /* whether the populations are stored as halves; with single */
    rl_isa isa;
    rl_collision collision;
    double tau;
    bool coupled;      /* whether a force and a relaxation time act on each node */
    double contrast;   /* tau rises by this where `occupancy` is 1 */
    double wall_shear; /* walls slide along x at this rate times their distance above mid-height */
    double magic;      /* for TRT */
    /* Neither of these goes with `coupled`. `tau` then holds at infinite shear. */
    rl_rheology rheology;
    double smagorinsky;   /* C_s, or zero; with the regularised collision */
    bool parabolic_walls; /* see wall_curvature.h; not with sliding walls or bodies */
    bool isotropic;       /* see isotropy.h; with the regularised collision, and no frame */
    /* Whether its boundary layers are under a node thick: bodies stir it fast, or they are
     * modelled. */
    bool unresolved;
    bool wall_model; /* see slip.h; with the regularised collision, and not with sliding walls */
    bool films; /* whether narrow gaps may be films, which need every link of the wall listed */
} rl_plasma_options;

static inline rl_precision rl_plasma_storage(const rl_plasma_options *options) {
    return options->halved ? RL_HALF : options->precision;
}

/* Sums over nodes, from one step. */
typedef struct {
    double flux;         /* of u along the grid's flow axis */
    double energy;       /* of u^2 */
    double peak_squared; /* the largest u^2 */
    double wall_power;   /* the force on sliding walls, times their full speed */
    double wall_leak;    /* the mass that the walls made */
} rl_plasma_tally;

/* What a step is asked for, besides the populations. Each includes those before it. */
typedef enum { RL_KEEP_NOTHING, RL_KEEP_TALLY, RL_KEEP_VELOCITY } rl_keeping;

/* What a step depends on, besides the fields. */
typedef struct {
    int64_t steps;
    int64_t surplus; /* mass that this rank's walls have made and not taken back, in fixed point */
    double refund;   /* mass added on each wall link, each step, per unit of its lattice weight */
} rl_plasma_state;

/* A rotating frame has a share s of each node, and there the velocity w = rate times mode. The
 * populations keep the absolute velocity u, and momentum is carried by v = u - s w. The force
 * s Omega x (s w - 2 u) - w (u . grad s) makes that du/dt + (v . grad) u + s Omega x u. It needs
 * the regularised collision. The crossing u . grad s is a mean over two steps, or it would feed the
 * lattice's odd-even mode, which no viscosity damps. */
enum {
    RL_FRAME_SHARE,
    RL_FRAME_MODE,
    RL_FRAME_SLOPE = RL_FRAME_MODE + 3,
    RL_FRAME_COMPONENTS = RL_FRAME_SLOPE + 3
};

/* Bounce-back from a wall that moves away along a link, at the speed c . u, amplifies a disturbance
 * by 6 c . u. Without enough viscosity that runs away. To cancel the gain,
 *
 *   RL_RETREAT_DAMPING (c . u) (f_out - f_in - 6 w c . u)
 *
 * is taken from the population that returns, and given to the node's resting one. The last bracket
 * is the slip between fluid and wall, which vanishes in smooth flow. */
static const double RL_RETREAT_DAMPING = 1.5;

enum { RL_OCCUPANCY = 3, RL_LOAD_COMPONENTS = 4 };

/* With the wall model, every step keeps the velocity of the nodes at walls, and their density after
 * it. */
enum { RL_WALL_DENSITY = 3, RL_WALL_MOMENTS = 4 };

/* The load's force and the velocity share their memory, which the damage field borrows too. */
typedef enum { RL_HOLDS_FORCE, RL_HOLDS_VELOCITY, RL_HOLDS_SCRATCH } rl_buffer_role;

typedef struct {
    const rl_lattice *lattice;
    rl_plasma_options options;
    rl_plasma_state state;
    rl_vec3 body_force;
    double wall_share; /* of `wall_shear`, at which walls slide at present */

    rl_field populations;
    rl_field load; /* if coupled: the force on each node, and then its occupancy by cells */
    /* As of the last step that was asked to keep it. It takes the place of the load's force, which
     * must then be written again before the next step. */
    rl_field velocity;
    rl_buffer_role buffer_role; /* set by whoever writes that memory */
    const char *misreader;      /* the first that found it in another role than it needs, or null */

    /* With the wall model. */
    rl_field lining;
    rl_wall_layers layers;

    rl_field frame, crossing; /* not in use unless there is one; the second is of the last step */
    rl_vec3 frame_axis;
    double frame_rate;

    rl_walls walls; /* whose weight is summed over all ranks */
    rl_basins basins;
    int64_t *basin_sums;     /* room for two each */
    rl_tau_table *tau_table; /* null for a Newtonian fluid */

    rl_halo halo;
    rl_halo velocity_halo; /* with parabolic walls */
    rl_plasma_tally *chunk_tallies;
    rl_plasma_tally tally; /* this rank's */
} rl_plasma;

/* To be called before that memory is read. `reader` is a literal, such as "the plasma's step". */
static inline void rl_plasma_expect(rl_plasma *plasma, rl_buffer_role role, const char *reader) {
    if (plasma->buffer_role != role && !plasma->misreader)
        plasma->misreader = reader;
}

/* Fails if one of those calls ever found another role. It is the same on all ranks. */
rl_status rl_plasma_buffer_status(const rl_plasma *plasma);

/* The body force that drives a periodic vessel. */
static inline double rl_plasma_drive_force(const rl_plasma *plasma) {
    return plasma->body_force.at[plasma->lattice->grid.flow_axis];
}

static inline void rl_plasma_set_drive_force(rl_plasma *plasma, double force) {
    plasma->body_force.at[plasma->lattice->grid.flow_axis] = force;
}

/* The terms of a population's equilibrium that are quadratic in velocity, over its weight. */
typedef struct {
    rl_vec3 direction;
    rl_vec3 of_squares;  /* the factors of the velocity's components, squared */
    rl_vec3 of_products; /* see rl_isotropy_factors */
    bool isotropic;
} rl_inertia_form;

static inline rl_inertia_form rl_plasma_inertia_form(const rl_plasma *plasma, int q) {
    rl_inertia_form form = {.direction = rl_direction(q), .isotropic = plasma->options.isotropic};
    /* The regularised collision has a Maxwellian's fourth moments: see collision.h. */
    double across = 1.5;
    if (q == 0)
        across = 0.5;
    else if (q <= RL_FACES)
        across = -1.5;
    for (int k = 0; k < 3; k++)
        form.of_squares.at[k] =
            (plasma->options.collision == RL_REGULARISED && rl_c[q][k] == 0 ? across : 0) - 1.5;
    if (form.isotropic)
        form.of_products = rl_scale(1 / rl_weight(q), rl_isotropy_factors(q));
    return form;
}

static inline double rl_inertia_at(const rl_inertia_form *form, rl_vec3 u) {
    const double x = u.x * u.x, y = u.y * u.y, z = u.z * u.z;
    const double usual =
        4.5 * rl_square(rl_dot(form->direction, u)) + rl_dot(form->of_squares, rl_vec(x, y, z));
    return form->isotropic ? usual + rl_dot(form->of_products, rl_vec(y * z, x * z, x * y)) /
                                         (x + y + z + RL_ISOTROPY_REST)
                           : usual;
}

static inline double rl_plasma_inertia(const rl_plasma *plasma, int q, rl_vec3 u) {
    const rl_inertia_form form = rl_plasma_inertia_form(plasma, q);
    return rl_inertia_at(&form, u);
}

/* As it is stored: less its weight, for a density less 1. */
static inline double rl_plasma_equilibrium(const rl_plasma *plasma, int q, double density,
                                           rl_vec3 u) {
    return rl_weight(q) *
           (density + 3 * rl_dot(rl_direction(q), u) + rl_plasma_inertia(plasma, q, u));
}

/* The velocity s w of a rotating frame at a node, and its angular velocity s Omega. */
static inline rl_vec3 rl_plasma_frame_velocity(const rl_plasma *plasma, rl_node node) {
    if (!plasma->frame.data)
        return rl_vec(0, 0, 0);
    const rl_field mode = rl_field_component(&plasma->frame, RL_FRAME_MODE);
    return rl_scale(plasma->frame_rate * rl_field_get(&plasma->frame, RL_FRAME_SHARE, node),
                    rl_field_vector(&mode, node));
}

static inline rl_vec3 rl_plasma_frame_spin(const rl_plasma *plasma, rl_node node) {
    return rl_scale(plasma->frame.data
                        ? plasma->frame_rate * rl_field_get(&plasma->frame, RL_FRAME_SHARE, node)
                        : 0,
                    plasma->frame_axis);
}

/* The force of a rotating frame on a node. `momentum` is the velocity before half of that force is
 * added to it. */
rl_vec3 rl_plasma_frame_force(const rl_plasma *plasma, rl_node node, rl_vec3 momentum);

/* The slot from which the first node of a run reads population q in the coming step. */
static inline size_t rl_plasma_slot(const rl_plasma *plasma, const rl_run *run, int q) {
    const int back = rl_opposite(q);
    return plasma->state.steps % 2 == 0
               ? rl_field_slot(&plasma->populations, q, rl_run_start(run))
               : rl_field_slot(&plasma->populations, back, rl_run_neighbour(run, back));
}

/* The slot in which the last step left population q of that node. */
static inline size_t rl_plasma_sent_slot(const rl_plasma *plasma, const rl_run *run, int q) {
    const rl_field *f = &plasma->populations;
    return plasma->state.steps % 2 ? rl_field_slot(f, rl_opposite(q), rl_run_start(run))
                                   : rl_field_slot(f, q, rl_run_neighbour(run, q));
}

/* What comes back from a wall is kept with its link, since its slot is far from the cache. This
 * copies it into the slots, which then hold the whole state, or takes it from them. */
void rl_plasma_mirror_walls(const rl_plasma *plasma, bool into_slots);

typedef struct {
    double density[RL_LONGEST_RUN]; /* less 1 */
    double velocity[3][RL_LONGEST_RUN];
} rl_run_moments;

static inline rl_vec3 rl_plasma_force(const rl_plasma *plasma, rl_node node) {
    return plasma->load.data ? rl_add(plasma->body_force, rl_field_vector(&plasma->load, node))
                             : plasma->body_force;
}

/* The populations that the coming step will find on up to RL_LONGEST_STRIP nodes of a run. */
void rl_plasma_populations(const rl_plasma *plasma, const rl_run *run, int first, int count,
                           double f[RL_Q][RL_LONGEST_STRIP]);

/* The density and velocity that the coming step will find on a run. */
void rl_plasma_moments(const rl_plasma *plasma, const rl_run *run, rl_run_moments *moments);

/* Gives a run the equilibrium of these, before the first step. */
void rl_plasma_set_moments(const rl_plasma *plasma, const rl_run *run,
                           const rl_run_moments *moments);

typedef struct {
    double density; /* less 1 */
    rl_vec3 velocity;
} rl_node_moments;

/* The same, on one node. */
rl_node_moments rl_plasma_moments_at(const rl_plasma *plasma, const rl_run *run, int offset);

/* Sets `velocity` to that which the coming step will find. */
void rl_plasma_refresh_velocity(rl_plasma *plasma);

/* The TRT "magic" product (tau+ - 1/2)(tau- - 1/2). Holding it fixed keeps the wall where it is
 * whatever the viscosity. A wall at the fraction q of its links is exact for parabolic flow at
 * 3 q^2 / 4, so these are the values for q = 1/2 and for the mean over all q. */
static const double RL_MAGIC_HALF_WAY = 3.0 / 16, RL_MAGIC_CURVED = 1.0 / 4;

/* tau- - 1/2, where tau+ - 1/2 is `excess`. */
static inline double rl_plasma_odd_excess(const rl_plasma *plasma, double excess) {
    if (plasma->options.collision == RL_TRT)
        return plasma->options.magic / excess;
    return plasma->options.collision == RL_BGK ? excess : 0.5;
}

static inline double rl_viscosity_of_tau(double tau) {
    return (tau - 0.5) / 3;
}

#endif
