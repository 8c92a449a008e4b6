/* Another solver's steady flow, and the vessel that its mesh fills. SI units. */
#ifndef RL_IMPORTED_SOURCE_H
#define RL_IMPORTED_SOURCE_H

#include "geometry/geometry.h"
#include "imported/field_arrays.h"
#include "imported/patches.h"

typedef struct {
    const char *path;
    double length_unit, speed_unit; /* of the file */
    rl_velocity_wanted velocity;
    double spacing; /* below which detail does not matter */
} rl_source_options;

/* All zero is none. */
typedef struct {
    rl_volume_mesh mesh; /* until it has been sampled */
    size_t cells;
    bool at_cells;
    uint64_t checksum;
    rl_opening_flows flows;
    double peak_speed;
    double wall_shear_rate; /* its mean over the wall */
    double sliding_share;   /* of the wall's area, on which the fluid is not at rest */
} rl_source;

/* Both must be released, also after a failure. */
rl_status rl_source_read(const rl_source_options *options, rl_source *source,
                         rl_geometry **geometry);
void rl_source_free(rl_source *source);

/* The same from a mesh that `source` already has, in the file's units. */
rl_status rl_source_survey(const rl_source_options *options, rl_source *source,
                           rl_geometry **geometry);

#endif
