from collections.abc import Mapping

import pytest

from turret_guidance import load_scenario, simulate


def test_a_trace_is_a_mapping_of_its_columns():
    trace = simulate(load_scenario("paper", {"rate": 10})).trace
    assert isinstance(trace, Mapping)
    assert list(trace) == list(dict(trace)) == list(trace.columns)
    assert len(trace.keys()) == len(trace.items()) == len(trace.values()) == len(trace.columns)
    assert len(trace) == len(trace["t"]) == 80
    assert ("range" in trace, "rnage" in trace, trace.get("rnage")) == (True, False, None)
    with pytest.raises(KeyError, match=r"no column 'rnage'.*range"):
        trace["rnage"]


def test_further_columns_follow_the_released_ones_where_they_apply():
    values = {"rate": 10, "deadline": 1, "tilt.joint": "tilt", "plant.wind.speed": 5}
    plain, windy = (simulate(load_scenario("paper", each)).trace for each in ({"rate": 10}, values))
    assert plain.columns[-5:] == ("active", "speed_command", "yaw_rate_command", "in_view", "crab")
    assert plain["in_view"].tolist() == [0] * 79 + [1]
    assert windy.columns[: len(plain.columns)] == plain.columns
    assert {"tilt", "elevation_error"} < set(windy.columns)
    assert next(windy.rows()).items() >= {"in_view": False, "wind_x": 5, "wind_y": 0}.items()
