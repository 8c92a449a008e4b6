#include "cli/sweep_workers.h"

#include "cli/stop.h"
#include "results/parcel.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const char POINT[] = "ROULEAU_SWEEP_POINT", THREADS[] = "OMP_NUM_THREADS";

/* A worker has its files as the descriptors from 1. */
enum { PRINTED, ERRORS, ANSWER, FILES };

/* In microseconds, between looks at the workers. */
enum { PAUSE = 5000 };

bool rl_worker_find_point(size_t *point) {
    const char *text = getenv(POINT);
    if (!text)
        return false;
    *point = strtoul(text, NULL, 10);
    prctl(PR_SET_PDEATHSIG,
          SIGTERM); /* so that it stops with a checkpoint if the sweep is killed */
    return true;
}

typedef struct {
    rl_status outcome;
    rl_path message;
} heading;

rl_status rl_worker_answer(rl_status outcome, const rl_results *results) {
    const heading first = {outcome, rl_path_format("%s", rl_error_message())};
    FILE *stream = fdopen(1 + ANSWER, "w");
    if (!stream)
        return RL_ERROR(RL_BAD_INPUT, "%s is for a sweep's own use: unset it", POINT);
    fwrite(&first, sizeof first, 1, stream);
    rl_results_pack(results, stream);
    return fclose(stream) == 0 ? RL_OK : RL_ERROR(RL_FAILED, "cannot hand over the results");
}

/* The workers would all be bound to the same cores, or take themselves for the sweep's own rank. */
static bool is_inherited(const char *variable) {
    static const char *const kept_back[] = {
        THREADS, "OMP_PLACES",    "OMP_PROC_BIND", "GOMP_CPU_AFFINITY",
        "PMIX_", "OMPI_MCA_ess=", "OMPI_MCA_orte_"};
    for (size_t n = 0; n < RL_COUNT(kept_back); n++)
        if (strncmp(variable, kept_back[n], strlen(kept_back[n])) == 0)
            return false;
    return true;
}

static rl_status spawn(const rl_arguments *arguments, rl_worker *worker) {
    rl_path point = rl_path_format("%s=%zu", POINT, worker->point),
            threads = rl_path_format("%s=%d", THREADS, worker->threads);
    size_t count = 0;
    while (environ[count])
        count++;
    RL_SCOPED char **environment = NULL;
    RL_TRY(RL_NEW(environment, count + 3));
    char **end = environment;
    *end++ = point.text;
    *end++ = threads.text;
    for (size_t n = 0; n < count; n++)
        if (is_inherited(environ[n]))
            *end++ = environ[n];
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    for (int n = 0; n < FILES && error == 0; n++)
        error = posix_spawn_file_actions_adddup2(&actions, worker->files[n], 1 + n);
    if (error == 0)
        error = posix_spawn(&worker->process, "/proc/self/exe", &actions, NULL, arguments->words,
                            environment);
    posix_spawn_file_actions_destroy(&actions);
    return error ? RL_ERROR(RL_FAILED, "cannot start a run: %s", strerror(error)) : RL_OK;
}

static void close_files(const rl_worker *worker) {
    for (int n = 0; n < FILES; n++)
        if (worker->files[n] >= 0)
            close(worker->files[n]);
}

rl_status rl_workers_start(const rl_arguments *arguments, size_t point, int threads,
                           rl_workers *workers) {
    rl_worker worker = {.point = point, .threads = threads};
    rl_status status = RL_RESERVE(*workers, workers->count + 1);
    for (int n = 0; n < FILES; n++) {
        worker.files[n] = memfd_create("rouleau", MFD_CLOEXEC);
        if (worker.files[n] < 0)
            status = RL_ERROR(RL_FAILED, "cannot start a run: %s", strerror(errno));
    }
    if (status == RL_OK)
        status = spawn(arguments, &worker);
    if (status == RL_OK)
        workers->items[workers->count++] = worker;
    else
        close_files(&worker);
    return status;
}

rl_worker rl_workers_wait(rl_workers *workers, bool must_stop) {
    for (;; usleep(PAUSE))
        for (rl_worker *w = workers->items; w < workers->items + workers->count; w++) {
            if (waitpid(w->process, &w->exit_status, WNOHANG) != 0) {
                const rl_worker ended = *w;
                *w = workers->items[--workers->count];
                return ended;
            }
            if (!w->is_stopping && (must_stop || rl_cli_stop_requested()))
                w->is_stopping = kill(w->process, SIGTERM) == 0;
        }
}

static void pass_on(int file, FILE *stream) {
    char text[4096];
    ssize_t size;
    for (off_t at = 0; (size = pread(file, text, sizeof text, at)) > 0; at += size)
        fwrite(text, 1, (size_t)size, stream);
    fflush(stream);
}

/* One that is told to stop before it catches signals has not yet begun. */
static rl_status explain_silence(int exit_status) {
    if (!WIFSIGNALED(exit_status))
        return RL_ERROR(RL_FAILED, "a run ended with no results");
    const int signal = WTERMSIG(exit_status);
    return RL_ERROR(signal == SIGTERM || signal == SIGINT ? RL_INTERRUPTED : RL_FAILED,
                    "a run was ended by a signal (%s): the same command goes on from its last "
                    "checkpoint, and with OMP_NUM_THREADS=1 it needs less memory",
                    strsignal(signal));
}

rl_status rl_worker_collect(const rl_worker *ended, rl_results *results) {
    pass_on(ended->files[PRINTED], stdout);
    pass_on(ended->files[ERRORS], stderr);
    FILE *stream = fdopen(dup(ended->files[ANSWER]), "r");
    close_files(ended);
    if (!stream)
        return RL_ERROR(RL_FAILED, "cannot read the results of a run: %s", strerror(errno));
    rewind(stream);
    heading first;
    const rl_status status = fread(&first, sizeof first, 1, stream) == 1
                                 ? rl_results_unpack(stream, results)
                                 : explain_silence(ended->exit_status);
    fclose(stream);
    RL_TRY(status);
    return first.outcome == RL_OK ? RL_OK : RL_ERROR(first.outcome, "%s", first.message.text);
}
