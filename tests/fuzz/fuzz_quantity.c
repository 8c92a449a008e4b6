#include "fuzz.h"

#include "formats/quantity.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const rl_dimension *const dimensions[] = {&rl_length, &rl_viscosity, &rl_shear_rate,
                                                     &rl_flow_rate};
    RL_SCOPED char *text = terminated(data, size);
    for (size_t d = 0; d < RL_COUNT(dimensions); d++) {
        double value = 0;
        if (was_read(rl_quantity_parse(text, dimensions[d], &value)) && !isfinite(value))
            abort();
    }
    return 0;
}
