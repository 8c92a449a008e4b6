/* How the drive of a periodic vessel goes with time: a waveform that repeats, or a history. SI
 * units. */
#ifndef RL_PLAN_COURSE_H
#define RL_PLAN_COURSE_H

#include "base/waveform.h"
#include "case/settings.h"

/* All zero for a constant drive. */
typedef struct {
    rl_waveform waveform; /* a history begins at the time 0 */
    const char *key;
    const rl_dimension *dimension;
    double peak; /* with its sign. The plan is made for a drive of this size */
    double pace; /* the period of a sine that changes as fast */
} rl_course;

/* Reads the drive's file, if it has one, and gives the setting its peak. The caller frees the
 * samples, also after a failure. */
rl_status rl_course_read(const rl_document *document, rl_settings *settings, rl_course *course,
                         rl_notes *notes);

static inline bool rl_course_varies(const rl_course *course) {
    return course->peak != 0;
}

/* The drive over its peak. */
static inline double rl_course_share(const rl_course *course, double time) {
    return rl_course_varies(course) ? rl_waveform_at(&course->waveform, time) / course->peak : 1;
}

/* The mean of that over a cycle. NaN for a history, and if it is too near zero to divide by. */
double rl_course_mean_share(const rl_course *course);

/* Of one cycle, or of the whole history. */
double rl_course_length(const rl_course *course);

/* The most of its steady flow that the drive brings about, if friction acts at this rate. */
double rl_course_response(const rl_course *course, double friction);

#endif
