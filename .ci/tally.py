"""Sums the xUnit reports in a folder. Fails on a failed test, on no test, and on a skip that missing public data does not explain."""
import os
import sys
from pathlib import Path
from xml.etree import ElementTree

DATA = "FORECAST_DATASETS"


def excused(test: ElementTree.Element) -> bool:
    return test.get("result") == "Skip" and not os.environ.get(DATA) and DATA in test.findtext("reason", "")


tests = [test for report in Path(sys.argv[1]).rglob("*.xml") for test in ElementTree.parse(report).iter("test") if not excused(test)]
failed = [test for test in tests if test.get("result") != "Pass"]
for test in failed:
    print(f"{test.get('result')}: {test.get('name')} {test.findtext('reason', '')}")
print(f"{len(tests) - len(failed)} passed, {len(failed)} failed")
sys.exit(1 if failed or not tests else 0)
