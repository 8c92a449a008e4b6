/* The steady field, by Gauss-Seidel sweeps in all directions, so that one sweep carries news the
 * whole way along the flow. Its faces carry what they do in marching: the value upwind, which is
 * implicit, and that node's limited slope, which lags. The sources are found anew between rounds of
 * sweeps. Lattice units. */
#include "damage/damage.h"

#include "damage/obstacles.h"

enum { MOST_ROUNDS = 400, SWEEPS_A_ROUND = 2, ROUNDS_A_CYCLE = 4, BALANCING_ROUNDS = 200 };

/* The change in one cycle of directions, of what leaves the vessel and of the mean shape, that
 * counts as none. */
static const double TOLERANCE = 2e-4;

/* A source is the change over this share of the recovery time. */
static const double PROBE = 1e-4;

/* Slopes move this share of the way at each visit, and half as far after so many rounds, or the
 * limiter would keep them flickering. */
static const double RELAXATION = 0.6, HALVING_ROUNDS = 50;

/* Blood that never leaves has no steady dose, so doses fade over this many recovery times. */
static const double HORIZON = 2500;

/* A shape relaxes at a rate of about f1 + f2 |grad u|. So much of each part is taken implicitly, as
 * a pull towards zero that the source makes up for. It changes how the sweeps converge, and not to
 * what. */
static const double RECOVERY_PULL = 1.2, STRAIN_PULL = 0.7;

/* A run with more than this share of its flow going the other way is swept in both by turns. */
static const double MIXED_FLOW = 0.02;

typedef struct {
    rl_damage *damage;
    rl_field source;    /* each component's rate of change, plus `pull` times its value */
    rl_field stiffness; /* the pull on the shape at each node */
    rl_field slopes;    /* of each component, along each axis */
    rl_field excess;    /* of what leaves each node by its faces, over what enters */
    double relaxation;
} solver;

static bool is_dose(const rl_damage_model *model, int c) {
    return c >= RL_RESIDENCE && c < rl_lag_index(model);
}

static void find_stiffness(const solver *s) {
    const rl_damage *d = s->damage;
    for (const rl_run *run = d->plasma->lattice->runs.items;
         run < d->plasma->lattice->runs.items + d->plasma->lattice->runs.count; run++) {
        rl_run_gradient gradient;
        rl_damage_load(d, run, &gradient);
        for (int i = 0; i < run->count; i++) {
            double squared = 0;
            for (int k = 0; k < 9; k++)
                squared += rl_square(gradient.of[k / 3][k % 3][i]);
            ((double *)s->stiffness.data)[rl_run_start(run) + i] =
                RECOVERY_PULL * d->options.model.f1 * d->options.time_step +
                STRAIN_PULL * d->options.model.f2 * sqrt(squared);
        }
    }
}

/* A sweep can leave the eigenvalues out of order, which the probe would take for a sudden change.
 */
static void order_eigenvalues(double *first, double *third, int count) {
    for (int i = 0; i < count; i++) {
        const double a = first[i], c = third[i], b = -a - c;
        first[i] = rl_max(a, rl_max(b, c));
        third[i] = rl_min(a, rl_min(b, c));
    }
}

/* The probe starts from a copy of the shapes with no doses, and under laws that store doses as they
 * are. */
static void find_sources(const solver *s) {
    rl_damage *d = s->damage, probe = *d;
    const rl_damage_model *model = &d->options.model;
    const double time = PROBE / model->f1, per_step = d->options.time_step / time;
    const rl_lattice *lattice = d->plasma->lattice;
    double *values = d->state.data, *sources = s->source.data;
    probe.state = s->source;
    for (rl_law *law = probe.options.model.laws; law < probe.options.model.laws + model->law_count;
         law++)
        *law = (rl_law){.name = law->name, .a = law->a, .alpha = law->alpha / law->beta, .beta = 1};
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_node start = rl_run_start(&lattice->runs.items[r]);
        const int count = lattice->runs.items[r].count;
        order_eigenvalues(values + rl_field_slot(&d->state, RL_LOG_LAMBDA1, start),
                          values + rl_field_slot(&d->state, RL_LOG_LAMBDA3, start), count);
        for (int c = 0; c < d->state.components; c++)
            for (size_t i = rl_field_slot(&d->state, c, start), end = i + count; i < end; i++)
                sources[i] = is_dose(model, c) ? 0 : values[i];
    }
    rl_damage_react(&probe, time);
    d->unconverged = probe.unconverged;
#pragma omp parallel for schedule(static)
    for (size_t r = 0; r < lattice->runs.count; r++) {
        const rl_node start = rl_run_start(&lattice->runs.items[r]);
        const double *pull = (const double *)s->stiffness.data + start;
        for (int c = 0; c < d->state.components; c++) {
            const double *value = values + rl_field_slot(&d->state, c, start);
            double *source = sources + rl_field_slot(&d->state, c, start);
            for (int i = 0; i < lattice->runs.items[r].count; i++)
                source[i] = is_dose(model, c)
                                ? source[i] * per_step
                                : (source[i] - value[i]) * per_step + pull[i] * value[i];
        }
    }
}

/* Monotonised central. */
static double limited_slope(double behind, double ahead) {
    return rl_clamp((behind + ahead) / 2, rl_min(2 * rl_max(behind, ahead), 0),
                    rl_max(2 * rl_min(behind, ahead), 0));
}

/* Sums over a node's faces, each weighted by its flow. */
typedef struct {
    double inflow;
    double entering, entering_squares; /* of the values that come in */
    double beyond, beyond_squares; /* of what the slopes add to the node's own, on the way out */
} face_sums;

/* `flow` is inwards. Each value is that at the face, from its own side. */
static void add_face(face_sums *sums, double flow, double outer_value, double own_rise) {
    const double in = rl_max(flow, 0), out = rl_max(-flow, 0);
    sums->inflow += in;
    sums->entering += in * outer_value;
    sums->entering_squares += in * rl_square(outer_value);
    sums->beyond += out * own_rise;
    sums->beyond_squares += out * rl_square(own_rise);
}

/* It also brings the node's slopes nearer to what they should be. */
static face_sums visit_faces(const solver *s, const rl_run *run, int i, const double *value,
                             const rl_field *slopes) {
    const rl_damage *d = s->damage;
    const rl_node node = rl_run_start(run) + i;
    face_sums sums = {0};
    for (int axis = 0; axis < 3; axis++) {
        const int closed = d->transport.closed[node] >> 2 * axis & 3;
        const rl_node ahead = rl_run_neighbour(run, 2 * axis + 1) + i,
                      behind = rl_run_neighbour(run, 2 * axis + 2) + i;
        const double before = value[node] - value[behind], after = value[ahead] - value[node];
        double *slope = (double *)slopes->data + rl_field_slot(slopes, axis, 0);
        slope[node] += s->relaxation * ((closed ? 0 : limited_slope(before, after)) - slope[node]);
        if (!(closed & 2))
            add_face(&sums, rl_field_get(&d->flows.through, axis, behind),
                     value[behind] + slope[behind] / 2, -slope[node] / 2);
        if (!(closed & 1))
            add_face(&sums, -rl_field_get(&d->flows.through, axis, node),
                     value[ahead] - slope[ahead] / 2, slope[node] / 2);
    }
    return sums;
}

/* A logarithm x is carried as its square, which changes by 2 x (source - pull x). */
static double balanced_shape(int c, const face_sums *f, double source, double pull) {
    const double loss = f->inflow + 2 * pull, rise = source - f->beyond,
                 root = sqrt(
                     rl_max(rise * rise + loss * (f->entering_squares - f->beyond_squares), 0));
    return (rise + (c == RL_LOG_LAMBDA1 ? root : -root)) / loss;
}

/* The flows through the faces do not quite balance. Counting the excess as a loss keeps it from
 * making or losing doses, which are large where blood circles. What comes in mixes as it is stored,
 * and then takes its dose. */
static double balanced_dose(const face_sums *f, double source, double fading, double excess,
                            double beta) {
    const double loss = f->inflow + fading + rl_max(excess, -(f->inflow + fading) / 2);
    /* Only a slope that still lags makes it negative. */
    const double gain = rl_max(f->entering - f->beyond, 0);
    return beta == 1 ? (gain + source) / loss
                     : pow(pow(gain / loss, 1 / beta) + source / loss, beta);
}

static void sweep_run(const solver *s, const rl_run *run, int c, const rl_field *slopes,
                      bool backwards) {
    const rl_damage *d = s->damage;
    const rl_damage_model *model = &d->options.model;
    double *value = (double *)d->state.data + rl_field_slot(&d->state, c, 0);
    const double *source = (const double *)s->source.data + rl_field_slot(&d->state, c, 0),
                 *pull = s->stiffness.data;
    const bool dose = is_dose(model, c);
    const double fading = model->f1 * d->options.time_step / HORIZON,
                 beta = dose && c >= RL_FIRST_DOSE ? model->laws[(c - RL_FIRST_DOSE) / 2].beta : 1;
    for (int n = 0; n < run->count; n++) {
        const int i = backwards ? run->count - 1 - n : n;
        const rl_node node = rl_run_start(run) + i;
        const face_sums f = visit_faces(s, run, i, value, slopes);
        if (rl_is_shape(c))
            value[node] = balanced_shape(c, &f, source[node], pull[node]);
        else if (dose)
            value[node] =
                balanced_dose(&f, source[node], fading, rl_field_get(&s->excess, 0, node), beta);
        else
            value[node] = (f.entering - f.beyond + source[node]) / (f.inflow + pull[node]);
    }
}

/* Rows go forwards or backwards in y and z by turns, and each along its own flow. */
static void sweep(const solver *s, int c, int turn) {
    const rl_lattice *lattice = s->damage->plasma->lattice;
    rl_field slopes = rl_field_component(&s->slopes, 3 * c);
    const int rows = lattice->high[1] - lattice->low[1],
              planes = lattice->high[2] - lattice->low[2];
    for (int row = 0; row < rows * planes; row++) {
        const rl_run *first, *end;
        rl_lattice_row(
            lattice, turn % 2 ? lattice->high[1] - 1 - row % rows : lattice->low[1] + row % rows,
            (turn + 1) / 2 % 2 ? lattice->high[2] - 1 - row / rows : lattice->low[2] + row / rows,
            &first, &end);
        for (const rl_run *run = first; run < end; run++) {
            double forward = 0, backward = 0;
            for (int i = 0; i < run->count; i += 4) {
                const double speed = rl_field_get(&s->damage->carrier, 0, rl_run_start(run) + i);
                if (speed > 0)
                    forward += speed;
                else
                    backward -= speed;
            }
            const bool mixed = rl_min(forward, backward) > MIXED_FLOW * rl_max(forward, backward);
            sweep_run(s, run, c, &slopes, mixed ? turn / 4 % 2 : backward > forward);
        }
    }
}

/* For each component: its sum over the volume for a shape, and for a dose its flux out of the
 * vessel. */
static void measure(const solver *s, double *sums) {
    const rl_damage *d = s->damage;
    const rl_lattice *lattice = d->plasma->lattice;
    for (int c = 0; c < d->state.components; c++) {
        sums[c] = 0;
        for (const rl_run *run = lattice->runs.items;
             run < lattice->runs.items + lattice->runs.count; run++) {
            const double *value =
                (const double *)d->state.data + rl_field_slot(&d->state, c, rl_run_start(run));
            for (int i = 0; rl_is_shape(c) && i < run->count; i++)
                sums[c] += value[i];
            for (int n = run->strips; c > RL_RESIDENCE && n < run->strips + run->open_strips; n++) {
                const rl_strip strip = lattice->strips.items[run->first_strip + n];
                for (int i = strip.offset; i < strip.offset + strip.count; i++)
                    sums[c] += value[i] *
                               rl_max(rl_dot(rl_direction(strip.direction),
                                             rl_field_vector(&d->ambient, rl_run_start(run) + i)),
                                      0);
            }
        }
    }
    rl_comm_sum(&lattice->comm, sums, d->state.components);
}

/* The shapes do not depend on the doses, so they are found first. Returns whether it converged. */
static bool iterate(solver *s, bool doses) {
    rl_damage *d = s->damage;
    double before[RL_MOST_COMPONENTS] = {0}, after[RL_MOST_COMPONENTS] = {0};
    int active[RL_MOST_COMPONENTS], count = 0;
    for (int c = d->state.components; c-- > 0;)
        if (is_dose(&d->options.model, c) == doses)
            active[count++] = c;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        s->relaxation = RELAXATION / (1 + rl_square(round / HALVING_ROUNDS));
        if (!doses || round == 0)
            find_sources(s);
        for (int n = 0; n < count; n++) {
            const rl_field component = rl_field_component(&d->state, active[n]);
            rl_transport_surround(&d->transport, &component, d->options.fresh[active[n]]);
        }
        rl_halo_refresh(&d->transport.halo, &s->slopes);
#pragma omp parallel for schedule(dynamic)
        for (int n = 0; n < count; n++)
            for (int turn = 0; turn < SWEEPS_A_ROUND; turn++)
                sweep(s, active[n], SWEEPS_A_ROUND * round + turn);
        d->iterations++;
        if (round % ROUNDS_A_CYCLE != ROUNDS_A_CYCLE - 1)
            continue;
        measure(s, after);
        bool converged = true;
        for (int c = 0; c < d->state.components; c++) {
            converged = converged && fabs(after[c] - before[c]) <= TOLERANCE * fabs(after[c]);
            before[c] = after[c];
        }
        if (converged)
            return true;
    }
    return false;
}

static rl_status allocate(solver *s) {
    const rl_lattice *lattice = s->damage->plasma->lattice;
    RL_TRY(rl_field_create(lattice, s->damage->state.components, RL_DOUBLE, &s->source));
    RL_TRY(rl_field_create(lattice, 1, RL_DOUBLE, &s->stiffness));
    RL_TRY(rl_field_create(lattice, 1, s->damage->carrier.precision, &s->excess));

    return rl_field_create(lattice, 3 * s->damage->state.components, RL_DOUBLE, &s->slopes);
}

rl_status rl_damage_solve_steady(rl_damage *damage) {
    solver s = {.damage = damage};
    const rl_status status = rl_agree(&damage->plasma->lattice->comm, allocate(&s));
    if (status == RL_OK) {
        rl_field_clear(&damage->flows.potential);
        for (int round = 0; round < BALANCING_ROUNDS; round++)
            rl_face_flows_balance(&(rl_balancing){.transport = &damage->transport,
                                                  .velocity = &damage->carrier,
                                                  .flows = &damage->flows,
                                                  .excess = &s.excess});
        damage->iterations = 0;
        find_stiffness(&s);
        const bool shapes = iterate(&s, false), doses = iterate(&s, true);
        damage->iterations *= shapes && doses ? 1 : -1;
        if (damage->bodies)
            rl_obstacles_extend(damage);
    }
    rl_field_free(&s.source);
    rl_field_free(&s.stiffness);
    rl_field_free(&s.slopes);
    rl_field_free(&s.excess);
    return status;
}
