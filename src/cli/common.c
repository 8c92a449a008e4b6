#include "cli/cli.h"

#include "base/comm.h"
#include "formats/text_file.h"
#include "results/figures.h"

#include <signal.h>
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

void rl_cli_print_summary(const char *json, bool all, int notes_told) {
    json_t *summary = json_loads(json, 0, NULL);
    if (all)
        printf("%s\n", json_string_value(rl_json_get(summary, "description")));
    for (const rl_figure *figure = rl_figures; figure->group; figure++) {
        const rl_path value = rl_figure_text(figure, summary);
        if (value.text[0] && (all || figure->headline))
            printf("  %-30s %s\n", figure->label, value.text);
    }
    fflush(stdout);
    const json_t *notes = rl_json_get(summary, "notes");
    for (size_t n = (size_t)notes_told; n < json_array_size(notes); n++)
        fprintf(stderr, "note: %s\n", json_string_value(json_array_get(notes, n)));
    json_decref(summary);
}

rl_status rl_cli_print_json(json_t *json) {
    RL_SCOPED char *text = NULL;
    const rl_status status = rl_json_text(json, &text);
    if (status == RL_OK)
        fputs(text, stdout);
    json_decref(json);
    return status;
}

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal) {
    (void)signal;
    stop_requested = 1;
}

bool rl_cli_stop_requested(void) {
    return stop_requested;
}

void rl_cli_catch_signals(void) {
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
    signal(SIGPIPE, SIG_IGN); /* losing the terminal or a pipe must not lose the run */
}
