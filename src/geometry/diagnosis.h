/* What the repair of a surface found: its defects, its caps and its size. */
#ifndef RL_GEOMETRY_DIAGNOSIS_H
#define RL_GEOMETRY_DIAGNOSIS_H

#include "base/notes.h"
#include "geometry/surface.h"

typedef enum {
    RL_ZERO_AREA,
    RL_DUPLICATE,
    RL_UNJOINED,
    RL_STRAY,
    RL_NON_MANIFOLD,
    RL_SMALL_HOLE,
    RL_LARGE_HOLE, /* the one defect that is not safe to repair */
    RL_REVERSED,
    RL_FOLDED,
    RL_OVERLAP,
    RL_SOLID_IN_WALL,
    RL_PEEPING_END,
    RL_HOLLOW,
    RL_HOLLOW_KEPT,
    RL_DEFECT_KINDS
} rl_defect_kind;

typedef struct {
    int count;
    rl_vec3 place; /* of the first */
} rl_defect;

typedef struct {
    rl_defect defects[RL_DEFECT_KINDS];
    rl_caps caps; /* largest first; the triangles name them */
    double volume, area;
} rl_diagnosis;

/* For each kind: its key in JSON, what it is, and what is done about it. */
extern const char *const rl_defect_words[RL_DEFECT_KINDS][3];

/* A note for each kind of defect that was repaired. */
void rl_diagnosis_tell(const rl_diagnosis *diagnosis, const char *subject, rl_notes *notes);

static inline void rl_count_defect(rl_diagnosis *diagnosis, rl_defect_kind kind, rl_vec3 place) {
    if (diagnosis->defects[kind].count++ == 0)
        diagnosis->defects[kind].place = place;
}

#endif
