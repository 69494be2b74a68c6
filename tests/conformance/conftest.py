import os

import pytest


@pytest.fixture(scope="session")
def real_servers(request):
    if not request.config.getoption("--all"):
        pytest.skip("Virtuoso and the Java servers run with `scripts/test --all`")
    # These servers live too briefly for Java's optimising compiler to repay its processor time.
    options = f"{os.environ.get('JAVA_TOOL_OPTIONS', '')} -XX:TieredStopAtLevel=1"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JAVA_TOOL_OPTIONS", options.strip())
        yield
