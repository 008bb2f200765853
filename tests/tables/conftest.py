import pytest


@pytest.fixture
def write(tmp_path):
    """Write lines, or rows of cells, to a file."""

    def to_file(*lines, name="t.csv"):
        texts = (line if isinstance(line, str) else ",".join(map(str, line)) for line in lines)
        (tmp_path / name).write_text("\n".join(texts), "utf-8")
        return tmp_path / name

    return to_file
