"""The order in which threads take a law's points."""

import pytest

from jointfe.materials.dealing import dealt


@pytest.mark.parametrize("count", [1, 255, 256, 513, 6 * 256, 10_007])
def test_each_point_is_dealt_once(count):
    assert sorted(dealt(index, count) for index in range(count)) == list(range(count))


def test_the_first_points_are_shared_between_two_threads():
    count = 100 * 256
    first_thread = [dealt(index, count) for index in range(count // 2)]
    assert sum(point < count // 4 for point in first_thread) / (count // 4) == pytest.approx(
        0.5, abs=0.2
    )
