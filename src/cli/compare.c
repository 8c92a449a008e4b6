#include "cli/cli.h"

#include "api/compare.h"
#include "cli/progress.h"
#include "results/display.h"

#include <stdio.h>

static void print_comparison(const rl_results *results, const char *folder) {
    const char *basis = NULL;
    for (const rl_result *r = results->of.items; r < results->of.items + results->of.count; r++) {
        if (r->name && (!basis || r->item != r[-1].item)) {
            basis = r->name;
            printf("Hemolysis, based on %s:\n", basis);
        } else if (r == results->of.items) {
            puts("Flow:");
        }
        printf("  %-46s %s\n", r->figure->label, rl_result_text(r).text);
    }
    printf("report: %s/report.html\n", folder);
}

rl_status rl_command_compare(const rl_arguments *arguments) {
    const rl_path folder = rl_cli_folder(arguments, "_compared");
    rl_progress_display display = rl_progress_begin(arguments);
    rl_run_request request = {.comm = MPI_COMM_WORLD,
                              .folder = folder.text,
                              .observer = rl_progress_show,
                              .context = &display};
    RL_TRY(rl_cli_flags(arguments, &request.flags));
    rl_case *c = NULL;
    rl_comparison comparison = {0};
    rl_status status = rl_cli_load_case(arguments, &c);
    if (status == RL_OK)
        status = rl_compare_case(c, &request, &comparison);
    rl_progress_close_line(&display);
    if (status == RL_OK && arguments->speaks && !arguments->quiet)
        print_comparison(&comparison.both, folder.text);
    rl_comparison_free(&comparison);
    rl_case_destroy(c);
    return status;
}
