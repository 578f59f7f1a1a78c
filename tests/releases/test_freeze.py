import pytest

from tests.releases.freeze import check_version


@pytest.mark.parametrize(
    ("stated", "refused", "taken"), [(None, "0.1.0", "0.2.0"), ("0.10.0", "0.9.1", "0.10.1")]
)
def test_a_release_needs_a_higher_version(stated, refused, taken, tmp_path):
    (release := tmp_path / "abc1234").mkdir()
    (release / "interface.json").touch()
    if stated:
        (release / "version.txt").write_text(stated)
    with pytest.raises(SystemExit, match="Raise the version"):
        check_version(refused, tmp_path)
    check_version(taken, tmp_path)
