/* The closed shells that a surface is made of: the skins of its solids, which may cross. */
#ifndef RL_GEOMETRY_SOLIDS_SHELLS_H
#define RL_GEOMETRY_SOLIDS_SHELLS_H

#include "geometry/bvh.h"
#include "geometry/mesh.h"

enum { RL_NO_SHELL = -1 };

typedef struct {
    size_t first, count; /* among the members */
    double volume, area;
    rl_box box;
    bool inwards; /* as the file winds it */
    bool open;    /* in the file: it has an open end */
    bool twisted; /* it has no two sides, so that it cannot be wound */
    bool scrap;   /* it has no thickness or no inside, and is left as it is */
    bool crumb;   /* of contouring, which is no reason to unite or refuse anything */
    bool crowded; /* more than two triangles meet at some edge of it */
    bool touches; /* another shell, as far as a quick test can tell */
    int level;    /* 0 for vessel, 1 for a solid in that, 2 for a cavity in the solid, and so on */
} rl_shell;

typedef struct {
    const rl_mesh *mesh;
    const rl_bvh *tree;     /* indexed */
    size_t from_file;       /* the triangles after so many close holes and ends */
    double grain;           /* a file's digits do not tell lengths below this */
    bool any_touch;         /* whether two do, of which neither is a crumb */
    RL_LIST(rl_shell) each; /* the largest first */
    int *members;           /* triangles, shell after shell */
    int *of_triangle;
    int *sense;   /* of each triangle: 1 if it faces out of its shell, else -1 */
    int *partner; /* of each edge, in the same shell */
} rl_shells;

/* The mesh must be closed. Free the shells also after a failure. */
rl_status rl_shells_find(const rl_mesh *mesh, const rl_bvh *tree, size_t from_file,
                         rl_shells *shells);
void rl_shells_free(rl_shells *shells);

/* That of a long tube with the same volume and area. */
static inline double rl_shell_radius(const rl_shell *shell) {
    return 2 * shell->volume / shell->area;
}

/* A noisy contour has thousands of these, which are not worth a close look. */
static inline bool rl_shell_is_speck(const rl_shells *shells, const rl_shell *shell) {
    return shell->area < 1e-3 * shells->each.items[0].area;
}

typedef struct {
    rl_vec3 point, normal; /* out of the shell */
} rl_shell_point;

/* Spreads `count` points evenly over a shell's area. The caller frees them. */
rl_status rl_shell_sample(const rl_shells *shells, const rl_shell *shell, int count,
                          rl_shell_point **samples);

/* How many times each shell winds about a point. */
typedef struct {
    int *winding;     /* of each shell */
    RL_LIST(int) met; /* the shells whose winding may not be zero, each once */
    bool *is_met;
    rl_piercings line;
} rl_windings;

/* Measures them in `tree`, which is the shells' own or that of a moved copy. The triangle `skipped`
 * does not count; it may be -1. All zero is a fit start for `windings`. */
rl_status rl_windings_at(const rl_shells *shells, const rl_bvh *tree, rl_vec3 point, int skipped,
                         rl_windings *windings);
void rl_windings_add(rl_windings *windings, int shell, int turns);
void rl_windings_free(rl_windings *windings);

#endif
