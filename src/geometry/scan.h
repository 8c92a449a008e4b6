/* The sections of a vessel by parallel planes, from a tip inwards. Only the part of the surface
 * that hangs together with the tip is cut, so the cost is that of the end and not of the vessel. */
#ifndef RL_GEOMETRY_SCAN_H
#define RL_GEOMETRY_SCAN_H

#include "geometry/caps.h"
#include "geometry/plane.h"

enum { RL_STATIONS_A_RADIUS = 8, RL_MOST_STATIONS = 8 * RL_STATIONS_A_RADIUS };

typedef struct {
    rl_vec3 centre;
    double radius;  /* of the circle with the same area */
    double extent;  /* from the centre to the farthest point */
    bool whole;     /* one outline, and not several */
    size_t reached; /* how many of the scan's triangles lie at least partly before it */
} rl_scan_station;

typedef struct {
    const rl_mesh *mesh;
    int *scanned, *walked; /* of each triangle: the last scan, and the last station, that did so */
    int scans, walks;
    rl_indices reached, front;
    rl_vec3 outward;
    double step; /* station k lies k + 1/2 of these behind the tip */
    rl_scan_station stations[RL_MOST_STATIONS];
    int count;
    bool closed; /* the surface came to an end */
} rl_scan;

/* Free it also after a failure. */
rl_status rl_scan_create(const rl_mesh *mesh, rl_scan *scan);
void rl_scan_free(rl_scan *scan);

/* From the mesh's corner `tip`, against `outward`, until the section is far wider than `radius`. */
rl_status rl_scan_run(rl_scan *scan, int tip, rl_vec3 outward, double radius);

#endif
