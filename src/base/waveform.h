/* A value that is constant, periodic in time, or follows a history. */
#ifndef RL_BASE_WAVEFORM_H
#define RL_BASE_WAVEFORM_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double time, value;
} rl_sample;

typedef struct {
    double mean;
    double period;      /* zero for a constant or a history */
    rl_sample *samples; /* in order, within one period from the first */
    size_t count;
    bool is_history; /* which is straight between its samples, and level beyond them */
} rl_waveform;

/* With a period, a monotone cubic through the samples (Fritsch and Butland 1984): smooth, and never
 * beyond them. */
double rl_waveform_at(const rl_waveform *waveform, double time);

/* The value of the sample that is farthest from zero. */
double rl_waveform_extreme(const rl_waveform *waveform);

/* c_k, such that the waveform is the real part of the sum of c_k exp(2 pi i k t / period). */
double complex rl_waveform_harmonic(const rl_waveform *waveform, int k);

#endif
