/* The files of one kind as a series in time. ParaView takes their times only from such a list. */
#ifndef RL_FORMATS_VTK_SERIES_H
#define RL_FORMATS_VTK_SERIES_H

#include "base/file.h"

#include <stdint.h>

/* FOLDER/KIND_STEP.vtkhdf */
rl_path rl_series_file(const char *folder, const char *kind, int64_t step);

/* Writes FOLDER/NAME.vtkhdf.series, a list of the files of that kind up to `last_step`. It is made
 * from what the folder holds, and so is right however the run was stopped and resumed. */
rl_status rl_series_write(const char *folder, const char *name, const char *kind, int64_t last_step,
                          double time_step);

#endif
