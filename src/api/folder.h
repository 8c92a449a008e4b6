/* A run's folder: keeping other runs out of it, and its two checkpoints. Collective, unless said.
 */
#ifndef RL_API_FOLDER_H
#define RL_API_FOLDER_H

#include "simulation/simulation.h"

typedef struct {
    rl_comm comm;
    rl_path path;
    int lock; /* a descriptor on the first rank, or -1 */
} rl_folder;

/* Makes the folder and locks it. It must be released even if this fails. */
rl_status rl_folder_claim(const rl_comm *comm, const char *path, rl_folder *folder);

/* Not collective. */
void rl_folder_release(rl_folder *folder);

/* Readies the folder for a run from its beginning. Results in it are an error, unless `flags` says
 * to overwrite them, or to resume a run that never reached a checkpoint. */
rl_status rl_folder_begin_afresh(const rl_folder *folder, int flags);

/* Loads the newest whole checkpoint, or leaves *simulation null if there are no checkpoints. */
rl_status rl_folder_resume(const rl_folder *folder, const rl_case *c, rl_simulation **simulation);

/* Writes a checkpoint, and keeps the one before. */
rl_status rl_folder_checkpoint(const rl_folder *folder, rl_simulation *simulation);

#endif
