#include "cli/cli.h"

#include "base/error.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

rl_status rl_command_check(const rl_arguments *arguments) {
    rl_case *c = NULL;
    char *json = NULL;
    char *end = NULL;
    const long ranks = arguments->ranks ? strtol(arguments->ranks, &end, 10) : 1;
    if ((end && *end) || ranks < 1 || ranks > INT_MAX)
        return RL_ERROR(RL_BAD_INPUT, "--ranks %s is no number of ranks: give one such as 64",
                        arguments->ranks);
    rl_status status = rl_cli_load_case(arguments, &c);
    if (status == RL_OK)
        status = arguments->ranks ? rl_case_predict(c, MPI_COMM_WORLD, (int)ranks, &json)
                                  : rl_case_check(c, MPI_COMM_WORLD, &json);
    if (status == RL_OK && arguments->speaks && arguments->json)
        fputs(json, stdout);
    else if (status == RL_OK && arguments->speaks)
        rl_cli_print_summary(json, true, 0);
    free(json);
    rl_case_destroy(c);
    return status;
}
