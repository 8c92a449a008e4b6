/* Stands in for libFuzzer: runs a target on each sample and on seeded mutations of it. */
#include "fuzz.h"

#include "base/file.h"
#include "base/random.h"

#include <stdio.h>

enum { MUTATIONS = 500 };

int main(int argc, char **argv) {
    for (int sample = 1; sample < argc; sample++) {
        RL_SCOPED char *bytes = NULL;
        size_t size;
        if (rl_file_read(argv[sample], 1U << 20, &bytes, &size) != RL_OK)
            return puts(rl_error_message()) >= 0;
        rl_random random = rl_random_stream(12, size);
        for (int n = 0; n < MUTATIONS; n++) {
            RL_SCOPED uint8_t *mutant = (uint8_t *)terminated((const uint8_t *)bytes, size);
            for (int edit = 0; edit < n % 4; edit++) {
                const double draw = rl_random_uniform(&random);
                mutant[(size_t)(rl_random_uniform(&random) * (double)size)] =
                    n % 3 ? mutant[(size_t)(draw * (double)size)] : (uint8_t)(256 * draw);
            }
            LLVMFuzzerTestOneInput(
                mutant, n % 7 == 6 ? (size_t)(rl_random_uniform(&random) * (double)size) : size);
        }
    }
    return argc < 2;
}
