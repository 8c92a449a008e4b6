#include "cells/stencil_kernel.h"

#include "cells/segments.h"

/* The kernel over its peak: a product over body axes of a polynomial that has the support, peak and
 * integral of Peskin's four-point function, and is within 0.015 of it. Sets the offsets r. */
RL_INLINE rl_pack kernel_at(const rl_footprint *f, const rl_segments *s, int index, rl_pack r[3]) {
    const rl_mask used = rl_segments_decode(s, index, f, r);
    rl_pack factor[3];
    RL_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const rl_real *m = f->to_body[axis];
        const rl_pack along = m[0] * r[0] + m[1] * r[1] + m[2] * r[2];
        const rl_pack t = rl_pack_max(1 - along * along, rl_splat(0));
        factor[axis] = RL_KERNEL_FACTOR(t, rl_real);
    }
    return rl_where(used, factor[0] * factor[1] * factor[2]);
}

/* Stands between the list of segments and its sink, and passes on the nodes that the cell's centre
 * can see. The fit and its reaction use the same nodes, so force and torque are still conserved. */
typedef struct {
    rl_wall_view view;
    rl_mat3 box;
    const float *clearance;
    const rl_footprint *footprint;
    rl_segment_sink *sink;
    void *context;
} screen;

static __attribute__((noinline)) void screen_batch(void *context, const rl_segments *s) {
    const screen *c = context;
    rl_stretch stretches[RL_COUNT(s->code)];
    for (int n = 0; n < s->count; n++) {
        stretches[n] = (rl_stretch){.length = rl_imin(s->code[n] >> 24, RL_SEGMENT)};
        for (int k = 0; k < 3; k++)
            stretches[n].first.at[k] =
                (int8_t)(s->code[n] >> 8 * k) - (double)c->footprint->fraction[k];
    }
    if (c->view.thin > 0)
        rl_wall_view_hide_nodes(&c->view, &c->box, stretches, s->count);
    for (int n = 0; c->clearance && n < s->count; n++)
        for (int i = 0; i < stretches[n].length; i++)
            stretches[n].hidden |= (unsigned)(c->clearance[s->node[n] + i] < 0) << i;
    rl_segments seen;
    seen.count = 0;
    for (int n = 0; n < s->count; n++)
        for (int first = 0, end = 0; first < stretches[n].length; first = ++end) {
            while (end < stretches[n].length && !(stretches[n].hidden >> end & 1))
                end++;
            if (end == first)
                continue;
            seen.node[seen.count] = s->node[n] + first;
            seen.code[seen.count++] =
                (end - first) << 24 | (s->code[n] & 0xffff00) | ((s->code[n] + first) & 255);
            if (seen.count == RL_MOST_SEGMENTS)
                rl_segments_flush(&seen, c->sink, c->context);
        }
    rl_segments_flush(&seen, c->sink, c->context);
}

RL_INLINE void list_in_sight(const rl_row_table *rows, const rl_envelope *envelope,
                             const rl_footprint *f, int first, int end, rl_segment_sink *sink,
                             void *context) {
    screen c;
    if (envelope->thin_walls || envelope->clearance) {
        c = (screen){.view = rl_thin_walls_view(envelope->thin_walls, envelope->centre),
                     .clearance = envelope->clearance,
                     .footprint = f,
                     .sink = sink,
                     .context = context};
        for (int k = 0; k < 3; k++)
            c.box.row[k] = rl_scale(envelope->half_widths.at[k], envelope->axes->row[k]);
        if (c.view.thin > 0 || c.clearance) {
            sink = screen_batch;
            context = &c;
        }
    }
    rl_list_segments(rows, f, first, end, sink, context);
}

typedef struct {
    rl_footprint footprint;
    const rl_field *velocity;
    rl_kernel_sums *sums;
} gathering;

static __attribute__((noinline)) void gather_batch(void *context, const rl_segments *s) {
    const gathering *g = context;
    const rl_real *const data = g->velocity->data;
    const size_t stride = g->velocity->stride;
    enum { W, WR, WU = WR + 3, WUR = WU + 3, WRR = WUR + 9, SUMS = 24 };
    rl_pack sum[SUMS] = {0};
    for (int index = 0; index < s->count; index += RL_SEGMENTS_A_PACK) {
        rl_pack r[3];
        const rl_pack w = kernel_at(&g->footprint, s, index, r);
        const rl_pack wr[3] = {w * r[0], w * r[1], w * r[2]};
        sum[W] += w;
        RL_UNROLL
        for (int i = 0; i < 3; i++) {
            const rl_pack u = rl_segments_load(data + (size_t)i * stride, s->node + index);
            sum[WR + i] += wr[i];
            sum[WU + i] += w * u;
            RL_UNROLL
            for (int j = 0; j < 3; j++) {
                sum[WUR + 3 * i + j] += u * wr[j];
                if (j <= i)
                    sum[WRR + i * (i + 1) / 2 + j] += r[i] * wr[j];
            }
        }
    }
    rl_real total[SUMS];
    RL_UNROLL
    for (int n = 0; n < SUMS; n += 4)
        rl_pack_sums(sum + n, total + n);
    g->sums->w += total[W];
    RL_UNROLL
    for (int i = 0; i < 3; i++) {
        g->sums->wr.at[i] += total[WR + i];
        g->sums->wu.at[i] += total[WU + i];
        RL_UNROLL
        for (int j = 0; j < 3; j++) {
            g->sums->wur.row[i].at[j] += total[WUR + 3 * i + j];
            g->sums->wrr.row[i].at[j] +=
                total[WRR + (j <= i ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i)];
        }
    }
}

static void gather(const rl_row_table *rows, const rl_field *velocity, const rl_envelope *envelope,
                   rl_kernel_sums *sums) {
    gathering g;
    rl_footprint_of(envelope, &g.footprint);
    g.velocity = velocity;
    g.sums = sums;
    *sums = (rl_kernel_sums){0};
    list_in_sight(rows, envelope, &g.footprint, rows->lattice->low[2], rows->lattice->high[2],
                  gather_batch, &g);
}

/* Theta of Melchionna (2011, eq. 23), with the kernel over its peak. */
RL_INLINE rl_pack occupancy_of(rl_pack w, rl_envelope_form form) {
    const bool full = form == RL_FULL_ENVELOPE;
    /* The bound changes nothing but to keep denormals away. */
    rl_pack free = rl_pack_max(1 - w, rl_splat(full ? 0.5 : 0.125));
    if (full)
        free = (free * free) * (free * free);
    const rl_pack fourth = (free * free) * (free * free), tenth = fourth * fourth * (free * free);
    return 1 - (form == RL_CORE_ENVELOPE ? fourth : tenth * tenth);
}

typedef struct {
    rl_footprint footprint;
    const rl_field *load;
    const rl_reaction *reaction;
    const rl_envelope *envelope;
} spreading;

static __attribute__((noinline)) void spread_batch(void *context, const rl_segments *s) {
    const spreading *p = context;
    const rl_footprint footprint = p->footprint;
    const rl_envelope_form form = p->envelope->form;
    const bool pushes = p->reaction;
    const rl_reaction *reaction = pushes ? p->reaction : &(const rl_reaction){0};
    const rl_pack occupancy = rl_splat(p->envelope->occupancy),
                  ratio = rl_splat(p->envelope->viscosity_ratio);
    rl_pack uniform[3], slope[3][3];
    RL_UNROLL
    for (int i = 0; i < 3; i++) {
        uniform[i] = rl_splat(reaction->uniform.at[i]);
        RL_UNROLL
        for (int j = 0; j < 3; j++)
            slope[i][j] = rl_splat(reaction->slope.row[i].at[j]);
    }
    rl_real *const data = p->load->data;
    const size_t stride = p->load->stride;
    for (int index = 0, count = s->count; index < count; index += RL_SEGMENTS_A_PACK) {
        const rl_node nodes[] = {s->node[index], s->node[index + RL_SEGMENTS_A_PACK - 1]};
        rl_pack r[3];
        const rl_pack w = kernel_at(&footprint, s, index, r);
        RL_UNROLL
        for (size_t i = 0; i < 3; i++)
            if (pushes)
                rl_segments_add_to(data + i * stride, nodes,
                                   w * (uniform[i] + slope[i][0] * r[0] + slope[i][1] * r[1] +
                                        slope[i][2] * r[2]));
        if (form == RL_FULL_ENVELOPE)
            rl_segments_raise_to(data + 3 * stride, nodes,
                                 occupancy * occupancy_of(w, RL_FULL_ENVELOPE));
        else if (form == RL_CORE_ENVELOPE)
            rl_segments_add_to(data + 3 * stride, nodes,
                               occupancy * RL_LAYERED(occupancy_of(w, RL_CORE_ENVELOPE), ratio));
        else
            rl_segments_add_to(data + 3 * stride, nodes,
                               occupancy * occupancy_of(w, RL_MELCHIONNAS_ENVELOPE));
    }
}

static void spread(const rl_row_table *rows, const rl_field *load, const rl_envelope *envelope,
                   const rl_reaction *reaction, int first, int end) {
    spreading p;
    rl_footprint_of(envelope, &p.footprint);
    p.load = load;
    p.reaction = reaction;
    p.envelope = envelope;
    list_in_sight(rows, envelope, &p.footprint, first, end, spread_batch, &p);
}

const rl_stencil_kernels RL_KERNEL(rl_stencil) = {.gather = gather, .spread = spread};
