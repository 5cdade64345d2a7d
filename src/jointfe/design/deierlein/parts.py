"""Which of a joint's parts to count.

The equations let one part shadow another: low studs can hide a tall steel column, a narrow face
plate a wide stiffener, and friction across the ties that on the flange. Section 4.2 lets a designer
leave out a part that lowers the result, so the strongest choice is taken.
"""

from collections.abc import Callable, Iterator
from itertools import combinations

from jointfe.case.basics.units import FORCE
from jointfe.case.joint import Joint, JointCase
from jointfe.case.parts.members import SteelBeam
from jointfe.design.deierlein.detailing import Forces
from jointfe.design.deierlein.panel import Panel
from jointfe.design.sheet import Sheet, at_most
from jointfe.design.ties import lay_out

_OPTIONAL = ("face_plates", "web_stiffeners", "flange_studs", "steel_column")
_MOST_ROWS = 12  # of studs or ties to try one by one, which keeps the search short
Choice = tuple[tuple[str, ...], Joint]  # what is left out, and what remains


def best_panel(
    case: JointCase, sheet: Sheet, rate: Callable[[Panel], tuple[Forces, str]], friction: bool
) -> tuple[Panel, float]:
    """The panel with the parts that `rate` finds strongest, and that strength.

    With `friction`, fewer ties can give a percent or two more. The strength allows for that, but
    the panel keeps them all, so that its working is the source's.
    """
    omitted: tuple[str, ...] = ()
    best, most = case.joint, 0.0
    for names, reduced in _choices(case):
        for joint in _fewer_ties(reduced, case) if friction else [reduced]:
            found = rate(Panel(case, Sheet("", "", "", ("", FORCE), "kip-in"), joint))[0].vb
            if not at_most(found, most):
                best, omitted, most = reduced, names, found
    for name in omitted:
        sheet.note(f"Counting {name} would lower the strength, so that is left out (4.2).")
    return Panel(case, sheet, best), most


def _choices(case: JointCase) -> Iterator[Choice]:
    """The joint whole, and then without each choice of its parts."""
    present = [name for name in _OPTIONAL if getattr(case.joint, name)]
    for count in range(len(present) + 1):
        for names in combinations(present, count):
            keys = tuple(f"joint.{name}" for name in names)
            for plates, plain in _extensions(case.joint.model_copy(update=dict.fromkeys(names))):
                for rows, joint in _stud_rows(plain, case.column.depth):
                    yield keys + plates + rows, joint


def _fewer_ties(joint: Joint, case: JointCase) -> Iterator[Joint]:
    yield joint
    if not (ties := joint.ties):
        return
    assert isinstance(case.beam, SteelBeam)
    layers = len(lay_out(ties, case.beam.web_depth).heights)
    for kept in range(layers - 1, 0, -1 - layers // _MOST_ROWS):
        yield joint.model_copy(update={"ties": ties.model_copy(update={"layers": kept})})
    yield joint.model_copy(update={"ties": None})


def _extensions(joint: Joint) -> Iterator[Choice]:
    yield (), joint
    if (plates := joint.face_plates) and plates.extension:
        plain = {"face_plates": plates.model_copy(update={"extension": None})}
        yield ("joint.face_plates.extension",), joint.model_copy(update=plain)


def _stud_rows(joint: Joint, depth: float) -> Iterator[Choice]:
    """Once a row at the tension face is neglected, inner rows draw the group's centre back."""
    yield (), joint
    if not (studs := joint.flange_studs) or len(studs.x) > _MOST_ROWS:
        return
    centre = [x for x in studs.x if not x][:1]
    outer = sorted({x for x in studs.x if x})
    paired = sum(at_most(6 * studs.diameter, depth / 2 - x) for x in outer)
    if paired == len(outer):
        return
    for first in range(len(outer)):
        for kept in dict.fromkeys([(*centre, *outer[first:]), (*outer[first:],)]):
            if len(kept) < len(centre) + len(outer):
                fewer = {"flange_studs": studs.model_copy(update={"x": kept})}
                yield ("the inner rows of joint.flange_studs",), joint.model_copy(update=fewer)
