"""Small joints with bolted angles or a slab, and seeded ones."""

import random

from random_joints import default_starter, random_joint

_COARSE = {"mesh.size": 6, "mesh.refine": 0.5, "loading.steps": 1, "loading.stop_after_drop": None}


def coarse(family, changes=None):
    return default_starter(family).changed(_COARSE | (changes or {}))


def with_slab(case, dice):
    def near(value):
        return value * 1.2 ** dice.uniform(-1, 1)

    bar = {"size": "#4", "steel": "steel"}
    slab = {"thickness": near(5), "width": near(56), "concrete": "slab"}
    slab["cross_bars"] = dice.choice([bar | {"spacing": near(14)}, None])
    if case.beam.type == "steel":
        slab["studs"] = {"diameter": 0.75, "length": 3.5, "spacing": near(10)}
        slab["studs"]["per_row"] = dice.randint(1, 2)
    if case.joint.beam_count == 1:
        slab["overhang"] = near(10)
    changes = {"materials.slab": {"model": "concrete", "strength": 4}, "joint.slab": slab}
    changes["joint.slab_bars"] = bar | {"count": dice.choice([2, 4]), "height": near(3)}
    return case.changed(changes | {"mesh.refine": 0.5})


def random_floor(family, seed):
    """Any of the families with a slab. It may raise InputError."""
    dice = random.Random(f"floor {family} {seed}")
    if family != "bolted-angles":
        return with_slab(random_joint(family, seed, 1.2, 0.2), dice)
    return with_slab(random_bolted(seed).changed({"joint.top_angle": None}), dice)


def random_bolted(seed):
    """With some of the three angles, and most sizes left to their defaults."""
    dice = random.Random(f"bolted {seed}")
    diameter = dice.choice([0.625, 0.75, 0.875])

    def angle(count, **sizes):
        bolts = dice.choice([{"count": count, "diameter": diameter}, None])
        return {"thickness": dice.uniform(0.25, 0.6), "steel": "a36", "bolts": bolts, **sizes}

    angles = {
        "joint.seat_angle": angle(dice.choice([2, 4]), width=dice.uniform(6, 9)),
        "joint.top_angle": angle(2, width=dice.uniform(6, 9)),
        "joint.web_angles": angle(2, length=dice.uniform(6, 9)),
    }
    angles[dice.choice(["joint.top_angle", "joint.web_angles"])] = None
    changes = {"joint.position": dice.choice(["interior", "exterior"]), "beam.length": 40}
    changes["beam.section"] = dice.choice(["W12x26", "W14x38", "W18x50"])
    return coarse("bolted-angles", changes | angles)
