"""deploy/readon, run with only its places changed."""

import os
import pwd
import subprocess
import sys
from pathlib import Path

import pytest

WRAPPER = Path(__file__).resolve().parents[2] / "deploy/readon"
# The parser of EnvironmentFile=, as a program. Unlike a unit, it then expands each $.
SYSTEMD = Path("/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator")
URL = "postgresql://readon@db/readon?sslmode=require&connect_timeout=9"
LINES = [
    (f"READON_DB={URL}", URL),
    ("READON_DB=/srv/read on/a;b (1)#2.db", "/srv/read on/a;b (1)#2.db"),
    ("READON_DB=pa$word`id`", "pa$word`id`"),
    ('READON_DB=it\'s "so"', 'it\'s "so"'),
    ("  READON_DB = ~/é.db \t\r\n", "~/é.db"),
    ("READON_DB='a\\b \"c\"\nd' ", 'a\\b "c"\nd'),
    ('READON_DB="a\\"b\\\\c\\d\\\ne"', 'a"b\\c\\de'),
    ("READON_DB=a\\\nb\\\\c\\ ", "ab\\c "),
    ("READON_DB=old\nREADON_DB=new\n# READON_DB=it's\n ; READON_DB=x\nREADON_DB\n", "new"),
    ("READON_DB=kept\nexport READON_DB=ignored", "kept"),
]


def wrapped(folder, *arguments, settings=None, user=None):
    """Runs `env` in place of readon."""
    places = {
        'USER = "readon"': f"USER = {user or pwd.getpwuid(os.getuid()).pw_name!r}",
        "/etc/readon/readon.env": str(settings or folder / "readon.env"),
        "/opt/readon/current/bin/readon": "/usr/bin/env",
    }
    text = WRAPPER.read_text()
    for place, replacement in places.items():
        assert place in text
        text = text.replace(place, replacement)
    (folder / "readon").write_text(text)
    command = [sys.executable, "-I", folder / "readon", *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd="/")


@pytest.mark.parametrize(("lines", "value"), LINES)
def test_a_command_gets_the_settings_that_the_service_gets(tmp_path, lines, value):
    (tmp_path / "readon.env").write_text(lines)
    assert wrapped(tmp_path, "printenv", "READON_DB").stdout == f"{value}\n"


@pytest.mark.skipif(not SYSTEMD.exists(), reason="systemd is not installed")
@pytest.mark.parametrize(("lines", "value"), [case for case in LINES if "$" not in case[0]])
def test_systemd_reads_those_lines_alike(tmp_path, lines, value):
    (tmp_path / "environment.d").mkdir()
    (tmp_path / "environment.d/readon.conf").write_text(lines)
    env = {"XDG_CONFIG_HOME": str(tmp_path)}
    printed = subprocess.run([SYSTEMD], env=env, capture_output=True, text=True).stdout
    [line] = [line for line in printed.splitlines() if line.startswith("READON_DB=")]
    assert line.removeprefix("READON_DB=") in (value, as_systemd_prints(value))


def as_systemd_prints(value):
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def test_arguments_and_the_exit_status_pass_through(tmp_path):
    (tmp_path / "readon.env").touch()
    done = wrapped(tmp_path, "sh", "-c", 'echo "$0"; exit 3', "a b&c")
    assert (done.returncode, done.stdout) == (3, "a b&c\n")


def test_without_its_settings_nothing_runs(tmp_path):
    done = wrapped(tmp_path, "echo", "ran")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr == f"readon: [Errno 2] No such file or directory: '{tmp_path}/readon.env'\n"


@pytest.mark.skipif(os.getuid() != 0, reason="only root can become another user")
def test_root_becomes_the_user_of_the_service(tmp_path):
    user = pwd.getpwnam("nobody")
    script = "id -u; id -G; echo $HOME"
    done = wrapped(tmp_path, "sh", "-c", script, settings=os.devnull, user="nobody")
    assert done.stdout.split() == [str(user.pw_uid), str(user.pw_gid), user.pw_dir]
