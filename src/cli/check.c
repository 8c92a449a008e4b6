#include "cli/cli.h"

#include "api/check.h"
#include "results/summary.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static rl_status print_json(const rl_results *results) {
    RL_SCOPED char *json = NULL;
    RL_TRY(rl_summary_text(results, &json));
    fputs(json, stdout);
    return RL_OK;
}

rl_status rl_command_check(const rl_arguments *arguments) {
    rl_case *c = NULL;
    RL_SCOPED_RESULTS rl_results results = {0};
    char *end = NULL;
    const long ranks = arguments->ranks ? strtol(arguments->ranks, &end, 10) : 1;
    if ((end && *end) || ranks < 1 || ranks > INT_MAX)
        return RL_ERROR(RL_BAD_INPUT, "--ranks %s is no number of ranks: give one such as 64",
                        arguments->ranks);
    rl_status status = rl_cli_load_case(arguments, &c);
    if (status == RL_OK)
        status = arguments->ranks ? rl_predict(c, MPI_COMM_WORLD, (int)ranks, &results)
                                  : rl_check(c, MPI_COMM_WORLD, &results);
    if (status == RL_OK && arguments->speaks && arguments->json)
        status = print_json(&results);
    else if (status == RL_OK && arguments->speaks)
        rl_cli_print_results(&results, true, 0);
    rl_case_destroy(c);
    return status;
}
