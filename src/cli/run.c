#include "cli/cli.h"

#include "api/run.h"
#include "base/file.h"
#include "base/format.h"
#include "base/memory.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Seconds between progress lines: on a terminal, and at first and at most in a log. */
static const double TERMINAL_PAUSE = 0.25, FIRST_PAUSE = 2, LONGEST_PAUSE = 60;

typedef struct {
    const rl_arguments *arguments;
    bool terminal, line_open;
    double pause, next_line;
    int notes_told;
} display;

static void close_line(display *d) {
    if (d->line_open)
        fputs("\r\033[K", stdout);
    d->line_open = false;
    fflush(stdout);
}

static void show_progress(display *d, const rl_progress *p) {
    close_line(d);
    if (p->until_steady)
        printf("until steady");
    else
        printf("%3.0f %%", 100.0 * (double)p->step / (double)p->last_step);
    printf("  step %lld  t = %s", (long long)p->step, rl_format_si(p->time, "s").text);
    if (p->mlups > 0)
        printf("  %.0f MLUPS", p->mlups);
    printf("  %s%s left%s", p->until_steady ? "at most " : "", rl_format_wait(p->seconds_left).text,
           d->terminal ? "" : "\n");
    fflush(stdout);
    d->line_open = d->terminal;
    d->next_line = MPI_Wtime() + d->pause;
    d->pause = d->terminal || d->pause > LONGEST_PAUSE ? d->pause : 1.3 * d->pause;
}

static int observe(void *context, const rl_progress *progress) {
    display *d = context;
    const bool is_note = progress->message && strncmp(progress->message, "note:", 5) == 0;
    d->notes_told += is_note;
    if (d->arguments->speaks && (is_note || !d->arguments->quiet)) {
        if (progress->message) {
            close_line(d);
            fprintf(is_note ? stderr : stdout, "%s\n", progress->message);
            fflush(stdout);
        } else if (MPI_Wtime() >= d->next_line || progress->step == progress->last_step) {
            show_progress(d, progress);
        }
    }
    return rl_cli_stop_requested();
}

rl_path rl_cli_folder(const rl_arguments *arguments, const char *suffix) {
    const char *slash = strrchr(arguments->file, '/'), *name = slash ? slash + 1 : arguments->file,
               *dot = strrchr(name, '.');
    return arguments->output
               ? rl_path_format("%s", arguments->output)
               : rl_path_format("results/%.*s%s",
                                (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                                name, suffix);
}

rl_status rl_cli_run_case(const rl_arguments *arguments, const rl_case *c, const char *folder,
                          int flags, rl_results *results) {
    display d = {.arguments = arguments, .terminal = isatty(STDOUT_FILENO)};
    d.pause = d.terminal ? TERMINAL_PAUSE : FIRST_PAUSE;
    d.next_line = MPI_Wtime() + d.pause;
    const rl_status status = rl_run_case(c, MPI_COMM_WORLD, folder, flags, observe, &d, results);
    close_line(&d);
    if (status == RL_OK && arguments->speaks && !arguments->quiet) {
        rl_cli_print_results(results, false, d.notes_told);
        printf("report: %s/report.html\n", folder);
    }
    return status;
}

rl_status rl_command_run(const rl_arguments *arguments) {
    if (arguments->resume && arguments->overwrite)
        return RL_ERROR(RL_BAD_INPUT, "--resume and --overwrite contradict each other: give one");
    rl_case *c = NULL;
    RL_SCOPED_RESULTS rl_results results = {0};
    rl_status status = rl_cli_load_case(arguments, &c);
    if (status == RL_OK)
        status = rl_cli_run_case(arguments, c, rl_cli_folder(arguments, "").text,
                                 (arguments->resume ? RL_RESUME : 0) |
                                     (arguments->overwrite ? RL_OVERWRITE : 0),
                                 &results);
    rl_case_destroy(c);
    return status;
}
