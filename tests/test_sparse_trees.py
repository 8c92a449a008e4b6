"""Seeded random trees that fill little of their box give the same files on any number of ranks.

ROULEAU_SEEDS=FIRST:END chooses the trees, to repeat one or to go on after a stop."""

import os
import shutil
import subprocess
import unittest

import h5py
import numpy as np

from harness import THOROUGH, Case, command, pipe, summary
from trees import Tube, gap, stl, tilted, unit

SEEDS = range(*map(int, os.environ.get("ROULEAU_SEEDS", "0:200" if THOROUGH else "0:2").split(":")))
TIME_LIMIT = 200
SPACING, RADIUS = 2, 5.4

# Each rank rounds the weights of its own share of these to 16 bits.
WALL_SHEARS = ("wall_shear", "mean_wall_shear", "tawss", "osi", "rrt")


def volume_share(tubes):
    """Of their box. They have eight sides."""
    low = np.min([np.minimum(t.start, t.end) - t.radius for t in tubes], axis=0)
    high = np.max([np.maximum(t.start, t.end) + t.radius for t in tubes], axis=0)
    return (sum(8 ** 0.5 * t.radius ** 2 * np.linalg.norm(t.end - t.start) for t in tubes)
            / np.prod(high - low))


def draw(chance, radius, share):
    """A trunk with one to three branches, in micrometres, which fills about that share."""
    while True:
        way = unit(chance.normal(size=3))
        length = radius * chance.uniform(1.5, 5) / np.sqrt(share)
        tubes = [Tube(np.zeros(3), length * way, radius)]
        for place in chance.uniform(0.3, 0.7, chance.integers(1, 4)):
            fork = place * length * way
            tubes.append(Tube(fork, fork + chance.uniform(0.35, 0.7) * length
                              * tilted(chance, way, 45, 110), chance.uniform(0.75, 0.9) * radius))
        apart = all(gap(a, b, 0.6) > radius for a in tubes[1:] for b in tubes if a is not b)
        if apart and abs(np.log(volume_share(tubes) / share)) < 0.1:
            return tubes


def point(position):
    return "[%.6g um, %.6g um, %.6g um]" % tuple(position)


def case_of(chance, tubes, with_cells):
    trunk = tubes[0]
    lines = ["geometry: {stl: tree.stl, unit: um}",
             f"lattice: {{spacing: {SPACING} um, precision: "
             f"{'double' if with_cells or chance.integers(2) else 'single'}}}",
             "run: {steps: 64, ramp: 8 steps}", "output: {pictures: false}",
             "openings:", f"  - {{name: in, near: {point(trunk.start)}, flow_rate: 0.05 nL/s}}"]
    lines += [f"  - {{name: out{n}, near: {point(tube.end)}, pressure: {n} Pa}}"
              for n, tube in enumerate(tubes)]
    if with_cells:
        room = int(np.linalg.norm(trunk.end) / 10)
        places = chance.permutation(np.arange(1, room))[:chance.integers(1, 12)] / room
        lines += ["cells:", "  place:"]
        lines += [f"    - {{position: {point(place * trunk.end)}}}" for place in places]
    return "\n".join(lines)


def stored_values(dataset):
    """Those of an image chunk by chunk, since its box is nearly empty."""
    if not dataset.chunks:
        return [], dataset[()]
    corners = sorted(dataset.id.get_chunk_info(n).chunk_offset
                     for n in range(dataset.id.get_num_chunks()))
    return corners, np.concatenate([
        dataset[tuple(slice(c, c + size) for c, size in zip(corner, dataset.chunks))].ravel()
        for corner in corners])


def vtk_arrays(path):
    found = {}

    def take(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (item.shape, *stored_values(item))

    with h5py.File(path) as file:
        file["VTKHDF"].visititems(take)
    if "PointData/tawss" in found:
        # These are ratios, which rounding rules where the wall has next to no shear.
        found["PointData/osi"][2][:] *= found["PointData/tawss"][2]
        found["PointData/rrt"][2][:] *= (found["PointData/mean_wall_shear"][2] ** 2).sum(axis=1)
    return found


def checkpoint_arrays(path):
    """The populations, in the order of their nodes."""
    with h5py.File(path) as file:
        nodes = np.array([(x + i, y, z) for x, y, z, count in file["runs"][()].tolist()
                          for i in range(count)])
        order = np.lexsort(nodes.T)
        values = np.array([data[()][order] for data in file["populations"].values()])
    return {"populations": (values.shape, nodes[order].tolist(), values)}


class SparseTrees(Case):
    def run_on(self, case, ranks):
        into = self.folder / f"on{ranks}"
        shutil.rmtree(into, ignore_errors=True)
        done = subprocess.run(["timeout", str(TIME_LIMIT), *command("run", case, "-o", into,
                                                                    ranks=ranks)],
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return into

    def compare(self, first, second):
        read = checkpoint_arrays if first.suffix == ".h5" else vtk_arrays
        one, many = read(first), read(second)
        self.assertEqual(one.keys(), many.keys())
        for name, (*layout, values) in one.items():
            self.assertEqual(layout, list(many[name][:2]), name)
            rounding = 1e-5 if values.dtype == np.float32 else 1e-9
            scale = np.abs(values).max()
            if first.name.startswith("wall") and name.split("/")[-1] in WALL_SHEARS:
                rounding = 1e-4
                scale = one["PointData/tawss"][2].max() if name.endswith("osi") else scale
            np.testing.assert_allclose(many[name][2], values, rtol=0, equal_nan=False,
                                       atol=rounding * scale,
                                       err_msg=f"{name} in {first.name}")
        return one

    def try_tree(self, seed):
        """Returns the share of the box that is fluid, and the worst ratio of sizes."""
        chance = np.random.default_rng(seed)
        ranks, with_cells = 2 + seed % 4, (seed + seed // 4) % 2 == 1
        tubes = draw(chance, RADIUS, np.exp(chance.uniform(np.log(0.00125), np.log(0.035))))
        self.write("tree.stl", stl(np.concatenate([pipe(*tube[:3], sides=8) for tube in tubes])))
        case = self.write("case.yaml", case_of(chance, tubes, with_cells))
        one, many = self.run_on(case, 1), self.run_on(case, ranks)
        self.assertEqual(summary(many)["performance"]["ranks"], ranks)
        self.assertEqual(*({path.name for path in run.iterdir()} for run in (one, many)))
        files = [*sorted(one.glob("*.vtkhdf")), one / "checkpoint.h5"]
        self.assertEqual(len(files), 4 if with_cells else 3)
        nodes = summary(one)["lattice"]["fluid_nodes"]
        for path in files:
            found = self.compare(path, many / path.name)
            if path.name.startswith("fields"):
                box, _, fluid = found["PointData/fluid"]
                self.assertEqual(fluid.sum(), nodes)
                self.assertGreater(np.count_nonzero(found["PointData/pressure"][2]), nodes / 2)
                self.assertLess(path.stat().st_size, 50000 + 100 * nodes)
        share = nodes / np.prod(box)
        ratio = max((many / path.name).stat().st_size / path.stat().st_size for path in files)
        print(f"seed {seed}: {ranks} ranks, {nodes} nodes, {100 * share:.2f} % of the box, "
              f"{'cells' if with_cells else 'no cells'}, sizes {ratio:.3f}", flush=True)
        self.assertTrue(0.001 < share < 0.05, share)
        self.assertLess(ratio, 1.5)
        return share, ratio

    def test_files_do_not_depend_on_the_ranks(self):
        passed = []
        for seed in SEEDS:
            with self.subTest(seed=seed):
                passed.append(self.try_tree(seed))
        self.measured("sparse trees whose files agree", len(passed), len(SEEDS), 0)
        self.measured("the largest file over one rank's", np.max(passed, axis=0)[1], 1, 0.5)


if __name__ == "__main__":
    unittest.main()
