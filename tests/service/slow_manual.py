"""The manual's commands that take minutes. Each request is solved once, for the first page that prints it."""

import re

from tests.harness import manual


def test_the_slow_commands_write_their_files(service, tmp_path):
    solved = set()
    for page in sorted(manual.PAGES, key=lambda page: page != "design"):
        lines = manual.commands(page, ["slow"])
        requests = set(re.findall(r"dishforge run (?:examples/)?([\w-]+)", "\n".join(lines)))
        if requests - solved:
            solved |= requests
            manual.save_files(page, tmp_path)
            manual.run(lines, tmp_path, service.url)
            for file in re.findall(r"--(?:report|geometry|horn|pattern|workshop) (\S+)", "\n".join(lines)):
                assert list(tmp_path.glob(file.replace(".", "*."))), file
    assert solved
