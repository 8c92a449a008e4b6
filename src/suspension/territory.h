/* The part of a vessel that cells can reach, and the hematocrit that each place starts with. */
#ifndef RL_SUSPENSION_TERRITORY_H
#define RL_SUSPENSION_TERRITORY_H

#include "suspension/sites.h"

typedef struct {
    rl_sites sites;
    float *hematocrit;    /* at each site; negative where no cell comes */
    double share;         /* of the vessel's volume that cells reach */
    double mean, highest; /* of the hematocrit there */
} rl_territory;

/* None of it is reached yet. It must be destroyed in any case. */
rl_status rl_territory_create(const rl_geometry *geometry, double spacing, rl_gauge gauge,
                              rl_territory **territory);
void rl_territory_destroy(rl_territory *territory);

/* Adds what is reached from an inlet, and flags the openings that are. */
rl_status rl_territory_enter(rl_territory *territory, const rl_geometry *geometry, size_t inlet,
                             double hematocrit, bool *reached);

/* Adds the ways round a periodic vessel, and says whether there are any. */
rl_status rl_territory_circle(rl_territory *territory, int axis, double hematocrit, bool *any);

/* Adds every place with room. */
void rl_territory_take_all(rl_territory *territory, double hematocrit);

/* Gives each inlet's branch, up to its first junction, its own hematocrit, unless that is NaN. */
rl_status rl_territory_set_branches(rl_territory *territory, const rl_geometry *geometry,
                                    const double *hematocrits);

/* Sets the share, the mean and the highest. Nothing can be added after this. */
void rl_territory_close(rl_territory *territory);

/* The narrow place that is widest among those that a walk from an inlet meets, or else among all.
 */
rl_status rl_territory_find_mouth(const rl_territory *territory, const rl_geometry *geometry,
                                  size_t inlet, rl_vec3 *place);

/* At a point, in metres, that is at least a spacing from the wall. Negative if no cell comes. */
double rl_territory_hematocrit(const rl_territory *territory, rl_vec3 point);

#endif
