/* Where a model of the cells has been compared with blood, and what is known beyond. */
#ifndef RL_CELLS_VALIDATED_RANGE_H
#define RL_CELLS_VALIDATED_RANGE_H

/* In SI. The texts are for the user. They give only errors that were measured and are in the
 * manual, and are null where nothing was. */
typedef struct {
    double least, most;
    const char *below, *above;
} rl_validated_span;

/* Lengths are for the model's own red cell, and scale with the length of another. */
typedef struct {
    rl_validated_span width; /* of a vessel */
    rl_validated_span spacing;
    rl_validated_span discharge_hematocrit, tube_hematocrit; /* of the same runs */
    rl_validated_span wall_shear_rate;                       /* in a vessel */
    rl_validated_span bulk_shear_rate;                       /* between sliding plates */

    /* What is known to be wrong, or null. */
    const char *in_suspension; /* even inside those spans */
    const char *when_lifted_alone;
    const char *at_branches;
} rl_validated_range;

#endif
