"""Events that are named on real records of patients who are mostly well, by half of the split."""

import os
from pathlib import Path

import pandas as pd

from workflow_lib.compat.retired.files import find_records
from workflow_lib.outputs.report.track_events import event_episodes
from workflow_lib.tracking.record import track

DATA = Path(os.environ.get("PULSEFUSE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


def main() -> None:
    rows = []
    for collection in ("beats-easy", "mimic-excerpts"):
        for found in find_records(DATA / collection):
            vitals = track(found.path, settings={"methods": ["ROBUST"]}).vitals
            episodes = event_episodes(vitals)
            for each in episodes:
                print(f"{collection}/{found.name}: {each.name}, {each.start_s} to {each.stop_s} s")
            rows.append((collection, len(vitals) / 3600, len(episodes)))
    table = pd.DataFrame(rows, columns=["records", "hours", "events"]).groupby("records").sum()
    print(table.assign(per_hour=table["events"] / table["hours"]).round(2))


if __name__ == "__main__":
    main()
