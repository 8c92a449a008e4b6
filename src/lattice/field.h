/* Values on a lattice's stored nodes, an array for each component, in any precision. Kernels
 * use the arrays directly; everything else goes through the accessors. */
#ifndef RL_LATTICE_FIELD_H
#define RL_LATTICE_FIELD_H

#include "base/half.h"
#include "base/machine.h"
#include "lattice/lattice.h"

typedef struct {
    void *data; /* null for a field that is not in use */
    size_t stride;
    int components;
    rl_precision precision;
} rl_field;

/* All zero, and first touched by the threads that will work on it. */
rl_status rl_field_create(const rl_lattice *lattice, int components, rl_precision precision,
                          rl_field *field);
void rl_field_free(rl_field *field);
void rl_field_clear(rl_field *field);

static inline size_t rl_field_value_size(const rl_field *field) {
    return rl_precision_bytes(field->precision);
}

/* A slot numbers one component of one node. */
static inline size_t rl_field_slot(const rl_field *field, int component, rl_node node) {
    return (size_t)component * field->stride + (size_t)node;
}

/* One component as a field of its own, which shares the memory. */
static inline rl_field rl_field_component(const rl_field *field, int component) {
    return (rl_field){.data = (char *)field->data +
                              rl_field_slot(field, component, 0) * rl_field_value_size(field),
                      .stride = field->stride,
                      .components = 1,
                      .precision = field->precision};
}

static inline double rl_field_at(const rl_field *field, size_t slot) {
    if (field->precision == RL_SINGLE)
        return ((const float *)field->data)[slot];
    if (field->precision == RL_DOUBLE)
        return ((const double *)field->data)[slot];
    return rl_half_value(((const rl_half *)field->data)[slot]);
}

static inline void rl_field_put(const rl_field *field, size_t slot, double value) {
    if (field->precision == RL_SINGLE)
        ((float *)field->data)[slot] = (float)value;
    else if (field->precision == RL_DOUBLE)
        ((double *)field->data)[slot] = value;
    else
        ((rl_half *)field->data)[slot] = rl_half_nearest((float)value);
}

static inline double rl_field_get(const rl_field *field, int component, rl_node node) {
    return rl_field_at(field, rl_field_slot(field, component, node));
}

static inline rl_vec3 rl_field_vector(const rl_field *field, rl_node node) {
    return rl_vec(rl_field_get(field, 0, node), rl_field_get(field, 1, node),
                  rl_field_get(field, 2, node));
}

/* Copies `count` values from a slot on into `values`. */
void rl_field_read(const rl_field *field, size_t slot, int count, double *values);

/* mean += weight (sample - mean), for fields of one shape, both single or both double. */
void rl_field_blend(rl_field *mean, const rl_field *sample, double weight);

#endif
