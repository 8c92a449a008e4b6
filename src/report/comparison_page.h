/* One self-contained HTML page about a run with cells and its twin. */
#ifndef RL_REPORT_COMPARISON_PAGE_H
#define RL_REPORT_COMPARISON_PAGE_H

#include "report/report.h"

/* Of `report`, only the pictures are used. */
rl_status rl_comparison_page_save(const rl_comparison *comparison, const rl_report *report,
                                  const char *folder);

#endif
