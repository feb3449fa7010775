"""Which tests `make quick` leaves out, and CI's rule that none skips."""

import pytest

# A test that uses one of these needs a server, a browser or the real data.
SLOW_FIXTURES = {"prefect_api", "povo_environment", "ibge", "browser", "shared_data"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests")
    parser.addoption("--no-skips", action="store_true", help="fail a test that skips")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: makes whole runs, at seconds each; not in --quick")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        slow = [
            i for i in items if SLOW_FIXTURES & {*i.fixturenames} or i.get_closest_marker("slow")
        ]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if item not in slow]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _failed_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _failed_if_skipped((yield), collector.config)


def _failed_if_skipped(report, config):
    if report.skipped and config.getoption("--no-skips") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"{report.longrepr[-1]}, and no test may skip"
    return report
