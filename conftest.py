"""What nbval compares in the notebooks. A hook in tests/ would not reach them."""


def pytest_collectstart(collector):
    # HTML holds pictures, whose bytes vary with the platform, and progress bars.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
