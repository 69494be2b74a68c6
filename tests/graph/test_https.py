"""HTTPS, through a proxy on loopback whose certificate the test makes."""

import shutil
import ssl
import subprocess

import pytest

import sparqlkg
from sparqlkg.errors import InputError
from sparqlkg.graph.remote import connection
from tests.graph.proxy import DROP, Answer

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is absent")


@pytest.fixture
def certified(tmp_path, monkeypatch):
    """Makes a server's side of TLS for a name, and has the client trust it or not."""

    def context(name="IP:127.0.0.1", *, trusted=True):
        key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
        command = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=t"
        more = ["-addext", f"subjectAltName={name}", "-keyout", key, "-out", certificate]
        subprocess.run([*command.split(), *more], check=True, capture_output=True)
        if trusted:
            monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(certificate, key)
        return tls

    connection._trust.cache_clear()
    yield context
    connection._trust.cache_clear()


def test_a_trusted_server_gets_the_token(proxy, certified, gives_the_keys, monkeypatch):
    monkeypatch.setenv("SPARQLKG_TOKEN", "t0ken")
    front = proxy(tls=certified())
    assert gives_the_keys(front.url)
    assert {request.headers["Authorization"] for request in front.requests} == {"Bearer t0ken"}


@pytest.mark.parametrize("fault", [DROP, Answer(200, b'{"head"', promised=999)])
def test_a_broken_connection_is_tried_again(proxy, certified, gives_the_keys, fault):
    front = proxy(lambda request: fault if len(front.requests) == 4 else None, tls=certified())
    assert gives_the_keys(front.url, workers=1)
    assert front.requests[3].query == front.requests[4].query


@pytest.mark.parametrize(
    ("name", "trusted", "cause"),
    [("IP:127.0.0.1", False, "self.signed"), ("DNS:other.invalid", True, "IP address mismatch")],
)
def test_an_untrusted_server_gets_no_request(proxy, certified, name, trusted, cause):
    front = proxy(tls=certified(name, trusted=trusted))
    with pytest.raises(InputError, match=rf"certificate is not trusted \({cause}.*SSL_CERT_FILE"):
        sparqlkg.describe(front.url)
    assert front.requests == []


def test_https_for_a_plain_server_gets_a_hint(proxy):
    with pytest.raises(InputError, match="does not speak HTTPS"):
        sparqlkg.describe(proxy().url.replace("http:", "https:"))
