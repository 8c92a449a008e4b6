/* How surely a cap or a collar ends a vessel, and which stands for an end that several describe. */
#ifndef RL_GEOMETRY_END_RATING_H
#define RL_GEOMETRY_END_RATING_H

#include "geometry/collar.h"

/* A closed end has a vessel behind it if that is this many times as long as it is wide. */
static const double RL_SLENDER = 1.25;

/* The cosine of 4 degrees, within which two directions count as one. */
static const double RL_SAME_WAY = 0.9976;

/* The caller sets the first three, and the rest start as zero. */
typedef struct {
    const rl_mesh *mesh;
    rl_caps *caps;
    const rl_scan *scan; /* which found the collar in hand */
    bool was_left;       /* whether the last end found was left to an earlier cap */
    rl_indices members;  /* the triangles of the end in hand */
    rl_bvh tree;         /* built when it is first needed */
} rl_end_rating;

void rl_end_rating_free(rl_end_rating *rating);

bool rl_collar_is_certain(const rl_collar *collar);

/* Makes a cap certain or suspect, by the vessel that lies straight behind it. */
rl_status rl_end_rate_by_duct(rl_end_rating *rating, rl_cap *cap);

/* Adds the end beyond a collar to the caps, unless it is unlikely, or an earlier cap describes it
 * better. A blunt one that the user points at is taken however little vessel is behind it. */
rl_status rl_end_adopt(rl_end_rating *rating, const rl_collar *collar, bool pointed_at);

/* Whether a corner of the mesh is on an end that no further search could improve. */
bool rl_end_is_settled(const rl_end_rating *rating, int corner);

#endif
