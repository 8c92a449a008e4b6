#include "bodies/plate.h"

#include "base/random.h"

#define NCOMPLEX
#include <cs.h>

/* A thin plate's rotations get the inertia of this share of their area, so that they do not shorten
 * the time step. It lowers the sixth frequency by about 0.3 %. */
static const double LEAST_GYRATION = 0.02;

enum { MOST_ITERATIONS = 200 };

static rl_status out_of_memory(void) {
    return RL_ERROR(RL_FAILED, "out of memory for the membrane's matrix");
}

static bool add_element(rl_plate *plate, const rl_wall_face *face, double poisson_ratio,
                        cs_di *entries) {
    const rl_vec3 *points = plate->disc.points.items;
    const rl_vec3 corners[] = {points[face->corner[0]], points[face->corner[1]],
                               points[face->corner[2]]};
    double stiffness[RL_ELEMENT_FREEDOMS][RL_ELEMENT_FREEDOMS];
    const double area = rl_plate_element(corners, poisson_ratio, stiffness);
    int at[RL_ELEMENT_FREEDOMS];
    for (int f = 0; f < RL_ELEMENT_FREEDOMS; f++)
        at[f] = RL_PLATE_FREEDOMS * face->corner[f / RL_PLATE_FREEDOMS] + f % RL_PLATE_FREEDOMS;
    for (int f = 0; f < RL_ELEMENT_FREEDOMS; f++)
        for (int g = 0; g < RL_ELEMENT_FREEDOMS; g++)
            if ((size_t)rl_imax(at[f], at[g]) < plate->freedoms &&
                !cs_di_entry(entries, at[f], at[g], stiffness[f][g]))
                return false;
    for (int k = 0; k < 3; k++)
        if ((size_t)face->corner[k] < plate->free_points)
            plate->area[face->corner[k]] += area / 3;
    return true;
}

static rl_status assemble(rl_plate *plate, double poisson_ratio) {
    cs_di *entries = cs_di_spalloc((int)plate->freedoms, (int)plate->freedoms, 1, 1, 1);
    bool sound = entries;
    for (size_t f = 0; sound && f < plate->disc.faces.count; f++)
        sound = add_element(plate, &plate->disc.faces.items[f], poisson_ratio, entries);
    plate->stiffness = sound ? cs_di_compress(entries) : NULL;
    cs_di_spfree(entries);
    return plate->stiffness && cs_di_dupl(plate->stiffness) ? RL_OK : out_of_memory();
}

rl_status rl_plate_create(const rl_disc_sizes *sizes, double poisson_ratio, double spacing,
                          rl_plate *plate) {
    *plate = (rl_plate){0};
    RL_TRY(rl_disc_create(sizes, spacing, &plate->disc));
    plate->free_points = (size_t)plate->disc.first_point[plate->disc.rim];
    plate->freedoms = RL_PLATE_FREEDOMS * plate->free_points;
    RL_TRY(RL_NEW(plate->mass, plate->freedoms));
    RL_TRY(RL_NEW(plate->area, plate->free_points));
    RL_TRY(assemble(plate, poisson_ratio));
    for (size_t f = 0; f < plate->freedoms; f++) {
        const double thickness = plate->disc.points.items[f / RL_PLATE_FREEDOMS].z,
                     area = plate->area[f / RL_PLATE_FREEDOMS];
        plate->mass[f] =
            thickness * area *
            (f % RL_PLATE_FREEDOMS ? rl_max(rl_square(thickness) / 12, LEAST_GYRATION * area) : 1);
    }
    const cs_di *k = plate->stiffness;
    for (size_t f = 0; f < plate->freedoms; f++) {
        double sum = 0; /* Gershgorin's */
        for (int n = k->p[f]; n < k->p[f + 1]; n++)
            sum += fabs(k->x[n]) / sqrt(plate->mass[f] * plate->mass[k->i[n]]);
        plate->quickest = rl_max(sqrt(sum), plate->quickest);
    }
    return RL_OK;
}

void rl_plate_free(rl_plate *plate) {
    rl_disc_free(&plate->disc);
    cs_di_spfree(plate->stiffness);
    free(plate->mass);
    free(plate->area);
}

double rl_plate_resistance(const rl_plate *plate, const double *shape, size_t freedom) {
    const cs_di *k = plate->stiffness;
    double sum = 0;
    for (int n = k->p[freedom]; n < k->p[freedom + 1]; n++)
        sum += k->x[n] * shape[k->i[n]];
    return sum;
}

typedef struct {
    const rl_plate *plate;
    cs_dis *order;
    cs_din *factors;
    double *work, *modes; /* one vector, and one for each mode */
} solver;

/* Turns forces into the shape that they give. */
static void solve(const solver *s, double *vector) {
    const int count = (int)s->plate->freedoms;
    cs_di_ipvec(s->order->pinv, vector, s->work, count);
    cs_di_lsolve(s->factors->L, s->work);
    cs_di_ltsolve(s->factors->L, s->work);
    cs_di_pvec(s->order->pinv, s->work, vector, count);
}

static double weighted_product(const rl_plate *plate, const double *a, const double *b) {
    double sum = 0;
    for (size_t f = 0; f < plate->freedoms; f++)
        sum += plate->mass[f] * a[f] * b[f];
    return sum;
}

/* By inverse iteration, clear of the modes before it. */
static double find_mode(const solver *s, size_t mode) {
    const rl_plate *plate = s->plate;
    double *shape = s->modes + mode * plate->freedoms, squared = 0;
    rl_random random = rl_random_stream(0, mode);
    for (size_t f = 0; f < plate->freedoms; f++)
        shape[f] = rl_random_uniform(&random) - 0.5;
    for (int round = 0; round < MOST_ITERATIONS; round++) {
        for (size_t f = 0; f < plate->freedoms; f++)
            shape[f] *= plate->mass[f];
        solve(s, shape);
        for (const double *earlier = s->modes; earlier < shape; earlier += plate->freedoms) {
            const double common = weighted_product(plate, shape, earlier);
            for (size_t f = 0; f < plate->freedoms; f++)
                shape[f] -= common * earlier[f];
        }
        const double before = squared;
        squared = 1 / sqrt(weighted_product(plate, shape, shape));
        for (size_t f = 0; f < plate->freedoms; f++)
            shape[f] *= squared;
        if (fabs(squared - before) < 1e-7 * squared)
            break;
    }
    return sqrt(squared);
}

static void find_response(const solver *s, rl_dry_response *response) {
    const rl_plate *plate = s->plate;
    const size_t tip_points = (size_t)plate->disc.first_point[1];
    for (size_t p = 0; p < plate->free_points; p++)
        s->modes[RL_PLATE_FREEDOMS * p] = plate->area[p];
    solve(s, s->modes);
    response->flexibility = 0;
    for (size_t p = 0; p < tip_points; p++)
        response->flexibility += s->modes[RL_PLATE_FREEDOMS * p] / (double)tip_points;
    for (size_t mode = 0; mode < RL_DRY_MODES; mode++)
        response->frequencies[mode] = find_mode(s, mode);
}

rl_status rl_plate_respond(const rl_plate *plate, rl_dry_response *response) {
    RL_SCOPED double *vectors = NULL;
    RL_TRY(RL_NEW(vectors, (1 + RL_DRY_MODES) * plate->freedoms));
    solver s = {.plate = plate,
                .order = cs_di_schol(1, plate->stiffness),
                .factors = NULL,
                .work = vectors,
                .modes = vectors + plate->freedoms};
    s.factors = s.order ? cs_di_chol(plate->stiffness, s.order) : NULL;
    const bool factored = s.factors;
    if (factored)
        find_response(&s, response);
    cs_di_sfree(s.order);
    cs_di_nfree(s.factors);
    return factored ? RL_OK : out_of_memory();
}
