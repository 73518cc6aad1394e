import json
import os
import sys

from auction_platform.launcher.backing import isolated
from tests.deploy.installation import call


def test_a_short_run_of_the_fault_suite_meets_every_victim_and_finds_no_breach():
    # In a process of its own, because this one's Django has another database.
    script = "import json, bench.faults; print(json.dumps(bench.faults.run(faults=6, seed=108)))"
    figures = json.loads(call([sys.executable, "-c", script], isolated(os.environ)).stdout)
    assert figures["by victim"].keys() == {"web", "worker", "redis", "postgres", "task twice"}
    assert figures["auctions, each with one allocation"] == 2
    assert figures["bids acknowledged, each stored once"] > 0
    assert figures["bids refused as late, none stored"] > 0
    assert figures["planted breaches noticed"] == 7
