# shellcheck shell=bash
# What the scripts in this folder share. Source it first: it enters the project's root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD

# skip REASON: passes over a check whose input is absent. Where CI is set, that is a failure.
skip() {
    echo "skipped: $*" >&2
    [[ -z ${CI:-} ]]
}

# apt_install PACKAGE..: installs Debian packages. Checks run side by side, so they take turns at apt.
apt_install() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    mkdir -p "$root/target"
    (
        flock 9
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@" >/dev/null
    ) 9>"$root/target/apt.lock"
}

# use_oldest_rust: puts first on PATH the toolchain that `rust-version` names, with its sources.
# It comes from conda-forge, unless OLDEST_RUST names the folder of one.
use_oldest_rust() {
    local version folder
    version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$root/Cargo.toml")
    folder=${OLDEST_RUST:-$root/target/rust-$version}
    if [[ ! -x $folder/bin/cargo ]]; then
        if ! command -v micromamba >/dev/null; then
            skip "Rust $version needs micromamba, or OLDEST_RUST"
            exit
        fi
        micromamba create -q -y -p "$folder" -c conda-forge "rust=$version" "rust-src=$version"
    fi
    export PATH="$folder/bin:$PATH" CARGO_TARGET_DIR="$root/target/oldest-rust"
    [[ $(rustc --version) == "rustc $version."* ]]
}
