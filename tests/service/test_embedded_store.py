"""The embedded store's files: backup, repair, and what `serve` says when the disk fails it."""

import shutil
import subprocess
import threading
from pathlib import Path

import pytest

from service.errors import CommandError
from service.stack import append_only
from tests.harness.deployment import Deployment
from tests.harness.jobs import dish, problem_in
from tests.harness.processes import DISHFORGE, eventually, free_port

BOTH = "redis.call('INCR', 'one') redis.call('INCR', 'other') redis.call('SET', 'bulk', ARGV[1])"
# What a scan for commands could be misled by.
BULK = b"\0\r\n*1\r\n$5\r\nMULTI\r\n" * 50


def counts(deployment):
    return [int(deployment.redis.get(name)) for name in ("one", "other")]


@pytest.fixture
def log(deployment):
    """The log of a stopped store, in which three changes have each raised two counters."""
    store = deployment.store()
    for _ in range(3):
        deployment.redis.eval(BOTH, 0, BULK)
    store.kill()
    [path] = (deployment.folder / "appendonlydir").glob("*.incr.aof")
    return path


def test_serve_names_a_log_that_ends_in_zeros_and_repair_mends_it_and_keeps_it(deployment, log, dishforge):
    log.write_bytes(damaged := log.read_bytes() + bytes(4096))
    done = dishforge("serve", "--port", 0, "--data-dir", deployment.folder)
    assert done.returncode == 1
    assert "ends in 4,096 bytes of zeros" in done.stderr
    assert f"dishforge repair --data-dir {deployment.folder}" in done.stderr

    done = dishforge("repair", "--data-dir", deployment.folder)
    [kept] = deployment.folder.glob("*.damaged-*")
    assert str(kept) in done.stdout
    assert kept.read_bytes() == damaged
    deployment.store()
    assert counts(deployment) == [3, 3]


@pytest.mark.parametrize("torn", [1, 14, 500, len(BULK) + 60])
def test_a_repair_drops_the_whole_of_a_change_that_was_half_written(deployment, log, torn):
    log.write_bytes(log.read_bytes()[:-torn] + bytes(4096))
    damage = append_only.damage_in(deployment.folder)
    assert not damage.hides_changes
    append_only.repair(damage)
    assert append_only.damage_in(deployment.folder) is None
    deployment.store()
    assert counts(deployment) == [2, 2]


def test_damage_that_hides_later_changes_is_cut_off_only_by_force(deployment, log, dishforge, tmp_path):
    sound = log.read_bytes()
    second = sound.index(b"EXEC\r\n") + 6
    log.write_bytes(damaged := sound[:second] + bytes(30) + sound[second + 30 :])
    with pytest.raises(CommandError, match="No backup was made"):
        append_only.back_up(deployment.folder, tmp_path)
    assert not list(tmp_path.iterdir())
    assert "--force" in dishforge("repair", "--data-dir", deployment.folder).stderr
    assert log.read_bytes() == damaged
    assert dishforge("repair", "--force", "--data-dir", deployment.folder).returncode == 0
    deployment.store()
    assert counts(deployment) == [1, 1]


@pytest.mark.parametrize("binary", [None, *filter(None, [shutil.which("redis-server")])])
def test_backups_taken_amid_writes_and_rewrites_hold_all_that_came_before(deployment, binary):
    deployment.store(binary)
    deployment.redis.eval(BOTH, 0, BULK)
    deployment.redis.config_set("auto-aof-rewrite-min-size", 20_000)
    stop = threading.Event()

    def write():
        while not stop.is_set():
            deployment.redis.eval(BOTH, 0, BULK)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for rewrites in range(1, 6):
            eventually(lambda least=rewrites: deployment.redis.info()["aof_rewrites"] >= least)
            with Deployment() as restored:
                before = counts(deployment)[0]
                append_only.back_up(deployment.folder, restored.folder)
                restored.store(binary)
                one, other = counts(restored)
                assert one == other >= before
    finally:
        stop.set()
        writer.join()


@pytest.mark.slow
def test_a_full_disk_is_named_once_and_the_service_goes_on_when_there_is_room(deployment):
    disk, port = deployment.folder / "disk", free_port()
    disk.mkdir()
    small_disk = [
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-c",
        'mount -t tmpfs -o size=8m none "$0" && exec "$@"',
        disk,
    ]
    if not shutil.which("unshare") or subprocess.run([*small_disk, "true"]).returncode:
        pytest.skip("this user cannot mount a small disk")
    process = deployment.start([*small_disk, *DISHFORGE, "serve", "--workers", 1], port=port, data_dir=disk)
    process.until_it_says("Dishforge is ready")
    service, seen = deployment.client(f"http://127.0.0.1:{port}"), Path(f"/proc/{process.pid}/root{disk}")
    job = service.solve(dish())

    with pytest.raises(OSError, match="No space"):
        (seen / "filler").write_bytes(bytes(8 << 20))
    eventually(lambda: service.post("/v1/jobs", json=dish()).status_code == 503)
    process.until_it_says(f"The store cannot write to {disk}: No space left on device")
    problem_in(service.get("/readyz"), 503)
    (seen / "filler").unlink()
    assert service.ready().job(job) == job
    assert process.output().count("the store stopped") == 1
