/* The vessel, as the few questions that the rest of the program asks of it. SI units. */
#ifndef RL_GEOMETRY_QUERIES_H
#define RL_GEOMETRY_QUERIES_H

#include "base/file.h"
#include "base/notes.h"
#include "geometry/bvh.h"
#include "geometry/surface_files.h"

typedef enum { RL_TUBE, RL_CHANNEL, RL_COUETTE, RL_BOX, RL_STENOSIS, RL_SURFACE } rl_shape;

/* Built-in shapes run from x = 0 to `length` and are centred on the x axis. */
typedef struct {
    rl_shape shape;
    double length;
    double diameter;                       /* tube, stenosis */
    double throat_diameter, throat_length; /* stenosis */
    double height, width;                  /* along y and z: channel, Couette cell, box */
    rl_surface_files files;
    rl_hints hints;   /* read only while the geometry is created */
    double unit;      /* the length of one unit of the files */
    bool periodic[3]; /* of a surface that is not open; along x if none is set */
    int flow_axis;    /* one of those */
    bool open;        /* at its ends, and not periodic */
    bool as_drawn;    /* no end is squared off, no name is read and no loose piece is dropped */
} rl_geometry_options;

/* What is known of a vessel before any flow is computed. */
typedef struct {
    double volume, wall_area;
    double narrowest_area, widest_area; /* of the sections normal to the flow */
    rl_vec3 narrowest_place;
    double narrowest_width, widest_width; /* the diameter of equal area, or the gap */
    double resistance; /* mean pressure gradient / (viscosity flow rate), by lubrication theory */
    bool resistance_is_exact;
    bool straight;
} rl_survey;

/* Where a step leaves the vessel. */
typedef struct {
    double fraction; /* of the step */
    int opening;     /* or RL_WALL */
} rl_exit;

/* Where a step first meets the surface from its fluid side. */
typedef struct {
    double fraction; /* of the step; infinite if it does not */
    rl_vec3 outward;
} rl_impact;

typedef struct rl_geometry rl_geometry;

typedef struct {
    /* Appends, in any order, the x where the line through (y, z) enters or leaves the vessel. */
    rl_status (*crossings)(const rl_geometry *geometry, double y, double z,
                           rl_crossings *crossings);
    /* For a step from inside to outside. */
    rl_exit (*exit)(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step);
    /* The distance to the wall, without sign. It may stop at `limit`. */
    double (*distance)(const rl_geometry *geometry, rl_vec3 point, double limit);
    /* For any step. Null for a shape that has no solid between nearby points of its fluid. */
    rl_impact (*impact)(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step);
} rl_geometry_queries;

struct rl_geometry {
    rl_geometry_options options;
    const rl_geometry_queries *queries;
    rl_box box;
    bool periodic[3];
    rl_survey survey;
    /* Wound outwards. A periodic built-in shape has it only for showing the wall. */
    rl_surface surface;
    rl_patch_names patches;
    rl_bvh walls, ends;
    rl_caps openings;
};

/* Replaces `crossings` by the sorted ends of the stretches of the line that are in the vessel. */
rl_status rl_geometry_row(const rl_geometry *geometry, double y, double z, rl_crossings *crossings);

/* Whether x lies in one of those stretches, or in a periodic image of one. */
bool rl_geometry_row_contains(const rl_geometry *geometry, const rl_crossings *row, double x);

/* Sets `inside`, using `row` for its work. */
rl_status rl_geometry_contains(const rl_geometry *geometry, rl_vec3 point, rl_crossings *row,
                               bool *inside);

static inline double rl_geometry_extent(const rl_geometry *geometry, int axis) {
    return geometry->box.high.at[axis] - geometry->box.low.at[axis];
}

/* The length along the flow of a periodic vessel. */
static inline double rl_geometry_period(const rl_geometry *geometry) {
    return rl_geometry_extent(geometry, geometry->options.flow_axis);
}

/* The opening that a point lies outside of, within `reach` of it, or RL_WALL. */
int rl_geometry_opening_behind(const rl_geometry *geometry, rl_vec3 point, double reach);

rl_exit rl_geometry_exit(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step);

rl_impact rl_geometry_impact(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step);

/* Whether solid, however thin, lies between two points of the fluid. A step that only grazes an
 * edge is free. */
bool rl_geometry_separates(const rl_geometry *geometry, rl_vec3 start, rl_vec3 step);

/* The distance to the wall from either side, or `limit` if that is less. */
double rl_geometry_distance(const rl_geometry *geometry, rl_vec3 point, double limit);

#endif
