import pytest


@pytest.fixture(scope="session")
def real_servers(request):
    if not request.config.getoption("--all"):
        pytest.skip("Virtuoso and the Java servers run with `scripts/test --all`")
