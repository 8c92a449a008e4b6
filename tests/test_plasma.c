#include "oracle.h"
#include "support.h"

#define FOR_EACH_RUN(run, lattice)                                                                 \
    for (const rl_run *(run) = (lattice)->runs.items;                                              \
         (run) < (lattice)->runs.items + (lattice)->runs.count; (run)++)

/* Gives the plasma and the oracle the same random force and relaxation time on each node. */
static void load_both(rl_plasma *plasma, const oracle *o) {
    rl_random random = rl_random_stream(1, 0);
    plasma->body_force = rl_vec(2e-4, -1e-4, 5e-5);
    FOR_EACH_RUN(run, plasma->lattice)
    for (int i = 0; i < run->count; i++) {
        oracle_node *node = oracle_at(o, run->x + i, run->y, run->z);
        *node = (oracle_node){.fluid = true, .force = plasma->body_force, .tau = o->options.tau};
        for (int q = 0; q < RL_Q; q++)
            node->f[q] = rl_weight(q);
        if (!o->options.coupled)
            continue;
        const rl_vec3 force = rl_scale(2e-3, random_vector(&random));
        const double load[] = {force.x, force.y, force.z, uniform(&random, 0, 1)};
        for (int k = 0; k < RL_LOAD_COMPONENTS; k++)
            rl_field_put(&plasma->load, rl_field_slot(&plasma->load, k, rl_run_start(run) + i),
                         load[k]);
        node->force = rl_add(node->force, force);
        node->tau += o->options.contrast * load[RL_OCCUPANCY];
    }
}

static double gap_to_oracle(const rl_simulation *s, const rl_plasma_options *options) {
    const int *size = s->plan.grid.size;
    oracle o = {s->plan.geometry, s->plan.grid, *options, NULL};
    rl_plasma *plasma;
    OK(RL_NEW(o.nodes, size[0] * size[1] * size[2]));
    OK(rl_plasma_create(s->lattice, options, &plasma));
    load_both(plasma, &o);
    double gap = 0, fastest = 0;
    for (int step = 0; step < 11; step++) {
        rl_plasma_step(plasma, RL_KEEP_TALLY);
        oracle_step(&o);
        FOR_EACH_RUN(run, s->lattice) {
            rl_run_moments m;
            rl_plasma_moments(plasma, run, &m);
            for (int i = 0; i < run->count; i++) {
                double density;
                const rl_vec3 u =
                    oracle_velocity(oracle_at(&o, run->x + i, run->y, run->z), &density);
                const double here = rl_norm(rl_sub(u, rl_vec(m.velocity[0][i], m.velocity[1][i],
                                                             m.velocity[2][i]))) +
                                    fabs(1 + m.density[i] - density);
                CHECK(isfinite(here));
                gap = rl_max(here, gap);
                fastest = rl_max(rl_norm(u), fastest);
            }
        }
    }
    rl_plasma_destroy(plasma);
    free(o.nodes);
    return gap / fastest;
}

TEST(every_build_of_the_kernel_matches_the_oracle) {
    static const char *const vessels[] = {"geometry: {shape: stenosis, diameter: 9.3 um, length: "
                                          "37 um}\nflow: {mean_velocity: 1 mm/s}",
                                          "geometry: {shape: couette, gap: 5.4 um, length: 19 um, "
                                          "width: 3 um}\nflow: {shear_rate: 1e5 1/s}"};
    double worst[3] = {0};
    for (size_t v = 0; v < RL_COUNT(vessels); v++) {
        rl_simulation *s = simulate("%s\nlattice: {spacing: 1 um}", vessels[v]);
        for (int n = 0; n < 12 * ((int)rl_isa_best() + 1); n++) {
            const rl_precision storage = (rl_precision)(n % 3);
            const rl_plasma_options options = {.precision =
                                                   storage == RL_DOUBLE ? RL_DOUBLE : RL_SINGLE,
                                               .halved = storage == RL_HALF,
                                               .isa = (rl_isa)(n / 12),
                                               .collision = n / 3 & 1 ? RL_BGK : RL_TRT,
                                               .tau = 0.8,
                                               .coupled = n / 3 & 2,
                                               .contrast = 1.7,
                                               .wall_shear = s->plan.plasma.wall_shear,
                                               .magic = 0.21};
            worst[storage] = rl_max(worst[storage], gap_to_oracle(s, &options));
        }
        rl_simulation_destroy(s);
    }
    MEASURED("kernels against the oracle, single", worst[0], 0, 2e-6);
    MEASURED("kernels against the oracle, double", worst[1], 0, 5e-12);
    MEASURED("kernels against the oracle, half", worst[RL_HALF], 0, 5e-3);
}

/* Over Poiseuille's. */
static double flow_in_tube(double nodes, const char *lattice) {
    rl_simulation *s = simulate(
        "geometry: {shape: tube, diameter: %g um, length: 2 um}\nlattice: {spacing: 1 um, %s}\n"
        "fluid: {viscosity: 2 mPa s}\nflow: {pressure_gradient: 1e5 Pa/m}",
        nodes, lattice);
    run_to_end(s);
    const double flow_rate = figure(s, "flow.flow_rate");
    rl_simulation_destroy(s);
    return flow_rate / (M_PI * 1e5 * pow(nodes * 0.5e-6, 4) / (8 * 2e-3));
}

/* These have no oracle, but their builds must agree with the baseline's in double precision. */
TEST(the_builds_of_the_other_collisions_agree) {
    static const char *const fluids[] = {
        "lattice: {collision: regularised, subgrid: 0.4,",
        "fluid: {model: casson, yield_stress: 50 Pa}\nlattice: {collision: trt,",
        "fluid: {model: carreau_yasuda, relaxation_time: 1 ms}\nlattice: {collision: regularised,"};
    for (size_t f = 0; f < RL_COUNT(fluids); f++) {
        double reference = 0;
        for (int n = 0; n < 2 * ((int)rl_isa_best() + 1); n++) {
            rl_simulation *s =
                simulate("geometry: {shape: stenosis, diameter: 12 um, length: 21 um}\nflow: "
                         "{mean_velocity: 2 m/s}\nrun: {steps: 100}\n"
                         "%s spacing: 1 um, precision: %s, instruction_set: %s}",
                         fluids[f], n % 2 ? "single" : "double", rl_isa_names[n / 2]);
            run_to_end(s);
            reference = n == 0 ? figure(s, "flow.wall_shear_mean") : reference;
            NEAR(figure(s, "flow.wall_shear_mean") / reference, 1, n % 2 ? 1e-5 : 1e-7);
            rl_simulation_destroy(s);
        }
    }
}

TEST(poiseuille_flow_in_both_precisions) {
    const double precise = flow_in_tube(30, "precision: double");
    MEASURED("flow rate over Poiseuille's, 30 nodes", precise, 1, 0.005);
    MEASURED("single over double, less 1", flow_in_tube(30, "precision: single") / precise - 1, 0,
             0.0005);
    NEAR(flow_in_tube(30, "collision: bgk"), 1, 0.005);
}

TEST(the_wall_does_not_move_with_tau) {
    NEAR(flow_in_tube(12, "precision: double, tau: 0.6"),
         flow_in_tube(12, "precision: double, tau: 2.5"), 2e-5);
}

/* The root-mean-square error of the velocity, over its peak. */
static double tube_error(double nodes) {
    rl_simulation *s = simulate("geometry: {shape: tube, diameter: %g um, length: 1 um}\nlattice: "
                                "{spacing: 1 um, precision: double, tau: 2}\n"
                                "fluid: {viscosity: 1 Pa s}\nflow: {pressure_gradient: 4 Pa/m}",
                                nodes);
    run_to_end(s);
    const size_t count = rl_simulation_node_count(s);
    RL_SCOPED double *u = NULL;
    RL_SCOPED double *at = NULL;
    OK(RL_NEW(u, 3 * count));
    OK(RL_NEW(at, 3 * count));
    OK(rl_simulation_field(s, "velocity", u, 3 * count));
    OK(rl_simulation_field(s, "position", at, 3 * count));
    const double peak = rl_square(nodes * 0.5e-6);
    double sum = 0;
    for (size_t n = 0; n < 3 * count; n += 3)
        sum += rl_square(u[n] - (peak - rl_square(at[n + 1]) - rl_square(at[n + 2])));
    rl_simulation_destroy(s);
    return sqrt(sum / (double)count) / peak;
}

/* How a circle cuts the lattice varies erratically with its size, so each level is a few sizes. */
TEST(curved_walls_are_of_second_order) {
    SKIP_IF_SANITIZED();
    double velocity[2] = {0}, flow_rate[2] = {0};
    for (int level = 0; level < 2; level++)
        for (int size = 0; size < 16; size++) {
            const double nodes = (10 + 0.37 * size) * (level ? 4 : 1);
            velocity[level] += tube_error(nodes);
            flow_rate[level] += fabs(flow_in_tube(nodes, "precision: double, tau: 2") - 1);
        }
    MEASURED("order of the velocity error", log(velocity[0] / velocity[1]) / log(4), 2, 0.2);
    MEASURED("order of the flow-rate error", log(flow_rate[0] / flow_rate[1]) / log(4), 2, 0.2);
}

static double mean_excess_density(const rl_simulation *s) {
    double sum = 0;
    FOR_EACH_RUN(run, s->lattice) {
        rl_run_moments m;
        rl_plasma_moments(s->plasma, run, &m);
        for (int i = 0; i < run->count; i++)
            sum += m.density[i];
    }
    return sum / s->lattice->own_nodes;
}

TEST(walls_conserve_mass) {
    rl_simulation *s = simulate("geometry: {shape: stenosis, diameter: 12.4 um, length: 31 "
                                "um}\nlattice: {spacing: 1 um, precision: double}\n"
                                "flow: {mean_velocity: 0.2 m/s}\nrun: {steps: 1}");
    OK(rl_simulation_step(s, 9600));
    const double early = mean_excess_density(s);
    OK(rl_simulation_step(s, 3200));
    MEASURED("drift of mass in 3200 steps", mean_excess_density(s) - early, 0, 1e-12);
    NEAR(early, 0, 1e-4);
    rl_simulation_destroy(s);
}

TEST(each_drive_gives_the_same_channel_flow) {
    static const char *const drives[] = {"pressure_gradient: 120 kPa/m", "mean_velocity: 1 mm/s",
                                         "flow_rate: 2e-14 m3/s", "wall_shear_rate: 600/s"};
    for (size_t d = 0; d < RL_COUNT(drives); d++) {
        rl_simulation *s =
            simulate("geometry: {shape: channel, gap: 10 um, length: 4 um, width: 2 um}\nlattice: "
                     "{spacing: 0.5 um}\nfluid: {viscosity: 1 cP}\nflow: {%s}",
                     drives[d]);
        run_to_end(s);
        NEAR(figure(s, "flow.mean_velocity"), 1e-3, 2e-6);
        NEAR(figure(s, "flow.pressure_gradient"), 1.2e5, 240);
        NEAR(figure(s, "flow.wall_shear_mean"), 0.6, 1.2e-3);
        NEAR(figure(s, "flow.relative_viscosity"), 1, 2e-3);
        rl_simulation_destroy(s);
    }
}

/* The stress on walls that start suddenly: mu G (1 + 2 sum exp(-4 n^2 pi^2 nu t / H^2)). */
TEST(couette_flow_starts_as_the_series_says) {
    rl_simulation *s = simulate("geometry: {shape: couette, gap: 40.6 um, length: 2 um, width: 1 "
                                "um}\nlattice: {spacing: 1 um, tau: 0.8}\n"
                                "fluid: {viscosity: 1 cP, density: 1000 kg/m3}\nflow: {shear_rate: "
                                "1000/s}\nrun: {steps: 100000}");
    OK(rl_simulation_step(s, 400));
    double exact = 1;
    for (int n = 1; n < 9; n++)
        exact += 2 * exp(-rl_square(2 * n * M_PI / 40.6e-6) * 1e-6 * rl_simulation_time(s));
    CHECK(exact > 1.5);
    NEAR(figure(s, "flow.wall_shear_mean"), exact, 0.005 * exact);
    rl_simulation_destroy(s);
}

TESTS(T(every_build_of_the_kernel_matches_the_oracle), T(the_builds_of_the_other_collisions_agree),
      T(poiseuille_flow_in_both_precisions), T(the_wall_does_not_move_with_tau),
      T(curved_walls_are_of_second_order), T(walls_conserve_mass),
      T(each_drive_gives_the_same_channel_flow), T(couette_flow_starts_as_the_series_says))
