/* The fluid under a cell's kernel as short stretches of rows, for the builds of the stencil kernel.
 *
 * A row of a cell is some four nodes long, so a wide vector takes two segments at once. */
#ifndef RL_CELLS_SEGMENTS_H
#define RL_CELLS_SEGMENTS_H

#include "base/simd.h"
#include "cells/envelope.h"
#include "cells/row_table.h"

enum {
    RL_SEGMENT = RL_LANES < 8 ? RL_LANES : 8,
    RL_SEGMENTS_A_PACK = RL_LANES / RL_SEGMENT,
    RL_ROW_LANES = RL_VECTOR_BYTES / 4,
    RL_MOST_SEGMENTS = 192
};

typedef float rl_rows __attribute__((vector_size(RL_VECTOR_BYTES)));
typedef int32_t rl_row_ints __attribute__((vector_size(RL_VECTOR_BYTES)));

typedef struct {
    int count;
    rl_node node[RL_MOST_SEGMENTS + 2 * RL_ROW_LANES];
    /* Four signed bytes, from the lowest: x, y and z from the cell's nearest node, and the length.
     */
    int32_t code[RL_MOST_SEGMENTS + 2 * RL_ROW_LANES];
} rl_segments;

/* Takes a batch of segments, whose count is then a whole number of packs. */
typedef void rl_segment_sink(void *context, const rl_segments *segments);

typedef struct {
    int nearest[3];
    int low[3], high[3];   /* the nodes around the kernel, inclusive, from `nearest` */
    rl_real fraction[3];   /* the centre, from `nearest` */
    rl_real to_body[3][3]; /* takes an offset to the body's frame, in half-widths of the kernel */
    /* Between each pair of the kernel's faces, x lies within `half` of a plane in y and z. */
    float middle[3], by_y[3], by_z[3], half[3];
} rl_footprint;

RL_INLINE void rl_footprint_of(const rl_envelope *envelope, rl_footprint *f) {
    const rl_vec3 centre = envelope->centre, half_widths = envelope->half_widths;
    const rl_vec3 per_width = rl_vec(1 / half_widths.x, 1 / half_widths.y, 1 / half_widths.z);
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        double extent = 0;
        RL_UNROLL
        for (int axis = 0; axis < 3; axis++) {
            f->to_body[axis][k] = (rl_real)(envelope->axes->row[axis].at[k] * per_width.at[axis]);
            extent += fabs(envelope->axes->row[axis].at[k]) * half_widths.at[axis];
        }
        f->nearest[k] = (int)floor(centre.at[k] + 0.5);
        f->fraction[k] = (rl_real)(centre.at[k] - f->nearest[k]);
        f->low[k] = (int)ceil(f->fraction[k] - extent);
        f->high[k] = (int)floor(f->fraction[k] + extent);
    }
    RL_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const rl_real *m = f->to_body[axis];
        const rl_real per_x = 1 / (m[0] * m[0] > (rl_real)1e-16 ? m[0] : (rl_real)1e-8);
        f->by_y[axis] = (float)(-m[1] * per_x);
        f->by_z[axis] = (float)(-m[2] * per_x);
        f->middle[axis] =
            (float)(f->fraction[0] + (m[1] * f->fraction[1] + m[2] * f->fraction[2]) * per_x);
        f->half[axis] = (float)(per_x > 0 ? per_x : -per_x);
    }
}

#if RL_VECTOR_BYTES == 64
#define RL_ROWS_OP(name, a, b) _mm512_##name##_ps(a, b)
#elif RL_VECTOR_BYTES == 32
#define RL_ROWS_OP(name, a, b) _mm256_##name##_ps(a, b)
#else
#define RL_ROWS_max(a, b) ((((a) > (b)) & (rl_row_ints)(a)) | (~((a) > (b)) & (rl_row_ints)(b)))
#define RL_ROWS_min(a, b) RL_ROWS_max(-(a), -(b)) ^ INT32_MIN
#define RL_ROWS_OP(name, a, b) (rl_rows)(RL_ROWS_##name(a, b))
#endif

RL_INLINE rl_rows rl_rows_max(rl_rows a, rl_rows b) {
    return RL_ROWS_OP(max, a, b);
}
RL_INLINE rl_rows rl_rows_min(rl_rows a, rl_rows b) {
    return RL_ROWS_OP(min, a, b);
}
RL_INLINE rl_rows rl_rows_of(rl_row_ints whole) {
    return __builtin_convertvector(whole, rl_rows);
}
RL_INLINE rl_row_ints rl_row_load(const int32_t *from) {
    rl_row_ints value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* Appends a segment from each row whose length is positive. Returns whether any is longer. */
RL_INLINE bool rl_segments_add(rl_segments *s, rl_row_ints node, rl_row_ints place,
                               rl_row_ints length) {
    const rl_row_ints code = place | length << 24;
#if RL_VECTOR_BYTES == 64
    const __mmask16 taken = _mm512_cmpgt_epi32_mask((__m512i)length, _mm512_setzero_si512());
    _mm512_storeu_si512(s->node + s->count,
                        _mm512_mask_compress_epi32((__m512i)node, taken, (__m512i)node));
    _mm512_storeu_si512(s->code + s->count,
                        _mm512_mask_compress_epi32((__m512i)code, taken, (__m512i)code));
    s->count += __builtin_popcount(taken);
    return _mm512_cmpgt_epi32_mask((__m512i)length, _mm512_set1_epi32(RL_SEGMENT));
#else
    int count = s->count, longest = 0;
    RL_UNROLL
    for (int lane = 0; lane < RL_ROW_LANES; lane++) {
        s->node[count] = node[lane];
        s->code[count] = code[lane];
        count += length[lane] > 0;
        longest = rl_imax(longest, length[lane]);
    }
    s->count = count;
    return longest > RL_SEGMENT;
#endif
}

RL_INLINE void rl_segments_flush(rl_segments *s, rl_segment_sink *sink, void *context) {
    if (s->count % RL_SEGMENTS_A_PACK) {
        s->node[s->count] = s->node[0];
        s->code[s->count++] = 0;
    }
    sink(context, s);
    s->count = 0;
}

/* Lists the rows from y on, of plane z, for the image of the cell whose nearest node is `at`. */
RL_INLINE void rl_list_rows(const rl_row_table *table, const rl_footprint *f, const int at[3],
                            int y, int z, int last_y, rl_segments *s, rl_segment_sink *sink,
                            void *context) {
    static const int32_t lanes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const rl_lattice *lattice = table->lattice;
    const rl_row_ints dy = rl_row_load(lanes) + y;
    const float bias = 128; /* makes truncation a floor */
    rl_rows from = (float)f->low[0] - 0.5F - (rl_rows){0},
            to = (float)f->high[0] + 0.5F - (rl_rows){0};
    RL_UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const rl_rows middle =
            f->by_y[axis] * rl_rows_of(dy) + (f->middle[axis] + f->by_z[axis] * (float)z);
        from = rl_rows_max(from, middle - f->half[axis]);
        to = rl_rows_min(to, middle + f->half[axis]);
    }
    const rl_rows limit = bias / 2 - (rl_rows){0};
    const rl_rows first =
        rl_rows_of(__builtin_convertvector(rl_rows_min(from, limit) + bias, rl_row_ints) +
                   (at[0] + 1 - (int)bias));
    const rl_rows end =
        rl_rows_of(__builtin_convertvector(rl_rows_max(to, -limit) + bias, rl_row_ints) +
                   (at[0] + 1 - (int)bias));
    const rl_row_ints place = (dy & 255) << 8 | (z & 255) << 16;
    const int *layers = table->first_layer + (at[2] + z - lattice->low[2]);
    for (int layer = layers[0]; layer < layers[1]; layer++) {
        const size_t row = (size_t)layer * table->width + (size_t)(at[1] + y - lattice->low[1]);
        rl_row_ints x = __builtin_convertvector(
            rl_rows_max(first, rl_rows_of(rl_row_load(table->first + row))), rl_row_ints);
        const rl_row_ints stop =
            __builtin_convertvector(rl_rows_min(end, rl_rows_of(rl_row_load(table->end + row))),
                                    rl_row_ints) &
            (dy <= last_y);
        const rl_row_ints base = rl_row_load(table->base + row);
        for (bool more = true; more; x += RL_SEGMENT) {
            more = rl_segments_add(s, base + x, place | ((x - at[0]) & 255), stop - x);
            if (s->count >= RL_MOST_SEGMENTS)
                rl_segments_flush(s, sink, context);
        }
    }
}

/* Gives `sink` all the own fluid under the kernel in the planes first <= z < end. */
RL_INLINE void rl_list_segments(const rl_row_table *table, const rl_footprint *f, int first,
                                int end, rl_segment_sink *sink, void *context) {
    const rl_lattice *lattice = table->lattice;
    const rl_grid *grid = &lattice->grid;
    int lowest[3], highest[3], at[3]; /* the images that reach the period */
    RL_UNROLL
    for (int k = 0; k < 3; k++) {
        const int size = grid->periodic[k] ? grid->size[k] : 0;
        lowest[k] = f->nearest[k] - (f->nearest[k] + f->high[k] >= size ? size : 0);
        highest[k] = f->nearest[k] + (f->nearest[k] + f->low[k] < 0 ? size : 0);
    }
    rl_segments s;
    s.count = 0;
    for (at[2] = lowest[2]; at[2] <= highest[2]; at[2] += grid->size[2])
        for (at[1] = lowest[1]; at[1] <= highest[1]; at[1] += grid->size[1])
            for (at[0] = lowest[0]; at[0] <= highest[0]; at[0] += grid->size[0]) {
                const int last_y = rl_imin(f->high[1], lattice->high[1] - 1 - at[1]),
                          last_z = rl_imin(f->high[2], end - 1 - at[2]);
                for (int y = rl_imax(f->low[1], lattice->low[1] - at[1]); y <= last_y;
                     y += RL_ROW_LANES)
                    for (int z = rl_imax(f->low[2], first - at[2]); z <= last_z; z++)
                        rl_list_rows(table, f, at, y, z, last_y, &s, sink, context);
            }
    rl_segments_flush(&s, sink, context);
}

/* The offsets from the cell's centre of a pack of segments, and which of its lanes are in use. */
RL_INLINE rl_mask rl_segments_decode(const rl_segments *s, int index, const rl_footprint *f,
                                     rl_pack r[3]) {
    static const rl_real_bits along[16] = {0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7};
    rl_mask lanes;
    memcpy(&lanes, along, sizeof lanes);
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    const rl_mask code = (rl_mask)_mm512_mask_set1_epi32(_mm512_set1_epi32(s->code[index]), 0xff00,
                                                         s->code[index + 1]);
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        r[k] = __builtin_convertvector(
                   (code << (24 - 8 * k) >> 24) + (k == 0 ? lanes : (rl_mask){0}), rl_pack) -
               f->fraction[k];
    return lanes < code >> 24;
#else
    const int32_t code = s->code[index];
    RL_UNROLL
    for (int k = 0; k < 3; k++)
        r[k] = rl_splat((rl_real)(int8_t)(code >> 8 * k) - f->fraction[k]);
    r[0] += rl_lane_numbers();
    return rl_first_lanes(code >> 24);
#endif
}

/* The sweep goes along x, so the next few cells will need the cache line after each of these. */
RL_INLINE void rl_segments_look_ahead(const rl_real *field, const rl_node *nodes) {
    RL_UNROLL
    for (int n = 0; n < RL_SEGMENTS_A_PACK; n++)
        rl_prefetch(field + nodes[n] + 24);
}

RL_INLINE rl_pack rl_segments_load(const rl_real *field, const rl_node *nodes) {
    rl_segments_look_ahead(field, nodes);
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(field + nodes[0])),
                              _mm256_loadu_ps(field + nodes[1]), 1);
#else
    return rl_load(field + nodes[0]);
#endif
}

/* Segments may overlap in their unused lanes, so each is added on its own. */
RL_INLINE void rl_segments_add_to(rl_real *field, const rl_node *nodes, rl_pack value) {
    rl_segments_look_ahead(field, nodes);
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    _mm256_storeu_ps(field + nodes[0],
                     _mm256_loadu_ps(field + nodes[0]) + _mm512_castps512_ps256(value));
    _mm256_storeu_ps(field + nodes[1],
                     _mm256_loadu_ps(field + nodes[1]) + _mm512_extractf32x8_ps(value, 1));
#else
    rl_store(field + nodes[0], rl_load(field + nodes[0]) + value);
#endif
}

RL_INLINE void rl_segments_raise_to(rl_real *field, const rl_node *nodes, rl_pack value) {
    rl_segments_look_ahead(field, nodes);
#if RL_VECTOR_BYTES == 64 && RL_REAL_BYTES == 4
    _mm256_storeu_ps(field + nodes[0], _mm256_max_ps(_mm256_loadu_ps(field + nodes[0]),
                                                     _mm512_castps512_ps256(value)));
    _mm256_storeu_ps(field + nodes[1], _mm256_max_ps(_mm256_loadu_ps(field + nodes[1]),
                                                     _mm512_extractf32x8_ps(value, 1)));
#else
    rl_store(field + nodes[0], rl_pack_max(rl_load(field + nodes[0]), value));
#endif
}

#endif
