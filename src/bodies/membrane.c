#include "bodies/membrane.h"

/* The leapfrog rule is stable while the highest angular frequency times the step is under 2. */
static const double LARGEST_PHASE_STEP = 1.8;

rl_status rl_membrane_create(const rl_membrane_design *design, rl_membrane *membrane) {
    const size_t points = design->plate.disc.points.count;
    *membrane = (rl_membrane){.design = design};
    RL_TRY(RL_NEW(membrane->shape, design->plate.freedoms));
    RL_TRY(RL_NEW(membrane->rate, design->plate.freedoms));
    RL_TRY(RL_NEW(membrane->speed, points));
    RL_TRY(RL_NEW(membrane->placed, points));
    RL_TRY(RL_NEW(membrane->pushes, points));
    return RL_NEW(membrane->gain, points);
}

void rl_membrane_free(rl_membrane *membrane) {
    free(membrane->shape);
    free(membrane->rate);
    free(membrane->speed);
    free(membrane->placed);
    free(membrane->pushes);
    free(membrane->gain);
}

double rl_membrane_substeps(const rl_membrane_design *design) {
    return ceil(design->plate.quickest * sqrt(design->modulus / design->density) /
                LARGEST_PHASE_STEP);
}

/* The fluid's drag is implicit, so no density is too low. */
static void accelerate(const rl_membrane *m, double time) {
    const rl_membrane_design *d = m->design;
#pragma omp parallel for schedule(static)
    for (size_t p = 0; p < d->plate.free_points; p++)
        for (size_t f = RL_PLATE_FREEDOMS * p; f < RL_PLATE_FREEDOMS * (p + 1); f++) {
            const rl_push push = f % RL_PLATE_FREEDOMS ? (rl_push){0} : m->pushes[p];
            const double force = push.impulse - push.drag * (m->rate[f] - m->speed[p]) -
                                 d->modulus * rl_plate_resistance(&d->plate, m->shape, f);
            m->rate[f] += time * force / (d->density * d->plate.mass[f] + time * push.drag);
        }
}

/* The wall gives a point just the impulse that stops it there. */
static void drift(rl_membrane *m, double time, double rim, double rim_speed) {
    const rl_membrane_design *d = m->design;
    for (size_t p = 0; p < d->plate.free_points; p++) {
        const size_t f = RL_PLATE_FREEDOMS * p;
        const double at = rim + m->shape[f],
                     allowed = rl_clamp(m->rate[f], (d->room[p].low - at) / time,
                                        (d->room[p].high - at) / time);
        m->contact +=
            fabs(allowed - m->rate[f]) * (d->density * d->plate.mass[f] + time * m->pushes[p].drag);
        m->rate[f] = allowed;
        m->gain[p] += time * allowed;
        m->shape[f] += time * (allowed - rim_speed);
        m->shape[f + 1] += time * m->rate[f + 1];
        m->shape[f + 2] += time * m->rate[f + 2];
    }
}

void rl_membrane_advance(rl_membrane *m, double rim_from, double rim_to) {
    const rl_plate *plate = &m->design->plate;
    const int parts = (int)rl_membrane_substeps(m->design);
    const double rim_speed = rim_to - rim_from;
    for (size_t p = 0; p < plate->disc.points.count; p++)
        m->gain[p] = (p < plate->free_points ? 0 : rim_speed) - m->speed[p];
    for (int part = 0; part < parts; part++) {
        accelerate(m, 1.0 / parts);
        drift(m, 1.0 / parts, rim_from + rim_speed * part / parts, rim_speed);
    }
    for (size_t p = 0; p < plate->disc.points.count; p++)
        m->speed[p] += m->gain[p];
}

bool rl_membrane_place(rl_membrane *m, double rim, double ahead) {
    const rl_plate *plate = &m->design->plate;
    bool within = true;
    for (size_t p = 0; p < plate->disc.points.count; p++) {
        const double bend = p < plate->free_points ? m->shape[RL_PLATE_FREEDOMS * p] : 0;
        m->placed[p] = rim + bend + ahead * m->speed[p];
        within = within && fabs(bend) < m->design->reach;
    }
    return within;
}

double rl_membrane_bend(const rl_membrane *membrane, int ring) {
    const int *first = membrane->design->plate.disc.first_point + ring;
    double sum = 0;
    for (size_t p = (size_t)first[0]; p < (size_t)first[1]; p++)
        sum += membrane->shape[RL_PLATE_FREEDOMS * p];
    return sum / (first[1] - first[0]);
}

rl_station rl_membrane_station(const rl_membrane_design *design, rl_vec3 point) {
    const rl_disc *disc = &design->plate.disc;
    const rl_vec3 at = rl_apply(&design->axes, rl_sub(point, design->centre));
    const double radius = sqrt(at.x * at.x + at.y * at.y);
    const int held = (int)design->plate.free_points;
    return (rl_station){.foot = radius < disc->sizes.radius ? rl_disc_locate(disc, at.x, at.y)
                                                            : (rl_foot){{held, held, held}, {1}},
                        .radius = (float)radius,
                        .height = (float)at.z};
}
