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
