/* Whole files in and out. A file is written under a temporary name and renamed when it is
 * complete, so that a failure never harms what was there. */
#ifndef RL_BASE_FILE_H
#define RL_BASE_FILE_H

#include "base/error.h"

#include <stddef.h>

enum { RL_PATH_SIZE = 4096 };

typedef struct {
    char text[RL_PATH_SIZE];
} rl_path;

/* A path that does not fit comes back empty, which every file operation refuses. */
rl_path rl_path_format(const char *format, ...) RL_PRINTF(1, 2);

/* The name under which `path` is written until rl_file_commit. */
rl_path rl_path_temporary(const char *path);

/* Reads a file of at most `limit` bytes, and puts a zero byte after it. */
rl_status rl_file_read(const char *path, size_t limit, char **data, size_t *size);

rl_status rl_file_write(const char *path, const void *data, size_t size);

/* Whether the temporary file of `path` can be made and the disk has room for so many bytes, so that
 * a long write need not fail near its end. Leaves no such file, nor one that was there before. */
rl_status rl_file_check_room(const char *path, double bytes);

/* Brings the temporary file of `path` onto the disk and renames it. */
rl_status rl_file_commit(const char *path);

/* Makes a folder and its parents, and checks that it can be written to. */
rl_status rl_folder_make(const char *path);

#endif
