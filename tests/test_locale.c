/* A host program's locale changes nothing that the library reads or writes. Turkish has both a
 * decimal comma and an "I" that is no capital of "i". */
#include "support.h"

#include <dirent.h>
#include <locale.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char CASE[] = "GEOMETRY: {surface: duct.obj, UNIT: mm}\n"
                           "LATTICE: {spacing: 0.25 mm, PRECISION: SINGLE}\n"
                           "openings:\n"
                           "  - {name: in, near: [0 mm, 0.75 mm, 0.75 mm], flow_rate: q.csv}\n"
                           "  - {name: out, near: [3.5 mm, 0.75 mm, 0.75 mm], pressure: 0.5 mmHg}\n"
                           "damage: on\n"
                           "run: {steps: 32}\n";

static const char DUCT[] = "v 0 0 0\nv 0 1.5 0\nv 0 1.5 1.5\nv 0 0 1.5\n"
                           "v 3.5 0 0\nv 3.5 1.5 0\nv 3.5 1.5 1.5\nv 3.5 0 1.5\n"
                           "f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";

static const char WAVE[] = "TIME (s),flow (mL/min)\n0,1.5\n0.25,2.5\n0.75,1.5\n";

static void use_turkish(void) {
    rl_path made = scratch("host");
    if (access(made.text, F_OK) != 0) {
        char *const words[] = {"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", made.text, NULL};
        pid_t child;
        int status;
        CHECK(posix_spawnp(&child, words[0], NULL, NULL, words, environ) == 0);
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    setenv("LOCPATH", scratch(".").text, 1);
    CHECK(setlocale(LC_ALL, "host"));
    unsetenv("LOCPATH");
}

static bool writes_commas(void) {
    return strcmp(rl_path_format("%g", 0.5).text, "0,5") == 0;
}

static rl_case *load(void) {
    rl_case *c = NULL;
    OK(rl_file_write(scratch("case.yaml").text, CASE, strlen(CASE)));
    OK(rl_file_write(scratch("duct.obj").text, DUCT, strlen(DUCT)));
    OK(rl_file_write(scratch("q.csv").text, WAVE, strlen(WAVE)));
    OK(rl_case_load(scratch("case.yaml").text, &c));
    OK(rl_case_set(c, "FLUID.VISCOSITY", "3.25 mPa s"));
    return c;
}

static int count_commas(void *count, const rl_progress *progress) {
    (void)progress;
    *(int *)count += writes_commas();
    return 0;
}

/* Returns how often the observer found itself in a locale with commas. */
static int run_into(const char *folder) {
    rl_case *c = load();
    int commas = 0;
    OK(rl_case_run(c, MPI_COMM_WORLD, scratch(folder).text, 0, count_commas, &commas));
    rl_case_destroy(c);
    return commas;
}

static char *contents(const char *folder, const char *name, size_t *size) {
    char *data;
    OK(rl_file_read(rl_path_format("%s/%s", scratch(folder).text, name).text, 1 << 24, &data,
                    size));
    return data;
}

/* The others hold wall times. */
static int is_repeatable(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return ending && ending[1] && strstr(".csv .yaml .png .series", ending);
}

TEST(a_run_writes_the_same_files) {
    /* Turkish is first, since some libraries read their own files only once. */
    use_turkish();
    CHECK(run_into("local") > 0 && writes_commas());
    CHECK(setlocale(LC_ALL, "C"));
    CHECK(run_into("plain") == 0);
    struct dirent **entries;
    const int count = scandir(scratch("plain").text, &entries, is_repeatable, alphasort);
    CHECK(count >= 5);
    for (int e = 0; e < count; e++) {
        size_t sizes[2];
        RL_SCOPED char *plain = contents("plain", entries[e]->d_name, &sizes[0]);
        RL_SCOPED char *local = contents("local", entries[e]->d_name, &sizes[1]);
        if (sizes[0] != sizes[1] || memcmp(plain, local, sizes[0]) != 0)
            fail_at(__FILE__, __LINE__, "%s differs", entries[e]->d_name);
        free(entries[e]);
    }
    free(entries);
}

TEST(each_function_uses_points_and_gives_the_locale_back) {
    use_turkish();
    rl_case *c = load();
    rl_simulation *s = NULL;
    rl_point *point = NULL;
    char *texts[3];
    OK(rl_case_check(c, MPI_COMM_WORLD, &texts[0]));
    OK(rl_case_predict(c, MPI_COMM_WORLD, 2, &texts[1]));
    OK(rl_simulation_create(c, MPI_COMM_WORLD, &s));
    OK(rl_simulation_step(s, 2));
    OK(rl_simulation_checkpoint(s, scratch("saved.h5").text));
    rl_simulation_destroy(s);
    CHECK(setlocale(LC_ALL, "C"));
    OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("saved.h5").text, &s));
    rl_simulation_destroy(s);
    use_turkish();
    OK(rl_simulation_restore(c, MPI_COMM_WORLD, scratch("saved.h5").text, &s));
    OK(rl_simulation_summary(s, &texts[2]));
    for (size_t t = 0; t < RL_COUNT(texts); t++) {
        CHECK(strstr(texts[t], "\"spacing\": 0.00025"));
        for (const char *comma = texts[t]; (comma = strchr(comma, ',')); comma++)
            CHECK(comma[1] == ' ' || comma[1] == '\n');
        free(texts[t]);
    }
    rl_simulation_destroy(s);
    rl_case_destroy(c);
    REFUSED(rl_point_create("SIMPLIFIED", "GIERSIEPEN", -0.5, &point), "-0.5 Pa s");
    CHECK(writes_commas());
}

TESTS(T(a_run_writes_the_same_files), T(each_function_uses_points_and_gives_the_locale_back))
