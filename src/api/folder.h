/* A run's folder: keeping other runs out of it, and its two checkpoints. Collective, unless said.
 */
#ifndef RL_API_FOLDER_H
#define RL_API_FOLDER_H

#include "simulation/simulation.h"

typedef struct {
    rl_comm comm;
    rl_path path;
    int lock, file_lock; /* descriptors on the first rank, or -1 */
} rl_folder;

/* Makes the folder and locks it. It must be released even if this fails. */
rl_status rl_folder_claim(const rl_comm *comm, const char *path, rl_folder *folder);

/* Not collective. */
void rl_folder_release(rl_folder *folder);

/* For a run from its beginning, results in the folder are an error, unless `flags` says to
 * overwrite them, or to resume a run that never reached a checkpoint. */
rl_status rl_folder_check_free(const rl_folder *folder, int flags);

/* Removes every file that has the name of a result. */
rl_status rl_folder_clear(const rl_folder *folder);

bool rl_folder_has(const rl_folder *folder, const char *name);

/* Loads the newest whole checkpoint, or leaves *simulation null if there are no checkpoints. */
rl_status rl_folder_resume(const rl_folder *folder, const rl_case *c, rl_simulation **simulation);

/* Writes a checkpoint, and keeps the one before. */
rl_status rl_folder_checkpoint(const rl_folder *folder, rl_simulation *simulation);

#endif
