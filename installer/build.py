"""Builds the self-contained application for this system into dist/: `python -m installer.build`."""

import os
import platform
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from clsc_desktop import __version__
from installer import run
from installer.run import ROOT

BUILD, DIST, HERE = ROOT / "build", ROOT / "dist", ROOT / "installer"
APPLICATION = DIST / "clsc-desktop"
_BUNDLED = (
    "PySide6_Essentials", "shiboken6", "pyqtgraph", "pyomo", "highspy", "numpy", "scipy", "pandas",
    "openpyxl", "et_xmlfile", "xlrd", "defusedxml", "charset-normalizer", "python-dateutil",
    "cattrs", "attrs", "colorama", "typing_extensions",
)  # fmt: skip
# What the bundled Python and Qt load, beyond the libraries that `run` looks for.
_DEBIAN_BASICS = (
    "libstdc++6", "zlib1g", "libbz2-1.0", "liblzma5", "libzstd1", "libfreetype6", "libx11-6",
    "libx11-xcb1", "libxcb-render0", "libxcb-shm0", "libxcb-sync1", "libxcb-xfixes0",
    "libwayland-cursor0", "libwayland-egl1", "libuuid1", "libreadline8", "libsqlite3-0",
)  # fmt: skip


def main() -> None:
    if "--installed" not in sys.argv:
        run.install("[installer]")
        sys.exit(subprocess.call([run.PYTHON, "-m", "installer.build", "--installed"], cwd=ROOT))
    collect_licences(BUILD / "licences")
    pyinstaller = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN"]
    subprocess.check_call([*pyinstaller, str(HERE / "clsc.spec")], cwd=ROOT)
    name = f"clsc-desktop-{__version__}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "win32":
        default = Path(os.environ["PROGRAMFILES(X86)"]) / "Inno Setup 6" / "ISCC.exe"
        script = HERE / "windows" / "clsc-desktop.iss"
        subprocess.check_call([shutil.which("iscc") or default, f"/DVersion={__version__}", script])
    elif sys.platform == "darwin":
        source = ["-srcfolder", str(DIST / "CLSC Desktop.app"), "-volname", "CLSC Desktop"]
        subprocess.check_call(["hdiutil", "create", "-ov", *source, DIST / f"{name}.dmg"])
    else:
        shutil.make_archive(str(DIST / name), "gztar", DIST, APPLICATION.name)
        build_deb()
    print(f"Built into {DIST}.")


def collect_licences(folder: Path) -> None:
    """The full texts, which the About box shows after its summary."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in _BUNDLED:
        files = metadata.files(name) or []
        texts = [
            Path(str(file.locate())).read_text(encoding="utf-8", errors="replace")
            for file in files
            if ".dist-info" in str(file)
            and any(w in str(file).upper() for w in ("LICEN", "COPYING"))
        ]
        heading = f"===== {name} {metadata.version(name)} ====="
        (folder / f"text-{name}.txt").write_text("\n\n".join([heading, *texts]), encoding="utf-8")


def build_deb() -> None:
    tree = BUILD / "deb"
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(APPLICATION, tree / "opt/clsc-desktop", symlinks=True)
    for source, target in {
        HERE / "linux/clsc-desktop.desktop": "usr/share/applications/clsc-desktop.desktop",
        HERE / "linux/clsc-desktop.xml": "usr/share/mime/packages/clsc-desktop.xml",
        ROOT / "resources/icon.png": "usr/share/icons/hicolor/256x256/apps/clsc-desktop.png",
    }.items():
        (tree / target).parent.mkdir(parents=True)
        shutil.copy(source, tree / target)
    for folder in ("usr/bin", "DEBIAN"):
        (tree / folder).mkdir()
    for program in ("clsc", "clsc-desktop"):
        (tree / "usr/bin" / program).symlink_to(f"/opt/clsc-desktop/{program}")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    libraries = (run.OFFSCREEN_LIBRARIES | run.WINDOW_LIBRARIES).values()
    glibc = f"libc6 (>= {platform.libc_ver()[1]})"
    fields = {
        "Package": "clsc-desktop",
        "Version": __version__,
        "Architecture": architecture,
        "Maintainer": "CLSC Desktop",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": sum(file.lstat().st_size for file in tree.rglob("*")) // 1024,
        "Depends": ", ".join([glibc, *_DEBIAN_BASICS, *libraries, run.FONT_PACKAGE]),
        "Recommends": "shared-mime-info",
        "Description": "Plans that allied closed-loop supply chains can all accept",
    }
    (tree / "DEBIAN/control").write_text("".join(f"{k}: {v}\n" for k, v in fields.items()))
    package = DIST / f"clsc-desktop_{__version__}_{architecture}.deb"
    subprocess.check_call(
        ["dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build", tree, package]
    )


if __name__ == "__main__":
    main()
