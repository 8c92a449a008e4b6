#include "cli/progress.h"

#include "base/file.h"
#include "base/format.h"
#include "cli/stop.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Seconds between progress lines: on a terminal, and at first and at most in a log. */
static const double TERMINAL_PAUSE = 0.25, FIRST_PAUSE = 2, LONGEST_PAUSE = 60;

rl_progress_display rl_progress_begin(const rl_arguments *arguments) {
    rl_progress_display d = {.arguments = arguments, .terminal = isatty(STDOUT_FILENO)};
    d.pause = d.terminal ? TERMINAL_PAUSE : FIRST_PAUSE;
    d.next_line = MPI_Wtime() + d.pause;
    return d;
}

void rl_progress_close_line(rl_progress_display *d) {
    if (d->line_open)
        fputs("\r\033[K", stdout);
    d->line_open = false;
    fflush(stdout);
}

static void show_progress(rl_progress_display *d, const rl_progress *p) {
    rl_progress_close_line(d);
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

int rl_progress_show(void *context, const rl_progress *progress) {
    rl_progress_display *d = context;
    const bool is_note = progress->message && strncmp(progress->message, "note:", 5) == 0;
    d->notes_told += is_note;
    if (d->arguments->speaks && (is_note || !d->arguments->quiet)) {
        if (progress->message) {
            rl_progress_close_line(d);
            fprintf(is_note ? stderr : stdout, "%s\n", progress->message);
            fflush(stdout);
        } else if (!d->arguments->hides_progress &&
                   (MPI_Wtime() >= d->next_line || progress->step == progress->last_step)) {
            show_progress(d, progress);
        }
    }
    return rl_cli_stop_requested();
}
