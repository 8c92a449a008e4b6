/* Steps a case through the library and prints its summary: steps CASE.yaml */
#include <rouleau/rouleau.h>

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int threading, rank;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    rl_case *c = NULL;
    rl_simulation *simulation = NULL;
    char *summary = NULL;

    rl_status status = rl_case_load(argv[1], &c);
    if (status == RL_OK)
        status = rl_case_set(c, "run.steps", "1000");
    if (status == RL_OK)
        status = rl_simulation_create(c, MPI_COMM_WORLD, &simulation);
    if (status == RL_OK)
        status = rl_simulation_step(simulation, 1000);
    if (status == RL_OK)
        status = rl_simulation_summary(simulation, &summary);
    if (rank == 0)
        puts(status == RL_OK ? summary : rl_error_message());

    free(summary);
    rl_simulation_destroy(simulation);
    rl_case_destroy(c);
    MPI_Finalize();
    return (int)status;
}
