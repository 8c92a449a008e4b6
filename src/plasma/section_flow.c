#include "plasma/section_flow.h"

enum { ACROSS = 64, MOST_ACROSS = 400, BORDER = 3, MOST_ITERATIONS = 3000 };

rl_status rl_section_flow_create(const rl_cap *cap, rl_section_flow *flow) {
    const double spacing =
        rl_max(sqrt(rl_cap_section(cap)) / ACROSS, 2 * cap->extent / MOST_ACROSS);
    const int half = (int)(cap->extent / spacing) + BORDER, size = 2 * half + 1;
    *flow = (rl_section_flow){
        .centre = cap->centre, .frame = rl_cap_frame(cap), .spacing = spacing, .size = size};
    RL_TRY(RL_NEW(flow->beside, size * size));
#pragma omp parallel for schedule(static)
    for (int j = 0; j < size; j++)
        for (int i = 0; i < size; i++)
            flow->beside[j * size + i] =
                rl_cap_beside(cap,
                              rl_add_scaled(cap->centre, spacing,
                                            rl_apply_transposed(&flow->frame,
                                                                rl_vec(0, i - half, j - half)))) /
                spacing;
    return RL_NEW(flow->speed, size * size);
}

void rl_section_flow_free(rl_section_flow *flow) {
    free(flow->beside);
    free(flow->speed);
    *flow = (rl_section_flow){0};
}

/* The rim cuts a link where the distance to it changes sign, which keeps the matrix symmetric and
 * the solution of second order (Gibou et al. 2002). */
static double complex diagonal_of(const rl_section_flow *flow, int n, double shift) {
    const int steps[] = {1, -1, flow->size, -flow->size};
    double sum = 0;
    for (int s = 0; s < 4; s++)
        sum += rl_section_flow_is_inside(flow, n + steps[s])
                   ? 1
                   : 1 - flow->beside[n + steps[s]] / flow->beside[n];
    return sum + I * shift;
}

static void continue_beyond_rim(rl_section_flow *flow) {
    const int size = flow->size;
    for (int n = 2 * size + 2; n < size * (size - 2) - 2; n++) {
        double complex speeds = 0;
        double distances = 0;
        for (int k = 0; k < 25 && !rl_section_flow_is_inside(flow, n) && flow->beside[n] < 1.5;
             k++) {
            const int other = n + (k / 5 - 2) * size + k % 5 - 2;
            speeds += rl_section_flow_is_inside(flow, other) ? flow->speed[other] : 0;
            distances += rl_section_flow_is_inside(flow, other) ? flow->beside[other] : 0;
        }
        if (distances < 0)
            flow->speed[n] = speeds / distances * flow->beside[n];
    }
}

/* Conjugate gradients without the conjugation, which suits a complex symmetric matrix. */
static rl_status solve(rl_section_flow *flow, double omega_over_nu, const double *source) {
    const int size = flow->size, count = size * size;
    RL_SCOPED double complex *work = NULL;
    RL_TRY(RL_NEW(work, 4 * count));
    double complex *diagonal = work, *residual = work + count, *direction = residual + count,
                   *image = direction + count, *u = flow->speed;
    double complex product = 0;
    for (int n = 0; n < count; n++) {
        diagonal[n] = rl_section_flow_is_inside(flow, n)
                          ? diagonal_of(flow, n, omega_over_nu * rl_square(flow->spacing))
                          : 1;
        residual[n] = rl_section_flow_is_inside(flow, n) * (source ? source[n] : 1);
        direction[n] = residual[n] / diagonal[n];
        product += residual[n] * direction[n];
        u[n] = 0;
    }
    const double first = cabs(product);
    for (int iteration = 0; iteration < MOST_ITERATIONS && cabs(product) > 1e-14 * first;
         iteration++) {
        double complex curvature = 0, next = 0;
        for (int n = size; n < count - size; n++) {
            image[n] = rl_section_flow_is_inside(flow, n)
                           ? diagonal[n] * direction[n] - direction[n - 1] - direction[n + 1] -
                                 direction[n - size] - direction[n + size]
                           : 0;
            curvature += direction[n] * image[n];
        }
        const double complex step = product / curvature;
        for (int n = 0; n < count; n++) {
            u[n] += step * direction[n];
            residual[n] -= step * image[n];
            image[n] = residual[n] * conj(diagonal[n]) / creal(diagonal[n] * conj(diagonal[n]));
            next += residual[n] * image[n];
        }
        const double complex kept = next / product;
        for (int n = 0; n < count; n++)
            direction[n] = image[n] + kept * direction[n];
        product = next;
    }
    return RL_OK;
}

static void complete(rl_section_flow *flow) {
    const int count = flow->size * flow->size;
    double complex total = 0;
    for (int n = 0; n < count; n++)
        total += flow->speed[n] * rl_square(flow->spacing);
    for (int n = 0; n < count; n++)
        flow->speed[n] /= total;
    continue_beyond_rim(flow);
}

rl_status rl_section_flow_solve(rl_section_flow *flow, double omega_over_nu) {
    RL_TRY(solve(flow, omega_over_nu, NULL));
    complete(flow);
    return RL_OK;
}

rl_status rl_section_flow_invert(rl_section_flow *flow, const double *source, double *answer) {
    RL_TRY(solve(flow, 0, source));
    for (int n = 0; n < flow->size * flow->size; n++)
        answer[n] = creal(flow->speed[n]);
    return RL_OK;
}

void rl_section_flow_adopt(rl_section_flow *flow, const double *shape) {
    for (int n = 0; n < flow->size * flow->size; n++)
        flow->speed[n] = shape[n];
    complete(flow);
}

/* In squares of the section's grid, along y and z. */
static rl_vec3 place_of(const rl_section_flow *flow, rl_vec3 point) {
    const rl_vec3 at =
        rl_scale(1 / flow->spacing, rl_apply(&flow->frame, rl_sub(point, flow->centre)));
    const double half = (flow->size - 1) / 2.0, last = flow->size - 1.001;
    return rl_vec(0, rl_clamp(at.y + half, 0, last), rl_clamp(at.z + half, 0, last));
}

bool rl_section_flow_contains(const rl_section_flow *flow, rl_vec3 point) {
    const rl_vec3 at = place_of(flow, point);
    return rl_section_flow_is_inside(flow, (int)lround(at.z) * flow->size + (int)lround(at.y));
}

double complex rl_section_flow_at(const rl_section_flow *flow, rl_vec3 point) {
    const rl_vec3 at = place_of(flow, point);
    const double y = at.y, z = at.z, s = y - (int)y, t = z - (int)z;
    const double complex *u = &flow->speed[(int)z * flow->size + (int)y];
    return (1 - t) * ((1 - s) * u[0] + s * u[1]) +
           t * ((1 - s) * u[flow->size] + s * u[flow->size + 1]);
}
