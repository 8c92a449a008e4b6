#include "support.h"

#include "checkpoint/checkpoint.h"
#include "formats/text_file.h"
#include "simulation/damage_step.h"
#include "simulation/monitor.h"
#include "simulation/step.h"

#include <ftw.h>
#include <string.h>

static char folder[] = "/tmp/rouleau-test-XXXXXX";
static rl_comm world;

void begin_tests(int argc, char **argv) {
    int threading;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    world = rl_comm_wrap(MPI_COMM_WORLD);
    if (world.rank == 0 && !mkdtemp(folder))
        MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int end_tests(int failures) {
    MPI_Finalize();
    if (world.rank == 0)
        nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return failures > 0;
}

#define FORMAT_INTO(buffer, format)                                                                \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(buffer, sizeof(buffer), format, arguments);                                          \
    va_end(arguments)

void fail_at(const char *file, int line, const char *format, ...) {
    char text[RL_PATH_SIZE];
    FORMAT_INTO(text, format);
    print_error("%s:%d: %s\n", file, line, text);
    if (world.size > 1)
        MPI_Abort(MPI_COMM_WORLD, 1);
    _fail(file, line);
    abort();
}

void check_refusal(rl_status status, const char *words, const char *file, int line) {
    if (status != RL_BAD_INPUT || !strstr(rl_error_message(), words))
        fail_at(file, line, "wanted a refusal with \"%s\", and got status %d: %s", words,
                (int)status, status ? rl_error_message() : "");
}

void check_near(const char *label, double value, double target, double tolerance, const char *file,
                int line) {
    if (label && world.rank == 0)
        print_message("measured: %s: %.6g (target %.6g +- %.2g)\n", label, value, target,
                      tolerance);
    if (!(fabs(value - target) <= tolerance))
        fail_at(file, line, "%.12g is not within %g of %.12g", value, tolerance, target);
}

rl_case *parse_case(const char *format, ...) {
    char yaml[RL_PATH_SIZE];
    FORMAT_INTO(yaml, format);
    rl_case *c;
    OK(rl_case_parse(yaml, &c));
    return c;
}

rl_simulation *simulate(const char *format, ...) {
    char yaml[RL_PATH_SIZE];
    FORMAT_INTO(yaml, format);
    rl_case *c = parse_case("%s", yaml);
    rl_simulation *simulation;
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &simulation));
    rl_case_destroy(c);
    return simulation;
}

void run_to_end(rl_simulation *simulation) {
    while (simulation->clock.step < rl_simulation_last_step(simulation))
        OK(rl_simulation_advance(simulation, rl_simulation_last_step(simulation)));
    OK(rl_simulation_catch_up(simulation));
}

double figure(rl_simulation *simulation, const char *path) {
    RL_SCOPED char *text = NULL;
    OK(rl_simulation_summary(simulation, &text));
    json_t *summary = json_loads(text, 0, NULL);
    const double value = rl_json_number(summary, path);
    json_decref(summary);
    return value;
}

uint64_t checksum(rl_simulation *simulation) {
    uint64_t sum = 0;
    OK(rl_state_checksum(simulation, &sum));
    return sum;
}

rl_path scratch(const char *name) {
    return rl_path_format("%s/%s", folder, name);
}

rl_path in_source(const char *name) {
    const char *source = getenv("ROULEAU_SOURCE");
    return rl_path_format("%s/%s", source ? source : ".", name);
}

double uniform(rl_random *random, double low, double high) {
    return low + (high - low) * rl_random_uniform(random);
}

rl_vec3 random_vector(rl_random *random) {
    rl_vec3 v;
    for (int k = 0; k < 3; k++)
        v.at[k] = uniform(random, -1, 1);
    return v;
}

rl_quaternion random_rotation(rl_random *random) {
    const rl_vec3 v = random_vector(random);
    return rl_normalised((rl_quaternion){uniform(random, -1, 1), v.x, v.y, v.z});
}
