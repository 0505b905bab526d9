"""Members divided into segments: the points, the unknowns, the loads and the banded stiffness."""

from itertools import count, pairwise

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from catalog_design.model import GRAVITY, MemberLoad, NodeLoad
from tests.nonlinear.fibres import SEGMENTS, member_fibres


class Mesh:
    """The model's nodes are the first points. Whatever is held has the unknown number `size`.

    A segment's unknowns are the translations of its two ends and then, in a plane, their rotations
    and the difference between the axial strains of its two halves.
    """

    def __init__(self, model, design, bar_segments=SEGMENTS, beam_segments=SEGMENTS):
        self.model, self.fibres = model, member_fibres(model, design)
        self.axes = "xyz" if model.is_space else "xy"
        self._divide({"bar": 1 if model.is_space else bar_segments, "beam": beam_segments})
        self._number()
        self.loads = self._case_loads()
        rows, columns = np.broadcast_arrays(self.unknowns[:, :, None], self.unknowns[:, None, :])
        self._rows, self._columns = rows.ravel(), columns.ravel()
        self._lower = np.flatnonzero((rows < self.size) & (rows >= columns))
        below = (self._rows - self._columns)[self._lower]
        self._band = below.max() + 1
        self._in_band = self._columns[self._lower] * self._band + below

    def of_segments(self, name):
        """A property of the fibres, for each segment."""
        return np.array([getattr(fibres, name) for fibres in self.fibres])[self.member]

    def member_means(self, values):
        return np.bincount(self.member, values) / np.bincount(self.member)

    def translations(self, displacements):
        return np.append(displacements, 0.0)[self.point_unknowns]

    def gathered(self, forces):
        return np.bincount(self.unknowns.ravel(), forces.ravel(), self.size + 1)[:-1]

    def solver(self, stiffnesses):
        """Solves with the assembled stiffness; None if that is not positive definite."""
        band = np.bincount(self._in_band, stiffnesses.ravel()[self._lower], self.size * self._band)
        factor, failed = lapack.dpbtrf(band.reshape(self.size, -1).T, lower=1, overwrite_ab=1)
        return None if failed else lambda forces: lapack.dpbtrs(factor, forces, lower=1)[0]

    def matrix(self, stiffnesses):
        shape = (self.size + 1, self.size + 1)
        whole = coo_array((stiffnesses.ravel(), (self._rows, self._columns)), shape)
        return whole.tocsr()[:-1, :-1]

    def _divide(self, segments):
        points = [np.array(node.position, float) for node in self.model.nodes]
        self.stations, self.along, self.lengths = [], [], []
        for index, member in enumerate(self.model.members):
            start, span = points[member.start], points[member.end] - points[member.start]
            length, parts = np.linalg.norm(span), segments[member.kind]
            loaded = {
                round(load.at / length, 3)
                for load in self.model.loads
                if isinstance(load, MemberLoad) and load.member == index and load.at is not None
            }
            grid = np.arange(1, parts) / parts
            clear = [s for s in grid if all(abs(s - at) > 0.4 / parts for at in loaded)]
            stations = np.array(sorted({0.0, 1.0, *loaded, *clear}))
            inner = range(len(points), len(points) + len(stations) - 2)
            points += [start + station * span for station in stations[1:-1]]
            self.stations.append(stations)
            self.along.append(np.array([member.start, *inner, member.end]))
            self.lengths.append(length)
        self.points = np.array(points)
        self.ends = np.array([pair for along in self.along for pair in pairwise(along)])
        self.member = np.repeat(np.arange(len(self.along)), [len(a) - 1 for a in self.along])

    def _number(self):
        nodes, fresh, numbers = self.model.nodes, count(), {}

        def unknown(point, direction):
            if point < len(nodes) and direction in nodes[point].held:
                return -1
            if (point, direction) not in numbers:
                numbers[point, direction] = next(fresh)
            return numbers[point, direction]

        table = []
        for member, along in zip(self.model.members, self.along, strict=True):
            hinged = {
                member.start: member.kind == "bar" or member.hinged_start,
                member.end: member.kind == "bar" or member.hinged_end,
            }
            for ends in pairwise(along.tolist()):
                table.append([unknown(point, axis) for point in ends for axis in self.axes])
                if not self.model.is_space:
                    table[-1] += [next(fresh) if hinged.get(p) else unknown(p, "rz") for p in ends]
                    table[-1].append(next(fresh))
        self.size, table = next(fresh), np.array(table)
        rows, columns = np.broadcast_arrays(table[:, :, None], table[:, None, :])
        free = (rows >= 0) & (columns >= 0)
        graph = coo_array((np.ones(free.sum()), (rows[free], columns[free]))).tocsr()
        renumbered = np.append(np.argsort(reverse_cuthill_mckee(graph, True)), self.size)
        self.unknowns = renumbered[table]
        self._numbers = {key: renumbered[number] for key, number in numbers.items()}
        self.point_unknowns = np.array(
            [[self.unknown(point, axis) for axis in self.axes] for point in range(len(self.points))]
        )

    def unknown(self, point, direction):
        return self._numbers.get((point, direction), self.size)

    def _case_loads(self):
        """Lumping a line load at the points leaves the moments there exact."""
        model = self.model
        loads = np.zeros((len(model.cases), self.size + 1))
        for load in (*model.loads, *self._self_weight()):
            if isinstance(load, NodeLoad):
                loads[load.case, self.unknown(load.node, load.direction)] += load.value
                continue
            places = self.stations[load.member] * self.lengths[load.member]
            unknowns = [self.unknown(point, load.direction) for point in self.along[load.member]]
            if load.at is None:
                shares = np.convolve(np.diff(places), [0.5, 0.5])
                np.add.at(loads[load.case], unknowns, load.value * shares)
            else:
                loads[load.case, unknowns[np.abs(places - load.at).argmin()]] += load.value
        return loads[:, :-1]

    def _self_weight(self):
        case = self.model.settings.self_weight_case
        for index, member in enumerate(self.model.members if case is not None else ()):
            density = self.model.groups[member.group].material.density
            weight = GRAVITY * density * self.fibres[index].area
            yield MemberLoad(case, index, self.axes[-1], -weight)
