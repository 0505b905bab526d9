"""Nodes, members and loads as they are drawn. Forces are in N and lengths in m."""

from catalog_design.model import Member, MemberLoad, Node, NodeLoad

# The cases: permanent, variable from 0 to 1, and reversing.
DEAD, LIVE, WIND = range(3)


class Sketch:
    """A group is numbered when it is first used."""

    def __init__(self, rng):
        self.rng = rng
        self.nodes, self.members, self.loads, self.groups = [], [], [], []

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def between(self, low, high):
        """Evenly on a logarithmic scale."""
        return float(low * (high / low) ** self.rng.random())

    def node(self, *position, held="", braced=None):
        name, place = f"n{len(self.nodes)}", tuple(map(float, position))
        self.nodes.append(Node(name, place, frozenset(held.split()), braced=braced))
        return len(self.nodes) - 1

    def bar(self, start, end, group, kind="bar", **hinges):
        if group not in self.groups:
            self.groups.append(group)
        index = len(self.members)
        self.members.append(
            Member(f"{group} {index}", start, end, self.groups.index(group), kind, **hinges)
        )
        return index

    def beam(self, start, end, group, **hinges):
        return self.bar(start, end, group, "beam", **hinges)

    def force(self, case, node, direction, value):
        self.loads.append(NodeLoad(case, node, direction, value))

    def line_load(self, case, member, direction, value, at=None):
        self.loads.append(MemberLoad(case, member, direction, value, at))

    def weigh(self, node, weight, dead_share=0.4):
        down = "xyz"[len(self.nodes[node].position) - 1]
        self.force(DEAD, node, down, -dead_share * weight)
        self.force(LIVE, node, down, -(1 - dead_share) * weight)

    def weigh_along(self, member, weight, at=None):
        self.line_load(DEAD, member, "y", -0.4 * weight, at)
        self.line_load(LIVE, member, "y", -0.6 * weight, at)
