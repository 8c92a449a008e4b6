#include "plasma/slip.h"

RL_STORING_KERNEL_TABLE(rl_slip_kernel, rl_slip_patch_reflect);

rl_slip_sums rl_slip_reflect(const rl_plasma *plasma, const rl_slip_patch *patch,
                             const rl_slip_body *body, bool even) {
    if (patch->nodes == 0)
        return (rl_slip_sums){0};
    return rl_slip_patch_reflect[plasma->options.isa][plasma->populations.precision](plasma, patch,
                                                                                     body, even);
}

rl_slip_builder rl_slip_begin(const rl_plasma *plasma, rl_slip_patch *patch) {
    patch->blocks.count = patch->batches.count = patch->rows.count = patch->strips.count =
        patch->singles.count = patch->kept.count = patch->nodes = 0;
    return (rl_slip_builder){.plasma = plasma, .patch = patch};
}

static rl_status begin_batch(rl_slip_patch *p) {
    const size_t links = (size_t)RL_SLIP_BATCH * RL_Q;
    RL_TRY(RL_RESERVE(p->blocks, p->blocks.count + RL_SLIP_BATCH / RL_SLIP_BLOCK));
    RL_TRY(RL_RESERVE(p->rows, p->rows.count + RL_SLIP_BATCH + RL_SLIP_LEAD));
    RL_TRY(RL_RESERVE(p->strips, p->strips.count + links / 2 + RL_SLIP_LEAD));
    return RL_RESERVE(p->singles, p->singles.count + links + RL_SLIP_LEAD);
}

static inline void end_strips(rl_slip_builder *b, uint32_t directions) {
    rl_slip_patch *p = b->patch;
    b->in_use &= ~directions;
    if (directions & 1)
        p->rows.items[p->rows.count++] = b->growing[0];
    for (directions &= ~1U; directions; directions &= directions - 1) {
        const rl_slip_strip strip = b->growing[__builtin_ctz(directions)];
        if (strip.count == 1)
            p->singles.items[p->singles.count++] = strip;
        else
            p->strips.items[p->strips.count++] = strip;
    }
}

static rl_status end_batch(rl_slip_builder *b) {
    rl_slip_patch *p = b->patch;
    end_strips(b, b->in_use);
    return RL_APPEND(p->batches, (rl_slip_batch){(int)p->rows.count, (int)p->strips.count,
                                                 (int)p->singles.count, (int)p->kept.count});
}

static rl_status add_kept(const rl_slip_builder *b, const rl_run *run, int offset, uint32_t kept) {
    rl_slip_patch *p = b->patch;
    for (; kept; kept &= kept - 1) {
        const int q = __builtin_ctz(kept);
        const rl_slip_strip strip = {rl_run_start(run) + offset, rl_run_neighbour(run, q) + offset,
                                     (uint8_t)q, (uint8_t)(p->nodes % RL_SLIP_BATCH), 1};
        RL_TRY(RL_APPEND(
            p->kept, (rl_slip_kept){strip, rl_walls_find_link(&b->plasma->walls, b->plasma->lattice,
                                                              run, offset, q)}));
    }
    return RL_OK;
}

static inline void describe(const rl_slip_node *node, size_t lane, rl_slip_block *block) {
    block->links[lane] = node->links;
    block->spin[lane] = (float)node->side.spin;
    block->swirl[lane] = (float)node->side.swirl;
    for (int k = 0; k < 3; k++) {
        block->normal[k][lane] = (float)node->side.normal.at[k];
        block->lever[k][lane] = (float)node->lever.at[k];
    }
}

/* No strip passes the end of a block. */
rl_status rl_slip_add(rl_slip_builder *b, const rl_run *run, int offset, const rl_slip_node *node) {
    rl_slip_patch *p = b->patch;
    const size_t lane = p->nodes % RL_SLIP_BLOCK, at = p->nodes % RL_SLIP_BATCH;
    if (at == 0)
        RL_TRY(begin_batch(p));
    if (lane == 0)
        p->blocks.items[p->blocks.count++] = (rl_slip_block){0};
    describe(node, lane, &p->blocks.items[p->blocks.count - 1]);

    const rl_node own = rl_run_start(run) + offset;
    const uint32_t directions = (node->links & ~node->kept) | 1;
    const bool continues =
        offset > 0 && lane > 0 && b->growing[0].node + b->growing[0].count == own;
    end_strips(b, continues ? b->in_use & ~directions : b->in_use);
    for (uint32_t left = b->in_use; left; left &= left - 1)
        b->growing[__builtin_ctz(left)].count++;
    for (uint32_t left = directions & ~b->in_use; left; left &= left - 1) {
        const int q = __builtin_ctz(left);
        b->growing[q] =
            (rl_slip_strip){own, rl_run_neighbour(run, q) + offset, (uint8_t)q, (uint8_t)at, 1};
    }
    b->in_use = directions;
    RL_TRY(add_kept(b, run, offset, node->kept));
    return ++p->nodes % RL_SLIP_BATCH == 0 ? end_batch(b) : RL_OK;
}

rl_status rl_slip_end(rl_slip_builder *b) {
    rl_slip_patch *p = b->patch;
    if (p->nodes % RL_SLIP_BATCH > 0)
        RL_TRY(end_batch(b));
    for (size_t n = 0; p->nodes > 0 && n < RL_SLIP_LEAD; n++)
        p->rows.items[p->rows.count + n] = p->strips.items[p->strips.count + n] =
            p->singles.items[p->singles.count + n] = (rl_slip_strip){0};
    return RL_OK;
}

void rl_slip_shrink(rl_slip_patch *p) {
    RL_SHRINK(p->blocks, p->batches.count * (RL_SLIP_BATCH / RL_SLIP_BLOCK));
    RL_SHRINK(p->rows, p->rows.count + RL_SLIP_LEAD);
    RL_SHRINK(p->strips, p->strips.count + RL_SLIP_LEAD);
    RL_SHRINK(p->singles, p->singles.count + RL_SLIP_LEAD);
}
