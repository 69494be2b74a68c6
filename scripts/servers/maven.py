"""The jars of a Java program, fetched with Maven into the user's cache folder."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sparqlkg"
_COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"
_POM = """\
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>sparqlkg</groupId>
  <artifactId>jars</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>{}</dependencies>
</project>
"""
_DEPENDENCY = (
    "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"
)


class Jars:
    def __init__(self, name: str, *artifacts: str) -> None:
        """Each artifact is GROUP:NAME:VERSION. `name` is the folder, so it holds the version."""
        self._folder, self._artifacts = CACHE / name, artifacts
        self.class_path = str(self._folder / "*")

    def install(self) -> None:
        name = self._folder.name
        if not shutil.which("java") or not (self._folder.is_dir() or shutil.which("mvn")):
            raise RuntimeError(f"{name} needs a JDK 17 or later, and Maven. Install them first.")
        if self._folder.is_dir():
            return
        print(f"Installing {name} in {CACHE}", file=sys.stderr)
        CACHE.mkdir(parents=True, exist_ok=True)
        dependencies = "".join(_DEPENDENCY.format(*each.split(":")) for each in self._artifacts)
        with tempfile.TemporaryDirectory(dir=CACHE) as draft:
            Path(draft, "pom.xml").write_text(_POM.format(dependencies))
            command = ["mvn", "-q", "-B", _COPY_JARS, "-DoutputDirectory=jars"]
            subprocess.run(command, cwd=draft, stdout=sys.stderr.fileno(), check=True)
            Path(draft, "jars").rename(self._folder)
