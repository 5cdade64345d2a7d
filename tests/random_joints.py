"""Seeded joints of every family, with any of their parts."""

import random
from contextlib import suppress
from functools import cache
from importlib.resources import files

from jointfe import InputError, load_case

JOINTS = ["tube-through", "tube-direct", "round-tube"]
JOINTS += ["reinforced-column", "reinforced-joint", "encased-column"]


@cache
def default_starter(family):
    return load_case(str(files("jointfe.case.files") / "starters" / f"{family}.toml"))


@cache
def starter(family):
    """On a coarse mesh and short of failure, so that it is quick."""
    if family not in JOINTS:
        return default_starter(family)
    quick = {"loading.drift": 0.01, "loading.stop_after_drop": None}
    return default_starter(family).changed(quick | {"mesh.size": 6 if "tube" in family else 7})


def rearranged(case, seed):
    """With some of a knee or roof, an unlike or offset beam, gravity and its own concrete."""
    dice, beam = random.Random(seed), case.to_dict()["beam"]
    two = case.joint.beam_count == 2
    other = beam | {"length": beam["length"] * dice.uniform(0.7, 1.3)}
    if not case.is_through:
        other |= {"depth": beam["depth"] * dice.uniform(0.7, 1.2), "offset": dice.uniform(-1, 1)}
    top = {"joint.position": "roof" if two else "knee", "loading.axial_load": None}
    options = [
        top | {"joint.column_stub": dice.choice([None, 20])},
        {"left_beam": other, "joint.align": dice.choice(["top", "axis", "bottom"])} if two else {},
        {"beam.offset": dice.uniform(-1.5, 1.5)},
        {"loading.gravity_load": 0.1, "loading.gravity_at": dice.choice([None, 9])},
        {"joint.concrete": "C60/75"},
    ]
    for changes in options:
        with suppress(InputError):
            case = case.changed(changes) if dice.random() < 0.6 else case
    return case


def random_joint(family, seed, spread=1.4, chance=0.4):
    """Sizes stray from the usual by up to `spread` times. It may raise InputError."""
    dice, base = random.Random(f"{family} {seed}"), starter(family)

    def near(value):
        return value * spread ** dice.uniform(-1, 1)

    def plate(**keys):
        return {"thickness": near(0.5), "steel": "steel", **keys}

    def bar(**keys):
        bond = dice.choice(["perfect", "slip"])
        return {"size": "#5", "steel": "steel", "bond": bond, **keys}

    def maybe(value):
        return dice.choice([value, None])

    depth, width = near(24), near(24)
    changes = {"column.depth": depth, "column.width": width, "column.height": near(70)}
    changes |= {"beam.length": near(30), "mesh.size": near(14), "loading.steps": 1}
    changes |= {"joint.position": dice.choice(["interior", "exterior"])}
    changes |= {"mesh.symmetry": dice.choice(["half", "whole"])}
    points = [[-near(4), -near(20), near(2)], [near(4), near(20), near(2)]]
    pair = [bar(points=[[x, y, side * z] for x, y, z in points]) for side in (1, -1)]
    parts = {"bars": pair}
    if family != "reinforced-joint":
        changes["beam.section"] = dice.choice(["W12x26", "W16x40", "W18x50"])
        parts["beam.reduced_section"] = {"start": near(3), "length": near(10), "cut": near(1)}
    if family in ("tube-through", "round-tube", "reinforced-column"):
        anchor = maybe([2, 2, 0.5])
        parts["joint.rods"] = bar(
            x=near(6), z=[near(2)], length=maybe(near(14)), anchor_plate=anchor
        )
        if changes["joint.position"] == "exterior":
            parts["joint.embedment"] = min(near(0.7 * depth), depth)
    if "tube" in family:
        studs = {"heights": [-near(14), near(14)], "offsets": [0, near(4)]}
        studs |= maybe({"diameter": 0.75, "length": near(4)}) or {}
        parts["column.studs"] = [{"wall": dice.choice(["beam", "side"]), **studs}]
        parts["column.bonded"] = [{"wall": "side", "heights": [-near(5), near(5)]}]
    else:
        changes["column.bars"] = [bar(x=[depth / 2 - 2.5], z=[0, width / 2 - 2.5])]
        changes["column.ties"] = maybe(bar(spacing=near(12), legs=dice.randint(1, 4)))
        changes["joint.ties"] = maybe(bar(spacing=near(6), web_legs=dice.randint(0, 2)))
    if family == "round-tube":
        changes["column.diameter"] = depth
        if "joint.embedment" not in parts and dice.random() < 0.3:
            changes["joint.detail"] = "direct"
            del parts["joint.rods"]
    if family == "reinforced-column":
        sizes = {"width": near(9), "split_height": near(3), "extension": near(4)}
        changes["joint.face_plates"] = None
        parts |= {
            "joint.face_plates": plate(**{key: maybe(size) for key, size in sizes.items()}),
            "joint.web_stiffeners": plate(x=near(4)),
            "joint.doublers": plate(z=maybe(near(2))),
            "joint.clip_angles": plate(leg=near(4)),
            "joint.steel_column": {"section": "W5x19", "steel": "steel", "length": maybe(near(12))},
            "joint.flange_studs": {"diameter": 0.5, "length": near(4), "x": [0, near(5)], "z": [2]},
            "joint.outer_ties": bar(spacing=near(3), layers=2),
        }
    if family == "encased-column":
        changes["joint.continuity_plates"] = maybe(plate())
        parts |= {"joint.doublers": plate(z=maybe(near(3))), "joint.jacket": plate()}
    if family == "reinforced-joint":
        changes |= {"beam.width": near(18), "beam.depth": near(20), "beam.ties.spacing": near(12)}
        changes["beam.top_bars"] = bar(count=dice.randint(1, 4), inset=near(2.5))
        lateral = {"width": near(14), "depth": near(16), "bars": maybe(bar(count=2, inset=2))}
        parts["joint.lateral_beams"] = lateral
    return base.changed(changes | {k: part for k, part in parts.items() if dice.random() < chance})
