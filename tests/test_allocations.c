/* One rank runs out of memory, at each place in turn, and all must return with that error.
 * test_out_of_memory.py runs this on three ranks. ROULEAU_THOROUGH tries every place, and not a
 * sample. */
#include "simulation/monitor.h"
#include "simulation/set_up.h"
#include "support.h"

#include <execinfo.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FRAMES = 48, MOST_PLACES = 4096, SECONDS_FOR_A_HANG = 120 };

/* A place is a chain of calls that asks for memory. */
static struct {
    bool is_watching, has_failed;
    uint64_t tried[MOST_PLACES];
    int count, stride;
    void *frames[MOST_FRAMES];
    int depth;
} places;

/* Fails once in each attempt, at the first place of the sample that has not failed before. */
static bool must_fail(void) {
    bool fails = false;
#pragma omp critical(places)
    if (places.is_watching && !places.has_failed && places.count < MOST_PLACES) {
        places.depth = backtrace(places.frames, MOST_FRAMES);
        uint64_t place = 0;
        for (int f = 0; f < places.depth; f++)
            place = rl_hash(place, (uintptr_t)places.frames[f]);
        fails = true;
        for (int p = 0; p < places.count; p++)
            fails = fails && places.tried[p] != place;
        if (fails) {
            places.tried[places.count++] = place;
            fails = places.count % places.stride == 0;
        }
        places.has_failed = fails;
    }
    return fails;
}

/* The linker takes this copy of the allocator, and leaves the library's. */
#define calloc(...) (must_fail() ? NULL : calloc(__VA_ARGS__))
#define aligned_alloc(...) (must_fail() ? NULL : aligned_alloc(__VA_ARGS__))
#define reallocarray(...) (must_fail() ? NULL : reallocarray(__VA_ARGS__))
#include "base/memory.c" /* NOLINT(bugprone-suspicious-include) */

/* It takes no lock and no memory, so a signal may call it. */
static void show_place(void) {
    if (places.has_failed) /* NOLINTNEXTLINE(bugprone-signal-handler) */
        backtrace_symbols_fd(places.frames, places.depth, STDERR_FILENO);
}

static void give_up(int signal) {
    static const char text[] = "a rank hangs after a failed allocation\n";
    (void)signal;
    show_place();
    _exit(write(STDERR_FILENO, text, sizeof text - 1) > 0 ? 1 : 2);
}

typedef struct {
    const char *name;
    rl_simulation *(*prepare)(const rl_case *c); /* in which nothing fails; or null */
    rl_status (*attempt)(const rl_case *c, rl_simulation **s);
    bool may_do_without; /* whether all ranks may succeed instead */
} stage;

/* Returns whether an allocation failed. */
static bool try_once(const stage *what, const rl_case *c, int failing_rank) {
    const rl_comm world = rl_comm_wrap(MPI_COMM_WORLD);
    rl_simulation *s = what->prepare ? what->prepare(c) : NULL;
    places.has_failed = false;
    places.is_watching = world.rank == failing_rank % world.size;
    alarm(SECONDS_FOR_A_HANG);
    const rl_status status = what->attempt(c, &s);
    places.is_watching = false;
    const bool failed = rl_comm_total(&world, places.has_failed) > 0;
    const bool is_told = status == RL_FAILED && strstr(rl_error_message(), "out of memory");
    const bool all_told = rl_comm_total(&world, is_told) == world.size;
    const bool all_succeed = rl_comm_total(&world, status == RL_OK) == world.size;
    if (!(failed && all_told) && !(all_succeed && (!failed || what->may_do_without))) {
        show_place();
        MPI_Barrier(world.mpi);
        fail_at(__FILE__, __LINE__, "%s: rank %d has status %d: %s", what->name, world.rank,
                (int)status, status == RL_OK ? "" : rl_error_message());
    }
    rl_simulation_destroy(s);
    alarm(0);
    return failed;
}

static bool is_thorough(void) {
    return getenv("ROULEAU_THOROUGH");
}

/* The sample is one place in `stride`. */
static void fail_in_turn(const stage *what, const char *yaml, int failing_rank, int stride) {
    rl_case *c = parse_case("%s", yaml);
    signal(SIGALRM, give_up);
    places.count = 0;
    places.stride = is_thorough() ? 1 : stride;
    int count = 0;
    while (try_once(what, c, failing_rank))
        count++;
    if (rl_comm_wrap(MPI_COMM_WORLD).rank == 0)
        print_message("%s: %d places\n", what->name, count);
    CHECK(count > 0);
    rl_case_destroy(c);
}

static const char OPEN[] =
    "geometry: {shape: tube, diameter: 10 um, length: 24 um}\nlattice: {spacing: 2 um}\n"
    "openings: [{name: in, near: [0 um, 0 um, 0 um], mean_velocity: 3 mm/s},\n"
    "  {name: out, near: [24 um, 0 um, 0 um], pressure: 0 Pa}]\n"
    "cells: {hematocrit: 25 %, aggregation: on}\ndamage: {tracers: 400}\nrun: {steps: 1200}\n";

static const char PERIODIC[] =
    "geometry: {shape: tube, diameter: 12 um, length: 32 um}\nlattice: {spacing: 2 um}\n"
    "flow: {mean_velocity: 3 mm/s}\ncells: {discharge_hematocrit: 30 %, aggregation: on}\nrun: "
    "{steps: 400}\n";

static rl_status plan(const rl_case *c, rl_simulation **s) {
    return rl_simulation_plan(c, MPI_COMM_WORLD, NULL, s);
}

static rl_simulation *planned(const rl_case *c) {
    rl_simulation *s = NULL;
    OK(rl_simulation_plan(c, MPI_COMM_WORLD, NULL, &s));
    return s;
}

static rl_status build(const rl_case *c, rl_simulation **s) {
    (void)c;
    return rl_simulation_build(*s);
}

/* The feeders develop for a few moves only, which ask for all that later ones do. */
static rl_simulation *built(const rl_case *c) {
    enum { DEVELOPMENT = 64 };
    rl_simulation *s = planned(c);
    OK(rl_simulation_build(s));
    s->plan.schedule.development = DEVELOPMENT;
    return s;
}

static rl_status populate(const rl_case *c, rl_simulation **s) {
    (void)c;
    return rl_simulation_populate(*s);
}

static void save_start(const char *yaml) {
    rl_case *c = parse_case("%s", yaml);
    rl_simulation *s = built(c);
    OK(rl_simulation_populate(s));
    OK(rl_simulation_checkpoint(s, scratch("start.h5").text));
    rl_simulation_destroy(s);
    rl_case_destroy(c);
}

static rl_status restore(const rl_case *c, rl_simulation **s) {
    return rl_simulation_restore(c, MPI_COMM_WORLD, scratch("start.h5").text, s);
}

static rl_simulation *restored(const rl_case *c) {
    rl_simulation *s;
    OK(restore(c, &s));
    return s;
}

static rl_simulation *moved(const rl_case *c) {
    rl_simulation *s = restored(c);
    OK(rl_simulation_step(s, (int64_t)s->suspension->options.coupling.interval));
    return s;
}

static rl_status run(const rl_case *c, rl_simulation **s) {
    (void)c;
    RL_TRY(rl_simulation_step(*s, rl_simulation_last_step(*s)));
    const rl_throughflow *open = (*s)->throughflow;
    CHECK(!open || (open->counters[0].entered > 0 && open->counters[1].left > 0));
    return RL_OK;
}

static rl_status summarise(const rl_case *c, rl_simulation **s) {
    RL_SCOPED char *text = NULL;
    (void)c;
    return rl_simulation_summary(*s, &text);
}

static rl_status save(const rl_case *c, rl_simulation **s) {
    (void)c;
    return rl_simulation_checkpoint(*s, scratch("later.h5").text);
}

static const stage PLAN = {.name = "plan", .attempt = plan};
static const stage RESUMING = {.name = "resuming", .attempt = restore};
static const stage SET_UP = {.name = "set-up", .prepare = planned, .attempt = build};
static const stage PACKING = {.name = "packing", .prepare = built, .attempt = populate};
static const stage STEPS = {.name = "steps", .prepare = restored, .attempt = run};
/* A name that cannot be decoded is only left out. */
static const stage SUMMARY = {
    .name = "summary", .prepare = moved, .attempt = summarise, .may_do_without = true};
static const stage SAVING = {.name = "saving", .prepare = restored, .attempt = save};

TEST(while_a_periodic_vessel_is_set_up_and_packed) {
    fail_in_turn(&PLAN, PERIODIC, 1, 1);
    fail_in_turn(&SET_UP, PERIODIC, 1, 8);
    fail_in_turn(&PACKING, PERIODIC, 2, 3);
}

TEST(while_cells_migrate) {
    save_start(PERIODIC);
    fail_in_turn(&STEPS, PERIODIC, 1, 2);
}

TEST(while_cells_enter_and_leave) {
    save_start(OPEN);
    fail_in_turn(&STEPS, OPEN, 0, 7);
}

TEST(in_the_summary_and_the_checkpoint) {
    save_start(PERIODIC);
    fail_in_turn(&SUMMARY, PERIODIC, 1, 2);
    fail_in_turn(&SAVING, PERIODIC, 1, 4);
    fail_in_turn(&RESUMING, PERIODIC, 1, 16);
}

TEST(while_feeders_are_set_up_and_packed) {
    if (!is_thorough())
        skip();
    fail_in_turn(&PACKING, OPEN, 1, 1);
    fail_in_turn(&SET_UP, OPEN, 1, 1);
}

TESTS(T(while_a_periodic_vessel_is_set_up_and_packed), T(while_cells_migrate),
      T(while_cells_enter_and_leave), T(in_the_summary_and_the_checkpoint),
      T(while_feeders_are_set_up_and_packed))
