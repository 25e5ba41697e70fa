"""DISHFORGE_REDIS_URL. Real services run on its forms in test_failover.py and test_permissions.py."""

import shutil
import subprocess

import pytest
from pydantic import ValidationError

from tests.harness.jobs import dish
from tests.harness.processes import free_port
from worker.address import parse_address
from worker.settings import WorkerSettings


@pytest.mark.parametrize(
    "url",
    [
        "sentinel://me:a%2Cb@one,[::1]:5000/2?master_name=jobs&sentinel_password=word",
        "sentinel://me:a,b@one/2;sentinel://me:a,b@[::1]:5000/2?master_name=jobs&sentinel_password=word",
    ],
)
def test_sentinels_are_listed_with_commas_or_as_celery_lists_them(url):
    address = parse_address(url)
    assert address.options == {"username": "me", "password": "a,b", "db": 2}
    assert address.sentinels.hosts == [("one", 26379), ("::1", 5000)]
    assert (address.sentinels.master_name, address.sentinels.options["password"]) == ("jobs", "word")


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        ("http://:secret@host", "must begin with"),
        ("redis://:secret@host/jobs", "database's number"),
        ("redis://:secret/x@host", "%2F"),
        ("redis://:secret@host?db=three", "'db'"),
        ("redis://host?pasword=secret", "pasword"),
        ("unix://?password=secret", "path"),
        ("sentinel://:secret@a,b", "master_name"),
    ],
)
def test_a_faulty_address_is_refused_at_once_without_its_password(url, advice):
    with pytest.raises(ValidationError, match=advice) as caught:
        WorkerSettings(redis_url=url)
    assert "secret" not in str(caught.value)


@pytest.mark.skipif(not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs both")
@pytest.mark.slow
def test_the_api_and_the_worker_both_trust_the_certificate_that_the_address_names(deployment, tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    subject = ["-subj", "/CN=store", "-addext", "subjectAltName=IP:127.0.0.1"]
    files = ["-keyout", key, "-out", certificate]
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", *subject, *files], check=True)
    deployment.server(
        *(
            "--tls-port",
            port,
            "--tls-auth-clients",
            "no",
            "--tls-cert-file",
            certificate,
            "--tls-key-file",
            key,
        )
    )
    url = f"rediss://127.0.0.1:{port}/1?ssl_ca_certs={certificate}"
    deployment.worker(redis_url=url, concurrency=1)
    assert deployment.api(redis_url=url).ready().solve(dish())["attempts"] == 1
