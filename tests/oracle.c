#include "oracle.h"

oracle_node *oracle_at(const oracle *o, int x, int y, int z) {
    int at[] = {x, y, z};
    for (int k = 0; k < 3; k++) {
        if (o->grid.periodic[k])
            at[k] = (at[k] + o->grid.size[k]) % o->grid.size[k];
        if (at[k] < 0 || at[k] >= o->grid.size[k])
            return NULL;
    }
    return &o->nodes[(at[2] * o->grid.size[1] + at[1]) * o->grid.size[0] + at[0]];
}

rl_vec3 oracle_velocity(const oracle_node *node, double *density) {
    rl_vec3 u = rl_scale(0.5, node->force);
    *density = 0;
    for (int q = 0; q < RL_Q; q++) {
        *density += node->f[q];
        u = rl_add_scaled(u, node->f[q], rl_direction(q));
    }
    return u;
}

static void collide(const oracle *o, oracle_node *node) {
    double density, off[RL_Q], source[RL_Q];
    const rl_vec3 u = oracle_velocity(node, &density);
    for (int q = 0; q < RL_Q; q++) {
        const double cu = rl_dot(rl_direction(q), u);
        off[q] =
            node->f[q] - rl_weight(q) * (density + 3 * cu + 4.5 * cu * cu - 1.5 * rl_dot(u, u));
        source[q] = rl_weight(q) * (3 * rl_dot(rl_sub(rl_direction(q), u), node->force) +
                                    9 * cu * rl_dot(rl_direction(q), node->force));
    }
    const double even = 1 / node->tau;
    const double odd =
        o->options.collision == RL_BGK ? even : 1 / (0.5 + o->options.magic / (node->tau - 0.5));
    for (int q = 0; q < RL_Q; q++) {
        const int p = rl_opposite(q);
        node->collided[q] = node->f[q] - even * (off[q] + off[p]) / 2 -
                            odd * (off[q] - off[p]) / 2 +
                            (1 - even / 2) * (source[q] + source[p]) / 2 +
                            (1 - odd / 2) * (source[q] - source[p]) / 2;
    }
}

static void stream(const oracle *o, int x, int y, int z) {
    oracle_node *node = oracle_at(o, x, y, z);
    for (int q = 0; q < RL_Q; q++) {
        const int *c = rl_c[q], p = rl_opposite(q);
        const oracle_node *ahead = oracle_at(o, x + c[0], y + c[1], z + c[2]),
                          *behind = oracle_at(o, x - c[0], y - c[1], z - c[2]);
        if (ahead && ahead->fluid) {
            node->f[p] = ahead->collided[p];
            continue;
        }
        const bool backed = behind && behind->fluid;
        const double fraction =
            backed
                ? (float)rl_geometry_exit(o->geometry, rl_grid_position(&o->grid, rl_vec(x, y, z)),
                                          rl_scale(o->grid.spacing, rl_direction(q)))
                      .fraction
                : 0.5;
        const double wall_velocity =
            o->options.wall_shear * (y + fraction * c[1] - (o->grid.size[1] - 1) / 2.0);
        node->f[p] =
            node->collided[q] - 12 / (1 + 2 * fraction) * rl_weight(q) * c[0] * wall_velocity;
        if (backed)
            node->f[p] +=
                (1 - 2 * fraction) / (1 + 2 * fraction) * (behind->collided[q] - node->collided[p]);
    }
}

void oracle_step(const oracle *o) {
    const int *size = o->grid.size, count = size[0] * size[1] * size[2];
    for (int n = 0; n < count; n++)
        if (o->nodes[n].fluid)
            collide(o, &o->nodes[n]);
    for (int n = 0; n < count; n++)
        if (o->nodes[n].fluid)
            stream(o, n % size[0], n / size[0] % size[1], n / (size[0] * size[1]));
}
