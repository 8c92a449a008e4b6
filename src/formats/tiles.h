/* The grid cut into tiles, whose shape does not depend on the number of ranks. Only those with
 * fluid exist. Each belongs to the rank that has most of its nodes, and the others send that rank
 * theirs.
 */
#ifndef RL_FORMATS_TILES_H
#define RL_FORMATS_TILES_H

#include "analysis/scene.h"

/* The largest block of the partition, so that in a large run no tile has two ranks' nodes. */
enum { RL_TILE_LENGTH = 32, RL_TILE_WIDTH = 16 };

/* A few megabytes of values, and a tile each for as many threads as a rank is likely to have. */
enum { RL_TILES_AT_ONCE = 32 };

typedef struct {
    int64_t key; /* its place among all the tiles of the box, in the order z, y, x */
    int nodes, owner;
} rl_tile;

typedef struct {
    const rl_scene *scene;
    int size[3], across[3]; /* nodes along a tile, and tiles along the box */
    RL_LIST(rl_tile) all;   /* by key */
    RL_LIST(size_t) own;    /* indices into those */
    double *values;
} rl_tiles;

/* They must be freed even if this fails. Collective. */
rl_status rl_tiles_create(const rl_scene *scene, rl_tiles *tiles);
void rl_tiles_free(rl_tiles *tiles);

#define RL_SCOPED_TILES __attribute__((cleanup(rl_tiles_free)))

/* The nodes of a tile, whether fluid or not. */
static inline size_t rl_tile_volume(const rl_tiles *tiles) {
    return (size_t)tiles->size[0] * (size_t)tiles->size[1] * (size_t)tiles->size[2];
}

/* The first node of a tile. */
void rl_tile_corner(const rl_tiles *tiles, int64_t key, int corner[3]);

/* One field, a batch of this rank's tiles at a time. */
typedef struct {
    const rl_tiles *tiles;
    const rl_observable *field;
    rl_delivery received;
    size_t taken;        /* of what was received */
    size_t first, count; /* the batch, as indices into `own` */
} rl_tile_batch;

/* It must be freed even if this fails. Collective. */
rl_status rl_tile_batch_begin(const rl_tiles *tiles, const rl_observable *field,
                              rl_tile_batch *batch);
void rl_tile_batch_free(rl_tile_batch *batch);

#define RL_SCOPED_BATCH __attribute__((cleanup(rl_tile_batch_free)))

/* Evaluates the next batch, if there is one. Not collective. */
bool rl_tile_batch_next(rl_tile_batch *batch);

/* Of tile n of the batch, by z, y, x and component, with zeros where there is no fluid. */
static inline double *rl_tile_values(const rl_tile_batch *batch, size_t n) {
    return batch->tiles->values +
           n * rl_tile_volume(batch->tiles) * (size_t)batch->field->components;
}

#endif
