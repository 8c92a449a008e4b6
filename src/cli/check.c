#include "cli/cli.h"

#include <stdio.h>
#include <stdlib.h>

rl_status rl_command_check(const rl_arguments *arguments) {
    rl_case *c = NULL;
    char *json = NULL;
    rl_status status = rl_cli_load_case(arguments, &c);
    if (status == RL_OK)
        status = rl_case_check(c, MPI_COMM_WORLD, &json);
    if (status == RL_OK && arguments->speaks && arguments->json)
        fputs(json, stdout);
    else if (status == RL_OK && arguments->speaks)
        rl_cli_print_summary(json, true, 0);
    free(json);
    rl_case_destroy(c);
    return status;
}
