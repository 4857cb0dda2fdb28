import pytest


@pytest.fixture
def save(tmp_path):
    """Saves text or bytes under a name that says nothing about the format."""

    def save(content, encoding="utf-8"):
        path = tmp_path / "upload.bin"
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return save
