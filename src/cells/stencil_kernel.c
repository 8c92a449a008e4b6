#include "cells/stencil_kernel.h"

#include "base/simd.h"

enum { MOST_ROWS = 4 * RL_LARGEST_SEMI_AXIS, MOST_SEGMENTS = 128 };

/* Up to a vector of consecutive fluid nodes under the kernel. */
typedef struct {
    rl_node node;
    rl_real count;
    rl_real offset[3]; /* of the first from the cell's centre */
} segment;

/* Lists the segments of one cell a batch at a time, so that the arithmetic has no branches. */
typedef struct {
    const rl_lattice *lattice;
    rl_vec3 centre;
    rl_real to_body[3][3]; /* takes an offset to the body's frame, in half-widths of the kernel */
    int low[3], high[3];   /* the nodes around the kernel, inclusive */
    int first_plane, end_plane;
    int y, z, x; /* where the next batch begins */
    segment batch[MOST_SEGMENTS];
} stencil;

RL_INLINE void start_stencil(stencil *s, const rl_lattice *lattice, rl_vec3 centre,
                             const rl_ellipsoid *body, int first_plane, int end_plane) {
    const rl_vec3 half_widths = rl_kernel_half_widths(body->semi_axes);
    s->lattice = lattice;
    s->centre = centre;
    s->first_plane = first_plane;
    s->end_plane = end_plane;
    for (int k = 0; k < 3; k++) {
        double extent = 0;
        for (int axis = 0; axis < 3; axis++) {
            s->to_body[axis][k] = (rl_real)(body->axes.row[axis].at[k] / half_widths.at[axis]);
            extent += fabs(body->axes.row[axis].at[k]) * half_widths.at[axis];
        }
        s->low[k] = (int)ceil(centre.at[k] - extent);
        s->high[k] = (int)floor(centre.at[k] + extent);
    }
    s->x = INT32_MIN;
    s->y = s->low[1];
    s->z = s->low[2];
}

/* For each row of plane z, the first and last x inside the kernel's box, as offsets from low[0]. */
RL_INLINE void clip_rows(const stencil *s, int z, rl_real_bits *first, rl_real_bits *last) {
    const rl_real dz = (rl_real)(z - s->centre.z), centre = (rl_real)(s->centre.x - s->low[0]);
    for (int row = 0; row <= s->high[1] - s->low[1]; row += RL_LANES) {
        const rl_pack dy = rl_lane_numbers() + (rl_real)(s->low[1] + row - s->centre.y);
        const rl_pack before = rl_splat(-0.5), after = rl_splat(s->high[0] - s->low[0] + 0.5);
        rl_pack from = before, to = after;
        RL_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            const rl_real *m = s->to_body[axis];
            const rl_real per_x = 1 / (m[0] * m[0] > (rl_real)1e-24 ? m[0] : (rl_real)1e-12);
            const rl_pack middle = -(m[1] * dy + m[2] * dz) * per_x;
            const rl_real half = per_x > 0 ? per_x : -per_x;
            from = rl_pack_max(from, middle - half + centre);
            to = rl_pack_min(to, middle + half + centre);
        }
        const rl_mask firsts = __builtin_convertvector(rl_pack_min(from, after) + 1, rl_mask);
        const rl_mask lasts = __builtin_convertvector(rl_pack_max(to, before) + 1, rl_mask) - 1;
        memcpy(first + row, &firsts, sizeof firsts);
        memcpy(last + row, &lasts, sizeof lasts);
    }
}

/* Lists the fluid among the nodes x <= last of a row. Returns the x at which it stopped. */
RL_INLINE int list_row(stencil *s, int x, int last, int y, int z, int *count) {
    const rl_grid *grid = &s->lattice->grid;
    const rl_run *first_run, *end_run;
    rl_lattice_row(s->lattice, rl_grid_wrap(grid, 1, y), rl_grid_wrap(grid, 2, z), &first_run,
                   &end_run);
    while (x <= last && *count < MOST_SEGMENTS) {
        const int inside = rl_grid_wrap(grid, 0, x);
        const rl_run *run = first_run;
        while (run < end_run && run->x + run->count <= inside)
            run++;
        if (run == end_run) {
            x = grid->periodic[0] ? x + grid->size[0] - inside : last + 1;
        } else if (run->x > inside) {
            x += run->x - inside;
        } else {
            const int length =
                rl_imin(rl_imin(last - x + 1, run->x + run->count - inside), RL_LANES);
            s->batch[(*count)++] =
                (segment){rl_run_start(run) + inside - run->x,
                          (rl_real)length,
                          {(rl_real)(x - s->centre.x), (rl_real)(y - s->centre.y),
                           (rl_real)(z - s->centre.z)}};
            x += length;
        }
    }
    return x;
}

/* Returns the number of segments in the next batch, which is zero at the end. */
static int next_batch(stencil *s) {
    int count = 0;
    rl_real_bits first[MOST_ROWS], last[MOST_ROWS];
    for (; s->z <= s->high[2]; s->z++, s->y = s->low[1]) {
        const int plane = rl_grid_wrap(&s->lattice->grid, 2, s->z);
        if (plane < s->first_plane || plane >= s->end_plane)
            continue;
        clip_rows(s, s->z, first, last);
        for (int y = s->y; y <= s->high[1]; y++) {
            /* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): all rows are set */
            const int from = s->low[0] + (int)first[y - s->low[1]],
                      to = s->low[0] + (int)last[y - s->low[1]];
            /* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */
            if (from > to)
                continue;
            const int stop = list_row(s, rl_imax(from, s->x), to, y, s->z, &count);
            s->x = stop <= to ? stop : INT32_MIN;
            if (stop <= to) {
                s->y = y;
                return count;
            }
        }
    }
    return count;
}

/* The kernel over its peak: a product over body axes of a polynomial that has the support, peak and
 * integral of Peskin's four-point function, and is within 0.015 of it. Sets the offsets r. */
RL_INLINE rl_pack kernel_at(const stencil *s, const segment *at, rl_pack r[3]) {
    r[0] = at->offset[0] + rl_lane_numbers();
    r[1] = rl_splat(at->offset[1]);
    r[2] = rl_splat(at->offset[2]);
    rl_pack factor[3];
    RL_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const rl_real *m = s->to_body[axis];
        const rl_pack along = m[0] * r[0] + m[1] * r[1] + m[2] * r[2];
        const rl_pack t = rl_pack_max(1 - along * along, rl_splat(0));
        factor[axis] = t * t * ((rl_real)(9.0 / 16) + (rl_real)(7.0 / 16) * t);
    }
    return rl_where(rl_lane_numbers() < at->count, factor[0] * factor[1] * factor[2]);
}

static void gather(const rl_lattice *lattice, const rl_field *velocity, rl_vec3 centre,
                   const rl_ellipsoid *body, rl_kernel_sums *sums) {
    stencil s;
    start_stencil(&s, lattice, centre, body, lattice->low[2], lattice->high[2]);
    rl_pack sum_w = {0}, sum_wr[3] = {0}, sum_wu[3] = {0}, sum_wrr[3][3] = {0}, sum_wur[3][3] = {0};
    for (int count; (count = next_batch(&s)) > 0;)
        for (const segment *at = s.batch; at < s.batch + count; at++) {
            rl_pack r[3];
            const rl_pack w = kernel_at(&s, at, r);
            const rl_pack wr[3] = {w * r[0], w * r[1], w * r[2]};
            sum_w += w;
            RL_UNROLL
            for (int i = 0; i < 3; i++) {
                const rl_pack u =
                    rl_load((const rl_real *)velocity->data + rl_field_slot(velocity, i, at->node));
                sum_wr[i] += wr[i];
                sum_wu[i] += w * u;
                RL_UNROLL
                for (int j = 0; j < 3; j++) {
                    sum_wur[i][j] += u * wr[j];
                    if (j <= i)
                        sum_wrr[i][j] += r[i] * wr[j];
                }
            }
        }
    sums->w = rl_pack_sum(sum_w);
    RL_UNROLL
    for (int i = 0; i < 3; i++) {
        sums->wr.at[i] = rl_pack_sum(sum_wr[i]);
        sums->wu.at[i] = rl_pack_sum(sum_wu[i]);
        RL_UNROLL
        for (int j = 0; j < 3; j++) {
            sums->wur.row[i].at[j] = rl_pack_sum(sum_wur[i][j]);
            if (j <= i)
                sums->wrr.row[i].at[j] = sums->wrr.row[j].at[i] = rl_pack_sum(sum_wrr[i][j]);
        }
    }
}

/* theta = 1 - (1 - w)^20 (Melchionna 2011, eq. 23, with the kernel over its peak). */
RL_INLINE rl_pack occupancy_of(rl_pack w) {
    const rl_pack free =
        rl_pack_max(1 - w, rl_splat(0.125)); /* the same to rounding, and no denormals */
    const rl_pack fourth = (free * free) * (free * free), tenth = fourth * fourth * (free * free);
    return 1 - tenth * tenth;
}

static void spread(const rl_lattice *lattice, const rl_field *load, rl_vec3 centre,
                   const rl_ellipsoid *body, const rl_reaction *reaction, int first, int end) {
    stencil s;
    start_stencil(&s, lattice, centre, body, first, end);
    rl_pack uniform[3], slope[3][3];
    for (int i = 0; i < 3; i++) {
        uniform[i] = rl_splat(reaction->uniform.at[i]);
        for (int j = 0; j < 3; j++)
            slope[i][j] = rl_splat(reaction->slope.row[i].at[j]);
    }
    rl_real *const data = load->data;
    const size_t stride = load->stride;
    for (int count; (count = next_batch(&s)) > 0;)
        for (const segment *at = s.batch; at < s.batch + count; at++) {
            rl_pack r[3];
            const rl_pack w = kernel_at(&s, at, r);
            rl_real *target = data + at->node;
            RL_UNROLL
            for (int i = 0; i < 3; i++, target += stride)
                rl_store(target, rl_load(target) + w * (uniform[i] + slope[i][0] * r[0] +
                                                        slope[i][1] * r[1] + slope[i][2] * r[2]));
            rl_store(target, rl_load(target) + occupancy_of(w));
        }
}

const rl_stencil_kernels RL_KERNEL(rl_stencil) = {gather, spread};
