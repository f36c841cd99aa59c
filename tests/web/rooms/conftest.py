import pytest


@pytest.fixture
def client(worker):
    with worker() as client:
        yield client
