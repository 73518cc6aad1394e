"""What PostgreSQL needs under root, as which it refuses to run."""

import os
import pwd
import shutil
import stat
import tempfile
from pathlib import Path

from auction_platform.launcher.console import LaunchError


def account_for(cluster: Path) -> tuple[int, int]:
    """The ordinary user who owns the database already, or else `nobody`."""
    if cluster.exists() and (owner := cluster.stat()).st_uid != 0:
        return owner.st_uid, owner.st_gid
    try:
        nobody = pwd.getpwnam("nobody")
    except KeyError:
        raise LaunchError(
            "PostgreSQL does not run as root, and there is no user `nobody` to run it as. "
            "Run this as an ordinary user, or set DATABASE_URL."
        ) from None
    return nobody.pw_uid, nobody.pw_gid


def hand_over(folder: Path, account: tuple[int, int]) -> None:
    if folder.stat().st_uid != account[0]:
        for path in [*folder.rglob("*"), folder]:
            os.chown(path, *account, follow_symlinks=False)


def anyone_can_enter(folder: Path) -> bool:
    folder = folder.resolve()
    return all(path.stat().st_mode & stat.S_IXOTH for path in [folder, *folder.parents])


def place_for_programs() -> Path:
    for folder in map(Path, [tempfile.gettempdir(), "/tmp", "/var/tmp"]):
        if (
            os.access(folder, os.W_OK)
            and anyone_can_enter(folder)
            and not os.statvfs(folder).f_flag & getattr(os, "ST_NOEXEC", 0)
        ):
            return folder
    raise LaunchError(
        "Under root, PostgreSQL needs a temporary folder from which any user may run programs. "
        "Set TMPDIR to one, or run this as an ordinary user."
    )


def copy_installation(installation: Path, target: Path) -> Path:
    """Copy PostgreSQL for anyone to run, laid out as its programs expect to find libraries."""
    package = installation.parent
    copy = target / package.name / installation.name
    (copy / "bin").mkdir(parents=True)
    for program in ("initdb", "postgres"):
        shutil.copy(installation / "bin" / program, copy / "bin")
    for part in ("lib", "share"):
        shutil.copytree(installation / part, copy / part, ignore=shutil.ignore_patterns("*.a"))
    # Where wheels keep their shared libraries, on Linux and on macOS.
    for libraries in (package.with_name(f"{package.name}.libs"), package / ".dylibs"):
        if libraries.exists():
            shutil.copytree(libraries, target / libraries.relative_to(package.parent))
    for path in [target, *target.rglob("*")]:
        path.chmod(0o755)
    return copy
