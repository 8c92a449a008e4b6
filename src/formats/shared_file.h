/* A file into which several ranks write bytes of their own. */
#ifndef RL_FORMATS_SHARED_FILE_H
#define RL_FORMATS_SHARED_FILE_H

#include "base/comm.h"

/* Opens a file that the first rank has made, and says whether every rank may write to it. If not,
 * only the first has a descriptor, and the others have -1. If the first has -1 too, errno says why.
 * Collective. */
bool rl_shared_file_open(const rl_comm *comm, const char *path, int *descriptor);

/* If it returns false, errno says why. */
bool rl_shared_file_write(int descriptor, uint64_t address, const void *data, size_t size);

#endif
