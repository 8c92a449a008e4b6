/* Numbers as people read them. */
#ifndef RL_BASE_FORMAT_H
#define RL_BASE_FORMAT_H

#include "base/vec.h"

/* Returned by value, so that it can be formatted inside another call's arguments. */
typedef struct {
    char text[96];
} rl_label;

/* The SI prefix that brings `value` to between 1 and 1000, and the factor that it stands for. */
const char *rl_si_prefix(double value, double *factor);

/* 4e-5 and "m" give "40 µm". */
rl_label rl_format_si(double value, const char *unit);

/* "(1 mm, 2 mm, 300 µm)". */
rl_label rl_format_place(rl_vec3 place);

/* A span of wall time: "42 s", "7 min", "3.2 h". */
rl_label rl_format_wait(double seconds);

#endif
