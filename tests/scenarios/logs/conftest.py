import pytest

from scenarios import fit_log


@pytest.fixture
def fit(tmp_path):
    def fit(text, encoded="utf-8", **options):
        (tmp_path / "log.csv").write_text(text.replace("|", "\n"), encoding=encoded)
        return fit_log(tmp_path / "log.csv", **options)

    return fit
