/* Whatever its shape, an end is what lies beyond a collar: a section at which the vessel has
 * stopped widening, and behind which it goes on as a tube. */
#ifndef RL_GEOMETRY_COLLAR_H
#define RL_GEOMETRY_COLLAR_H

#include "geometry/scan.h"

typedef struct {
    bool found;
    rl_scan_station section;
    rl_vec3 outward;
    double stub;        /* the length of a tube of that section with the volume of the end */
    double width;       /* across the section's longer side */
    double slenderness; /* the length of tube behind the end, over that */
    bool blunt;         /* flat but for its edge, which no sac is */
    bool necked;        /* the vessel soon narrows behind it, as behind a sac */
} rl_collar;

int rl_farthest_corner(const rl_mesh *mesh, const rl_indices *triangles, rl_vec3 outward);

/* Looks behind the mesh's corner `tip`, given a rough direction and size. If it finds a collar, the
 * scan holds the triangles of the end. */
rl_status rl_collar_find(rl_scan *scan, int tip, rl_vec3 outward, double radius, rl_collar *collar);

#endif
