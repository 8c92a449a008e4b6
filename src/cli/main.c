/* The command line: options, MPI's start and end, and the one error message. */
#include "cli/cli.h"
#include "cli/stop.h"

#include "base/cpus.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/launcher.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char USAGE[] =
    "Rouleau simulates blood: plasma, red cells and the damage to them.\n\n"
    "  rouleau run CASE [-o DIR] [--set KEY=VALUE]... [--resume | --overwrite] [--quiet]\n"
    "      Run a case, alone or under mpirun. Results go to DIR, or to results/NAME.\n"
    "  rouleau compare CASE [-o DIR] [--set KEY=VALUE]... [--resume | --overwrite] [--quiet]\n"
    "      Run a case with its cells and as a continuum, and report on both.\n"
    "  rouleau check CASE [--set KEY=VALUE]... [--ranks N] [--json]\n"
    "      Say what the run would be, or why it cannot be, without running it.\n"
    "  rouleau inspect SURFACE... [--unit UNIT] [--face-array NAME] [--picture FILE.png]\n"
    "                  [--json] [-o CASE] [--overwrite]\n"
    "      List a surface's size, defects and openings. --face-array names the array of face\n"
    "      ids, --picture draws the openings, numbered, and -o writes a case to start from.\n"
    "  rouleau trace FILE.csv -o OUT.csv [--morphology M] [--hemolysis LAW] [--viscosity MU]\n"
    "                [--stress MEASURE] [--column QUANTITY=NAME]... [--overwrite]\n"
    "      Find the damage along pathlines from any solver. --column says which column holds\n"
    "      t, id, dudx ... dwdz, gradient, transposed_gradient, shear_rate or shear_stress.\n"
    "  rouleau sweep CASE --vary KEY=A,B,C... [-o DIR] [--set KEY=VALUE]... [--plot FIGURE]\n"
    "                [--overwrite] [--quiet]\n"
    "      Run every combination, into one table and one plot. It goes on where it stopped.\n"
    "  rouleau bench [CASE] [--set KEY=VALUE]... [--json]\n"
    "      Measure this machine's memory limit, and each kernel's share of it; and a case's.\n"
    "  rouleau --version\n\n"
    "Example: rouleau run tube.yaml --set cells.hematocrit=\"20 %\"\n"
    "Exit status: 0 done, 2 bad input, 3 diverged, 4 stopped with a checkpoint, 1 other.\n";

typedef struct {
    const char *name;
    rl_status (*run)(const rl_arguments *arguments);
    const char *options; /* the letters in OPTIONS that it takes */
    enum { NEEDS_FILE, NEEDS_FILES, MAY_TAKE_FILE } file;
    enum { ONE_PROCESS, ON_RANKS, ON_RANKS_FOR_LONG } runs;
} command;

static const command COMMANDS[] = {
    {"run", rl_command_run, "osrwq", NEEDS_FILE, ON_RANKS_FOR_LONG},
    {"compare", rl_command_compare, "osrwq", NEEDS_FILE, ON_RANKS_FOR_LONG},
    {"check", rl_command_check, "sjn", NEEDS_FILE, ON_RANKS},
    {"inspect", rl_command_inspect, "oujwif", NEEDS_FILES, ONE_PROCESS},
    {"trace", rl_command_trace, "omhvtcw", NEEDS_FILE, ONE_PROCESS},
    {"sweep", rl_command_sweep, "osrwqap", NEEDS_FILE, ON_RANKS_FOR_LONG},
    {"bench", rl_command_bench, "sj", MAY_TAKE_FILE, ON_RANKS}};

static const struct option OPTIONS[] = {{"output", required_argument, NULL, 'o'},
                                        {"set", required_argument, NULL, 's'},
                                        {"resume", no_argument, NULL, 'r'},
                                        {"overwrite", no_argument, NULL, 'w'},
                                        {"unit", required_argument, NULL, 'u'},
                                        {"morphology", required_argument, NULL, 'm'},
                                        {"hemolysis", required_argument, NULL, 'h'},
                                        {"viscosity", required_argument, NULL, 'v'},
                                        {"stress", required_argument, NULL, 't'},
                                        {"column", required_argument, NULL, 'c'},
                                        {"ranks", required_argument, NULL, 'n'},
                                        {"vary", required_argument, NULL, 'a'},
                                        {"plot", required_argument, NULL, 'p'},
                                        {"picture", required_argument, NULL, 'i'},
                                        {"face-array", required_argument, NULL, 'f'},
                                        {"quiet", no_argument, NULL, 'q'},
                                        {"json", no_argument, NULL, 'j'},
                                        {0}};

static rl_status parse_options(const command *c, int argc, char **argv, rl_arguments *a) {
    RL_TRY(RL_NEW(a->settings, argc));
    RL_TRY(RL_NEW(a->varied, argc));
    RL_TRY(RL_NEW(a->columns, argc));
    for (int letter; (letter = getopt_long(argc, argv, ":o:q", OPTIONS, NULL)) != -1;) {
        if (letter == ':')
            return RL_ERROR(RL_BAD_INPUT, "%s needs a value", argv[optind - 1]);
        if (!strchr(c->options, letter))
            return RL_ERROR(RL_BAD_INPUT, "%s has no option %s: see rouleau --help", c->name,
                            argv[optind - 1 - (optarg == argv[optind - 1])]);
        static const char valued[] = "oumhvtnpif";
        const char **values[] = {&a->output,    &a->unit,      &a->morphology, &a->hemolysis,
                                 &a->viscosity, &a->stress,    &a->ranks,      &a->figure,
                                 &a->picture,   &a->face_array};
        if (strchr(valued, letter))
            *values[strchr(valued, letter) - valued] = optarg;
        if (letter == 's')
            a->settings[a->setting_count++] = optarg;
        if (letter == 'a')
            a->varied[a->varied_count++] = optarg;
        if (letter == 'c')
            a->columns[a->column_count++] = optarg;
        a->resume = a->resume || letter == 'r';
        a->overwrite = a->overwrite || letter == 'w';
        a->quiet = a->quiet || letter == 'q';
        a->json = a->json || letter == 'j';
    }
    if (c->file != MAY_TAKE_FILE && optind == argc)
        return RL_ERROR(RL_BAD_INPUT, "%s needs a file: see rouleau --help", c->name);
    a->files = (const char *const *)argv + optind;
    a->file_count = argc - optind;
    a->file = a->file_count > 0 ? a->files[0] : NULL;
    if (a->file_count > 1 && c->file != NEEDS_FILES)
        return RL_ERROR(RL_BAD_INPUT,
                        "did not expect \"%s\": put quotes around a value with spaces, as in --set "
                        "lattice.spacing=\"1 um\"",
                        a->files[1]);
    return RL_OK;
}

static rl_status find_command(const char *name, const command **found) {
    const command *nearest = COMMANDS;
    for (const command *c = COMMANDS; c < COMMANDS + RL_COUNT(COMMANDS); c++)
        if (rl_text_distance(name, c->name) < rl_text_distance(name, nearest->name))
            nearest = c;
    *found = nearest;
    if (strcmp(name, nearest->name) == 0)
        return RL_OK;
    if (rl_text_distance(name, nearest->name) <= 2)
        return RL_ERROR(RL_BAD_INPUT, "there is no command \"%s\": did you mean %s?", name,
                        nearest->name);
    return RL_ERROR(RL_BAD_INPUT, "there is no command \"%s\": see rouleau --help", name);
}

static rl_status dispatch(const command *c, int argc, char **argv, bool speaks) {
    rl_arguments arguments = {.speaks = speaks, .words = argv};
    rl_status status = parse_options(c, argc - 1, argv + 1, &arguments);
    if (status == RL_OK)
        status = c->run(&arguments);
    free(arguments.settings);
    free(arguments.varied);
    free(arguments.columns);
    return status;
}

static rl_status report(rl_status status, bool speaks) {
    if (status != RL_OK && speaks)
        fprintf(stderr, "rouleau: %s\n", rl_error_message());
    return status;
}

/* Nearly every failure reaches all ranks. If one does not, the others wait in some collective call
 * and never come here, and the job is ended for them. */
static void meet_or_abort(MPI_Comm comm, rl_status status) {
    const double patience = 20, start = MPI_Wtime();
    MPI_Request request;
    MPI_Ibarrier(comm, &request);
    for (int met = 0; MPI_Test(&request, &met, MPI_STATUS_IGNORE) == MPI_SUCCESS && !met;
         usleep(1000))
        if (status != RL_OK && MPI_Wtime() - start > patience) {
            fprintf(stderr, "rouleau: %s\n", rl_error_message());
            MPI_Abort(MPI_COMM_WORLD, (int)status);
        }
}

static rl_status run_on_ranks(const command *c, int argc, char **argv,
                              const rl_launcher *launcher) {
    if (c->runs == ON_RANKS_FOR_LONG)
        rl_cli_catch_signals();
    rl_launcher_start_mpi(launcher);
    /* MPICH takes SIGUSR1 over as news of a failed rank, and then waits for a launcher to name it.
     */
    if (c->runs == ON_RANKS_FOR_LONG)
        rl_cli_catch_signals();
    int rank, ranks;
    MPI_Comm last_meeting;
    MPI_Comm_dup(MPI_COMM_WORLD, &last_meeting);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (c->runs == ON_RANKS_FOR_LONG && ranks == 1 && rl_launcher_unused_tasks(launcher) > 1)
        fprintf(stderr,
                "note: this job has %d tasks, and the run is one rank: start it with srun or "
                "mpirun to use them all\n",
                rl_launcher_unused_tasks(launcher));
    rl_status status = rl_launcher_check(launcher, ranks);
    if (status == RL_OK)
        status = dispatch(c, argc, argv, rank == 0);
    meet_or_abort(last_meeting, status);
    report(status, rank == 0);
    MPI_Comm_free(&last_meeting);
    MPI_Finalize();
    return status;
}

/* Of the ranks of one job, the first does the work. The tasks of a plain srun are no such thing:
 * each may have a file of its own. */
static rl_status run_in_one_process(const command *c, int argc, char **argv,
                                    const rl_launcher *launcher) {
    if (launcher->offers_mpi && launcher->rank > 0)
        return RL_OK;
    rl_cpu_use use;
    rl_cpu_use_find(&use);
    rl_threads_set(rl_cpu_share_of("", &use), NULL);
    return report(dispatch(c, argc, argv, true), true);
}

int main(int argc, char **argv) {
    const rl_launcher launcher = rl_launcher_find();
    const bool speaks = launcher.rank == 0;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0 ||
            strcmp(argv[1], "help") == 0)
            return speaks && fputs(USAGE, stdout) < 0;
        if (strcmp(argv[i], "--version") == 0)
            return speaks && printf("rouleau %s\n", rl_version()) < 0;
    }
    /* A launcher ends all ranks when one fails, so only the one that gives the reason may fail. */
    if (argc < 2) {
        fputs(speaks ? USAGE : "", stderr);
        return speaks ? RL_BAD_INPUT : RL_OK;
    }
    const command *c;
    const rl_status status = find_command(argv[1], &c);
    if (status != RL_OK)
        return speaks ? (int)report(status, true) : RL_OK;
    if (c->runs == ONE_PROCESS)
        return (int)run_in_one_process(c, argc, argv, &launcher);
    return (int)run_on_ranks(c, argc, argv, &launcher);
}
