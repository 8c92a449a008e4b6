/* One self-contained HTML page about a run. */
#ifndef RL_IO_REPORT_H
#define RL_IO_REPORT_H

#include "base/file.h"

#include <jansson.h>
#include <stdbool.h>

enum { RL_MOST_PICTURES = 32 };

typedef struct {
    const char *section;
    const char *file; /* in the report's folder */
    const char *caption;
    bool wide;
} rl_picture;

typedef struct {
    const json_t *summary;
    const char *resolved_case;
    rl_picture pictures[RL_MOST_PICTURES]; /* section by section */
    int picture_count;
} rl_report;

rl_status rl_report_save(const rl_report *report, const char *folder);

#endif
