from pathlib import Path

from test.sim.flying import BASE, room
from turret_guidance import load_scenario
from turret_guidance.sweeps.cases import Case
from turret_guidance.sweeps.results import ResultsFile
from turret_guidance.sweeps.tally import tally
from turret_guidance.sweeps.workers import run_case


def test_a_sweep_with_hits_resumes_until_its_map_is_edited(tmp_path):
    walls = Path(room(tmp_path, (1, -1, 1.2, 1)))
    scenario = load_scenario("paper", BASE | {"plant.map": str(walls), "deadline": 1})
    cases = [Case("ahead", {}), Case("aside", {"pursuer.y": 3.0})]
    results = {index: run_case(scenario, case) for index, case in enumerate(cases)}
    assert (tally(list(results.values())).hit, results[0]["hit_objects"]) == (1, "a wall")

    ResultsFile(tmp_path / "runs.csv", scenario, cases).rewrite(results)
    assert ResultsFile(tmp_path / "runs.csv", scenario, cases).resume(print) == results
    walls.write_text(walls.read_text().replace("resolution: 0.1", "resolution: 0.2"))
    assert ResultsFile(tmp_path / "runs.csv", scenario, cases).resume(print) == {}
