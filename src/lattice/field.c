#include "lattice/field.h"

#include <string.h>

/* Below this many nodes, waking the threads costs more than they save. */
enum { WORTH_THREADS = 8192, PIECE = 1024 };

rl_status rl_field_create(const rl_lattice *lattice, int components, rl_precision precision,
                          rl_field *field) {
    *field = (rl_field){
        .data = NULL, .stride = lattice->stride, .components = components, .precision = precision};
    field->data =
        rl_allocate_untouched((size_t)components * field->stride * rl_field_value_size(field));
    if (!field->data)
        return RL_FAILED;
    rl_field_clear(field);
    return RL_OK;
}

void rl_field_free(rl_field *field) {
    free(field->data);
    field->data = NULL;
}

void rl_field_clear(rl_field *field) {
    const size_t size = rl_field_value_size(field);
#pragma omp parallel for schedule(static) if (field->stride > WORTH_THREADS)
    for (size_t first = 0; first < field->stride; first += PIECE) {
        const size_t count = field->stride - first < PIECE ? field->stride - first : PIECE;
        for (int c = 0; c < field->components; c++)
            memset((char *)field->data + ((size_t)c * field->stride + first) * size, 0,
                   count * size);
    }
}

/* A constant precision lets the compiler use vectors. */
static inline __attribute__((always_inline)) void
read_values(rl_field field, rl_precision precision, size_t slot, int count, double *values) {
    field.precision = precision;
    for (size_t i = 0; i < (size_t)count; i++)
        values[i] = rl_field_at(&field, slot + i);
}

void rl_field_read(const rl_field *field, size_t slot, int count, double *values) {
    if (field->precision == RL_SINGLE)
        read_values(*field, RL_SINGLE, slot, count, values);
    else
        read_values(*field, field->precision, slot, count, values);
}

static inline __attribute__((always_inline)) void
blend_values(rl_field to, rl_field from, rl_precision precision, size_t first, double weight) {
    to.precision = from.precision = precision;
#pragma omp for simd schedule(static) nowait
    for (size_t slot = first; slot < first + to.stride; slot++)
        rl_field_put(&to, slot,
                     rl_field_at(&to, slot) +
                         weight * (rl_field_at(&from, slot) - rl_field_at(&to, slot)));
}

void rl_field_blend(rl_field *mean, const rl_field *sample, double weight) {
#pragma omp parallel if (mean->stride > WORTH_THREADS)
    for (int c = 0; c < mean->components; c++) {
        if (mean->precision == RL_SINGLE)
            blend_values(*mean, *sample, RL_SINGLE, rl_field_slot(mean, c, 0), weight);
        else
            blend_values(*mean, *sample, RL_DOUBLE, rl_field_slot(mean, c, 0), weight);
    }
}
