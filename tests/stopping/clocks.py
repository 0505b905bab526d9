"""Deadlines that end at a given look at them, whatever the machine's speed."""

import math

from catalog_design.solvers.deadline import Deadline


class Clock:
    """Stands in for the `time` module, and moves on by `tick` seconds at each look."""

    def __init__(self):
        self.now = self.tick = 0.0

    def monotonic(self):
        self.now += self.tick
        return self.now


class Pressed(Deadline):
    """Ctrl-C comes after so many looks."""

    def __init__(self, after=math.inf):
        super().__init__()
        self.after, self.looks = after, 0

    @property
    def cancelled(self):
        self.looks += 1
        return self.looks > self.after


def presses(work, count):
    """What `work(deadline)` returns with Ctrl-C at moments spread over all of its run."""
    work(whole := Pressed())
    assert whole.looks > count
    return [work(Pressed(whole.looks * index // count)) for index in range(count)]


def limits(work, count, clock):
    """Likewise with time limits, where each look at the clock takes a second."""
    clock.tick = 1.0
    work(whole := Deadline())
    seconds = whole.elapsed
    return [work(Deadline(seconds * index / count)) for index in range(count)]
