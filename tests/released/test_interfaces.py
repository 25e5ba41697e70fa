"""Programs written for a release keep working: against its library, its commands and its settings."""

import pytest

from tests.released import interfaces
from tests.released.breaches import breaches
from tests.released.fixtures import RELEASES, load


def test_there_is_a_release_to_compare_with():
    assert "0.1.0" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_the_library_has_every_name_and_takes_every_argument(release):
    then = load(release, "library")
    names = {module: list(each["properties"]) for module, each in then["properties"].items()}
    assert breaches(then, interfaces.library(names)) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_command_takes_every_option(release):
    assert breaches(load(release, "commands"), interfaces.commands()) == []


@pytest.mark.parametrize("release", RELEASES)
def test_every_setting_has_its_range_and_its_default(release):
    assert breaches(load(release, "settings"), interfaces.settings()) == []
