/* What the tests share. */
#ifndef RL_TESTS_SUPPORT_H
#define RL_TESTS_SUPPORT_H

#include "base/random.h"
#include "simulation/simulation.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* For a long measurement of code that shorter tests also run. */
#define SKIP_IF_SANITIZED()                                                                        \
    do {                                                                                           \
        if (getenv("ROULEAU_SANITIZED"))                                                           \
            skip();                                                                                \
    } while (0)

/* Defines main, which runs the listed tests between MPI's start and end. */
#define TESTS(...)                                                                                 \
    int main(int argc, char **argv) {                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        begin_tests(argc, argv);                                                                   \
        return end_tests(cmocka_run_group_tests(tests, NULL, NULL));                               \
    }
#define T(name) cmocka_unit_test(name)

void begin_tests(int argc, char **argv);
int end_tests(int failures);

_Noreturn void fail_at(const char *file, int line, const char *format, ...) RL_PRINTF(3, 4);

#define CHECK(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, "%s", #condition))
#define OK(call) ((call) == RL_OK ? (void)0 : fail_at(__FILE__, __LINE__, "%s", rl_error_message()))

/* The call must fail as bad input, with `words` in its message. */
#define REFUSED(call, words) check_refusal(call, words, __FILE__, __LINE__)
void check_refusal(rl_status status, const char *words, const char *file, int line);

#define NEAR(value, target, tolerance)                                                             \
    check_near(NULL, value, target, tolerance, __FILE__, __LINE__)

/* The same, and prints the figure, for docs/validation.md. */
#define MEASURED(label, value, target, tolerance)                                                  \
    check_near(label, value, target, tolerance, __FILE__, __LINE__)
void check_near(const char *label, double value, double target, double tolerance, const char *file,
                int line);

rl_case *parse_case(const char *format, ...) RL_PRINTF(1, 2);
rl_simulation *simulate(const char *format, ...) RL_PRINTF(1, 2);
void run_to_end(rl_simulation *simulation);
double figure(rl_simulation *simulation, const char *path);
uint64_t checksum(rl_simulation *simulation);

/* A file in a folder that all ranks share, and that goes when the tests end. */
rl_path scratch(const char *name);
rl_path in_source(const char *name);

/* Uniform in [low, high), and in the cube from -1 to 1. */
double uniform(rl_random *random, double low, double high);
rl_vec3 random_vector(rl_random *random);
rl_quaternion random_rotation(rl_random *random);

#endif
