/* Sizing up a vessel's surface before any flow is computed. */
#ifndef RL_GEOMETRY_SURVEY_H
#define RL_GEOMETRY_SURVEY_H

#include "geometry/queries.h"

/* In nodes across: fewer carry no flow that can be trusted, and more than the second are not looked
 * for between walls. */
static const double RL_FEWEST_NODES = 3, RL_WIDEST_GAP = 10;

/* The cosine from which two walls count as facing each other, or as back to back. */
static const double RL_FACING = 0.8;

/* One of a sequence of points that cover a triangle evenly, however many are taken. */
rl_vec3 rl_triangle_sample(const rl_triangle *t, int index);

/* Where two walls face each other across the fluid. */
typedef struct {
    double width;
    rl_vec3 place; /* half-way across */
    double area;   /* of the wall that this sample stands for */
} rl_gap;

/* Looks from each triangle after which `share` of the wall's area has been passed. */
typedef struct {
    double limit, share;
    size_t next; /* zero at first */
} rl_gap_walk;

/* The share that is enough for anything but a pinhole. */
static const double RL_USUAL_SHARE = 1.0 / 20000;

/* Returns false after the last gap under the limit. */
bool rl_survey_next_gap(const rl_geometry *geometry, rl_gap_walk *walk, rl_gap *gap);

/* The narrowest of at least `least` nodes whose wall is large enough to be a ring, and not just a
 * crease. Its width is rounded up to a tenth of a node, and is infinite if there is none. */
rl_gap rl_survey_narrowest_gap(const rl_geometry *geometry, double spacing, double least,
                               double share);

/* Completes the survey of an open vessel, by its openings and by the gaps that carry flow. */
void rl_survey_open(rl_geometry *geometry, double spacing);

/* Lowers the survey's narrowest width to this one. */
void rl_survey_narrow_to(rl_survey *survey, double width, rl_vec3 place);

#endif
