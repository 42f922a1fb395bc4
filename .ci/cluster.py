"""Applies each kustomization to a real Kubernetes API server, and runs the servers as their admitted pods say.

There are no nodes, so pods stay pending. Each IMAGE=COMMAND names what stands in for an image's entry point.
"""

import contextlib
import glob
import json
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / "artifacts/tools/bin"
BUNDLE = ROOT / "tests/ForecastService.Cli.Tests/Releases/0.2.0/own.forecast"
KEY = "a-key-for-trying-the-cluster"
T = TypeVar("T")


def require(condition: object, message: str) -> None:
    if not condition:
        raise RuntimeError(message)


def until(what: str, find: Callable[[], T], seconds: float = 180) -> T:
    deadline = time.monotonic() + seconds
    while not (found := find()):
        require(time.monotonic() < deadline, f"Waited {seconds} s in vain until {what}.")
        time.sleep(0.5)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def call(port: int, path: str, body: bytes | None = None, kind: str = "application/json", key: str | None = KEY) -> tuple[int, bytes]:
    """The status and the reply. The status is 0 where nothing listens."""
    headers = {"Content-Type": kind} | ({"Authorization": f"Bearer {key}"} if key else {})
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                urllib.request.Request(f"http://127.0.0.1:{port}{path}", body, headers), timeout=60) as reply:
            return reply.status, reply.read()
    except urllib.error.HTTPError as refusal:
        return refusal.code, refusal.read()
    except OSError:
        return 0, b""


class Machine(contextlib.ExitStack):
    """A folder, and the programs that run until the check ends."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.folder.chmod(0o755)

    def start(self, *command: object, **options: Any) -> "subprocess.Popen[bytes]":
        log = self.enter_context(tempfile.NamedTemporaryFile(dir=self.folder, suffix=".log"))
        process = subprocess.Popen([str(word) for word in command], stdout=log, stderr=log, cwd=self.folder, **options)

        def end(failure: object, *_: object) -> None:
            process.terminate()
            process.wait()
            if failure:
                print(f"--- {command[0]}", *Path(log.name).read_text().splitlines()[-10:], sep="\n", file=sys.stderr)

        self.push(end)
        return process

    def start_postgres(self) -> str:
        binaries, port, data = max(glob.glob("/usr/lib/postgresql/*/bin")), free_port(), self.folder / "postgres"
        data.mkdir()
        # PostgreSQL refuses to run as root.
        user = "nobody" if os.geteuid() == 0 else None
        if user:
            shutil.chown(data, user)
        require(self.start(f"{binaries}/initdb", data, "-U", "forecast", "-A", "trust", "-E", "UTF8", "--no-sync", user=user).wait() == 0, "initdb failed.")
        self.start(f"{binaries}/postgres", "-D", data, "-h", "127.0.0.1", "-p", port, "-k", "", "-F", user=user)
        until("PostgreSQL answers", lambda: subprocess.call([f"{binaries}/pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]) == 0)
        return f"postgres://forecast@127.0.0.1:{port}/postgres"


class Cluster:
    def __init__(self, machine: Machine) -> None:
        folder, port, store, peer = machine.folder, free_port(), f"http://127.0.0.1:{free_port()}", f"http://127.0.0.1:{free_port()}"
        config, signing, token = folder / "kubeconfig", folder / "accounts.key", os.urandom(16).hex()
        self.command = ["kubectl", f"--kubeconfig={config}", f"--cache-dir={folder}/cache"]
        (folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
        subprocess.run(["openssl", "genrsa", "-out", signing], check=True, capture_output=True)
        config.write_text(json.dumps({
            "apiVersion": "v1", "kind": "Config", "current-context": "here",
            "clusters": [{"name": "here", "cluster": {"server": f"https://127.0.0.1:{port}", "certificate-authority": f"{folder}/apiserver.crt"}}],
            "users": [{"name": "admin", "user": {"token": token}}],
            "contexts": [{"name": "here", "context": {"cluster": "here", "user": "admin"}}],
        }))
        machine.start(TOOLS / "etcd", f"--listen-client-urls={store}", f"--advertise-client-urls={store}", f"--listen-peer-urls={peer}", "--unsafe-no-fsync")
        machine.start(
            TOOLS / "kube-apiserver", f"--etcd-servers={store}", "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1", f"--secure-port={port}",
            f"--cert-dir={folder}", "--endpoint-reconciler-type=none", "--token-auth-file=tokens.csv", "--service-account-issuer=https://127.0.0.1",
            f"--service-account-key-file={signing}", f"--service-account-signing-key-file={signing}")
        until("the API server is ready", lambda: self.attempt("get", "--raw=/readyz").returncode == 0)
        machine.start(
            TOOLS / "kube-controller-manager", f"--kubeconfig={config}", "--leader-elect=false", "--secure-port=0",
            "--controllers=serviceaccount,deployment,replicaset,job,horizontalpodautoscaling", "--horizontal-pod-autoscaler-sync-period=1s")

    def attempt(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([*self.command, *arguments], capture_output=True, text=True, stdin=subprocess.DEVNULL)

    def kubectl(self, *arguments: str) -> str:
        done = self.attempt(*arguments)
        require(done.returncode == 0, f"kubectl {' '.join(arguments)}: {done.stderr}")
        return done.stdout

    def admit(self, kustomization: Path) -> Any:
        """One of the pods that it leads to. Each has two: the autoscaler's least, or the job's parallelism."""
        name = kustomization.name
        self.kubectl("create", "namespace", name)
        self.kubectl("label", "namespace", name, *(f"pod-security.kubernetes.io/{mode}=restricted" for mode in ("enforce", "warn")))
        until(f"'{name}' has its account", lambda: self.attempt("-n", name, "get", "serviceaccount", "default").returncode == 0)
        require("violates PodSecurity" in self.attempt("-n", name, "run", "lax", "--image=lax").stderr, "The pod standard is not enforced.")

        self.kubectl("-n", name, "apply", "-k", str(kustomization), "--validate=strict", "--warnings-as-errors")
        selector = ""
        if self.kubectl("-n", name, "get", "cronjobs", "-o", "name"):
            self.kubectl("-n", name, "create", "job", "--from=cronjob/forecast-training", "once")
        else:
            labels = json.loads(self.kubectl("-n", name, "get", "service", "forecast", "-o", "json"))["spec"]["selector"]
            selector = ",".join(f"{label}={value}" for label, value in labels.items())

        def pods() -> list[Any]:
            return list(json.loads(self.kubectl("-n", name, "get", "pods", "-l", selector, "-o", "json"))["items"])

        until(f"'{name}' has two pods", lambda: len(pods()) == 2)
        return pods()[0]


def serve(machine: Machine, pod: Any, entry_point: list[str], secrets: dict[str, dict[str, str]]) -> None:
    """Does what a node would, except that each named port is a free one on the loopback."""
    spec, name = pod["spec"], pod["metadata"]["namespace"]
    server, = spec["containers"]
    ports = {port["name"]: free_port() for port in server["ports"]}

    def start(container: Any) -> "subprocess.Popen[bytes]":
        environment = {variable: value for variable, value in os.environ.items() if variable in ("PATH", "DOTNET_ROOT")}
        environment |= {"ASPNETCORE_URLS": f"http://127.0.0.1:{ports['http']}", "GrpcUrls": f"http://127.0.0.1:{ports['grpc']}"}
        for source in container["envFrom"]:
            environment |= secrets[source["secretRef"]["name"]]
        environment |= {variable["name"]: variable["value"] for variable in container.get("env", [])}
        return machine.start(*container.get("command", entry_point), *container.get("args", []), env=environment)

    def probe(kind: str) -> int:
        get = server[f"{kind}Probe"]["httpGet"]
        return call(ports[get["port"]], get["path"], key=None)[0]

    for container in spec["initContainers"]:
        require(start(container).wait() == 0, f"In '{name}', '{container['name']}' failed.")
    process, startup = start(server), server["startupProbe"]
    until(f"'{name}' has started", lambda: probe("startup") == 200, startup["periodSeconds"] * startup["failureThreshold"])
    until(f"'{name}' is ready", lambda: probe("readiness") == 200)

    model = f"/v1/models/{name}"
    require(call(ports["http"], f"{model}/versions", BUNDLE.read_bytes(), "application/octet-stream")[0] == 201, f"'{name}' took no model.")
    example = json.dumps(json.loads(call(ports["http"], model)[1])["example"]).encode()
    require(call(ports["http"], f"{model}/forecast", example)[0] == 200, f"'{name}' gave no forecast.")

    process.terminate()
    until(f"'{name}' says that it is stopping", lambda: probe("readiness") == 503, 5)
    require(probe("liveness") == 200 and call(ports["http"], f"{model}/forecast", example)[0] == 200, f"'{name}' did not drain.")
    require(process.wait(spec["terminationGracePeriodSeconds"]) == 0, f"'{name}' did not stop cleanly.")
    print(f"'{name}' migrates, passes its probes, forecasts and drains.", flush=True)


def main() -> None:
    commands = {image: shlex.split(command) for image, command in (argument.split("=", 1) for argument in sys.argv[1:])}
    with Machine() as machine:
        cluster = Cluster(machine)
        pods = [cluster.admit(file.parent) for file in sorted(ROOT.glob("deploy/*/kustomization.yaml"))]
        print("Admitted under the restricted standard:", *(pod["metadata"]["namespace"] for pod in pods), flush=True)

        secrets = {"forecast": {"Auth__AdminKey": KEY, "ConnectionStrings__Forecast": machine.start_postgres()}}
        by_image = {pod["spec"]["containers"][0]["image"].split(":")[0]: pod for pod in pods}
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda image: serve(machine, by_image[image], commands[image], secrets), commands))


if __name__ == "__main__":
    main()
