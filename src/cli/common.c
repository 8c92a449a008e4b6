#include "cli/cli.h"

#include "base/comm.h"
#include "formats/text_file.h"
#include "results/display.h"

#include <string.h>

rl_status rl_cli_apply_settings(const rl_arguments *arguments, rl_case *c) {
    for (int i = 0; i < arguments->setting_count; i++) {
        const char *setting = arguments->settings[i], *equals = strchr(setting, '=');
        if (!equals)
            return RL_ERROR(RL_BAD_INPUT,
                            "--set %s has no value: write it as --set lattice.spacing=\"1 um\"",
                            setting);
        RL_TRY(rl_case_set(c, rl_path_format("%.*s", (int)(equals - setting), setting).text,
                           equals + 1));
    }
    return RL_OK;
}

rl_status rl_cli_load_case(const rl_arguments *arguments, rl_case **c) {
    const rl_comm world = rl_comm_wrap(MPI_COMM_WORLD);
    RL_TRY(rl_agree(&world, rl_case_load(arguments->file, c)));
    return rl_cli_apply_settings(arguments, *c);
}

static void print_result(const rl_result *result) {
    printf("  %-30s %s\n", result->figure->label, rl_result_text(result).text);
}

void rl_cli_print_results(const rl_results *results, bool all, int notes_told) {
    const rl_result *first = results->of.items, *end = first + results->of.count;
    if (all)
        printf("%s\n", rl_results_text(results, "description"));
    for (const rl_section *section = rl_sections; section->title; section++)
        for (const rl_result *r = first; r < end; r++)
            if (rl_section_lists(section, r) && (all || r->figure->prominence == RL_HEADLINE))
                print_result(r);
    fflush(stdout);
    for (int n = notes_told; n < results->notes.count; n++)
        fprintf(stderr, "note: %s\n", results->notes.text[n]);
}

rl_status rl_cli_print_json(json_t *json) {
    RL_SCOPED char *text = NULL;
    const rl_status status = rl_json_text(json, &text);
    if (status == RL_OK)
        fputs(text, stdout);
    json_decref(json);
    return status;
}
