pytest_plugins = [
    "tests.harness.browser",
    "tests.harness.database",
    "tests.harness.sites",
    "tests.harness.skips",
]
