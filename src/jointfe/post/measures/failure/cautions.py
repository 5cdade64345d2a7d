"""The limits of the material laws that a run has crossed."""

from collections.abc import Iterator, Mapping
from typing import Any

from jointfe.post.measures.failure.mode import OF_A_MEMBER

KINKED = "kinked"  # the event of a bar that buckles in its concrete
_TEARING = 0.2  # about the plastic strain at which a coupon necks


def _opens_a_reinforced_knee(case: Mapping[str, Any]) -> bool:
    if case.get("joint", {}).get("position") != "knee" or "concrete" not in case["beam"]:
        return False
    loading = case["loading"]
    if any(loading.get(key) for key in ("amplitudes", "protocol", "record")):
        return True
    size = loading.get("drift") or loading.get("tip_displacement") or loading.get("beam_shear") or 1
    return any(size * factor < 0 for factor in loading.get("path", [1]))


def material_cautions(summary: Mapping[str, Any]) -> Iterator[str]:
    measures = summary["measures"]
    models = {table.get("model") for table in summary["input"]["materials"].values()}
    is_cycled = "dissipated_energy" in measures
    is_gauged = "gauge_plastic_strain" in measures and not is_cycled  # the verdict tells of that
    if (strain := measures.get("max_plastic_strain") or 0) > _TEARING and not is_gauged:
        yield (
            f"The steel's plastic strain{', summed over the cycles,' * is_cycled} reached "
            f"{strain:.2f}. Nothing tears here, so a real plate or weld may fracture sooner."
        )
    if measures.get("first_crack_load") is None:
        return
    if "concrete" in models and is_cycled:
        yield (
            "The concrete's decay under cycles is fitted to seven columns and one joint. In tests "
            "of columns, the load at a turning point is out by up to 25% of the peak in most, and "
            "by up to 50% in squat ones. The loops take about a quarter too little energy."
        )
    events = (summary.get("failure") or {}).get("events", ())
    if steps := [found["step"] for found in events if found["event"] == KINKED]:
        yield (
            f"Bars kinked in compression at step {min(steps)}. How bars buckle depends on the "
            "mesh here, and not on their hoops, so the loads from then on may be too low. Set this "
            "run beside one in first order."
        )
    if _opens_a_reinforced_knee(summary["input"]):
        yield (
            "This reinforced knee is opened. Its corner can split off along a diagonal crack well "
            "before the members' strength, which smeared cracks do not show: tests with hooked "
            "bars reach 50% to 80% of it (from memory, unchecked). The load may be too high."
        )
    if "willam-warnke" in models and measures.get("failure_mode") not in (None, *OF_A_MEMBER):
        yield (
            'The strength of "willam-warnke" concrete depends on the mesh and the steps. For the '
            'strength of a joint, use model = "concrete".'
        )
