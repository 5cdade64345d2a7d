"""Seeded tubes, filled or empty, of any outline and position, with each of their connections."""

import random

from random_joints import default_starter

KINDS = ["internal", "through", "external", "anchors", "embedded_plates", "plain"]
OUTLINES = ["square", "rounded", "round"]


def random_tube(kind, outline, seed, spread=1.3):
    """On a coarse mesh. It may raise InputError."""
    dice = random.Random(f"{kind} {outline} {seed}")

    def near(value):
        return value * spread ** dice.uniform(-1, 1)

    def sometimes(value, chance=0.5):
        return value if dice.random() < chance else None

    depth, position = near(22), dice.choice(["interior", "interior", "exterior", "roof", "knee"])
    changes = {"column.depth": depth, "column.width": near(22), "column.height": near(70)}
    changes |= {"beam.section": dice.choice(["W12x26", "W16x40", "W18x50"])}
    changes |= {"beam.length": near(30), "joint.detail": "direct", "joint.position": position}
    changes |= {"mesh.size": near(12), "mesh.symmetry": dice.choice(["half", "whole"])}
    changes |= {"loading.axial_load": None, "loading.stop_after_drop": None, "loading.steps": 1}
    if outline == "round":
        changes["column.diameter"] = depth
    else:
        changes["column.corner_radius"] = near(2) if outline == "rounded" else None
        changes["beam.offset"] = sometimes(near(2), 0.2)
    if position in ("roof", "knee"):
        changes["joint.column_stub"] = sometimes(near(7), 1 if kind == "anchors" else 0.5)
    if position in ("interior", "roof"):
        left = {"section": "W14x30", "length": near(30), "steel": "steel"}
        changes["left_beam"] = sometimes(left, 0.3)

    plate, reach = {"thickness": near(0.75), "steel": "steel"}, depth * dice.uniform(0.3, 0.4)
    if kind == "anchors":
        bolts = {"size": "#7", "steel": "steel", "length": reach, "z": [0, near(2)]}
        changes["joint.anchors"] = bolts | {"anchor_plate": sometimes([2, 2, 0.5])}
    elif kind == "embedded_plates":
        studs = {"diameter": 0.75, "length": near(3), "x": [0.7 * reach], "z": [near(1.5)]}
        plate |= {"length": reach, "studs": studs, "web_height": sometimes(near(7), 0.7)}
        changes["joint.embedded_plates"] = plate | {"welded": dice.random() < 0.2}
    else:
        changes["column.concrete"] = sometimes("concrete", 0.6)
    if kind in ("internal", "through", "external"):
        plate["hole"] = None if kind == "external" else near(9)
        plate["projection"] = {"through": near(1), "external": near(4)}.get(kind)
        changes["joint.diaphragms"] = plate | {"kind": kind}
    return default_starter("tube-through").changed(changes)
