#include "fuzz.h"

#include "case/csv.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    RL_SCOPED_CSV rl_csv csv = {0};
    RL_SCOPED double *values = NULL;
    if (!was_read(rl_csv_parse((const char *)data, size, "table", RL_NAMES("time", "t"), &csv)) ||
        RL_NEW(values, csv.lines.count) != RL_OK)
        return 0;
    for (int column = 0; column < csv.columns; column++)
        if (was_read(rl_csv_numbers(&csv, column,
                                    column % 3 ? &rl_flow_rate
                                    : column   ? NULL
                                               : &rl_time,
                                    column % 2, values, 1)) &&
            !isfinite(values[0]))
            abort();
    return 0;
}
