"""Trusses built directly as data, so that the analysis is tested apart from the input."""

import numpy as np

from spanrisk.truss.model import Member, Rail, Train, Truss

LOCOMOTIVE = Train("E43000", np.array([0, 2.8, 6, 8.8, 12, 14.8]), np.full(6, 196.2), (), 1.2, 1.0)


def build(nodes, members, supports, *, track, plane=True, joints=(0.0, 0.0), dead=320.0):
    """`members` maps `start-end` to area and ω, and `supports` a node to its held directions."""
    names = list(nodes)
    held = np.zeros((len(names), 6), dtype=bool)
    for name, directions in supports.items():
        held[names.index(name), list(directions)] = True
    section = (4e-4, 1e-4), 5e-5, (2e-3, 8e-4), (2.3e-3, 1e-3)
    built = tuple(
        Member(name, *map(names.index, name.split("-")), "truss", area, *section, joints, w, 240e3)
        for name, (area, w) in members.items()
    )
    rail = tuple(map(names.index, track))
    loads = np.zeros(len(names))
    loads[list(rail[1:-1])] = dead
    places = np.array(list(nodes.values()), dtype=float)
    span, middle = np.ptp(places[:, 0]), {rail[len(rail) // 2]: 1.0}
    return Truss(
        tuple(names),
        places,
        plane,
        held,
        built,
        210e6,
        81e6,
        loads,
        (Rail(rail, 0.5),),
        span,
        middle,
    )


def pratt(extra=(), **options):
    """The benchmark: ten panels of 10 m, 12 m high."""
    nodes = {f"L{i}": (10 * i, 0, 0) for i in range(11)}
    nodes |= {f"U{i}": (10 * i, 0, 12) for i in range(1, 10)}
    members = {f"L{i}-L{i + 1}": (0.04, 1.0) for i in range(10)}
    members |= {f"U{i}-U{i + 1}": (0.05, 1.2) for i in range(1, 9)}
    members |= dict.fromkeys(("L0-U1", "U9-L10"), (0.04, 1.4))
    members |= {f"L{i}-U{i}": (0.015, 1.6) for i in range(1, 10)}
    diagonals = [f"U{i}-L{i + 1}" for i in range(1, 5)] + [f"U{i}-L{i - 1}" for i in range(6, 10)]
    members |= dict.fromkeys([*diagonals, *extra], (0.018, 2.0))
    return build(nodes, members, {"L0": (0, 2), "L10": (2,)}, track=list(nodes)[:11], **options)


def tower(joints):
    """An irregular space truss: six nodes, all joined to each other, on three pins."""
    places = np.random.default_rng(3).uniform(0, 8, (6, 3))
    places[:, 0].sort()
    places[4] = places[3] + [0, 0, 5]
    nodes = dict(zip("ABCDEF", places, strict=True))
    members = {f"{a}-{b}": (0.01, 1.5) for a in nodes for b in nodes if a < b}
    supports = dict.fromkeys("ABF", (0, 1, 2))
    return build(nodes, members, supports, track="ACF", plane=False, joints=joints)
