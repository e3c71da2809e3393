# Sourced by the other scripts: the packages that they need, and how to get them.
# shellcheck shell=bash disable=SC2034

build_packages=(
  cmake g++ ninja-build python3
  libcli11-dev libexpat1-dev libfmt-dev libgmp-dev libhwy-dev liblzma-dev libutf8proc-dev
  libprotobuf-dev nlohmann-json3-dev protobuf-compiler zlib1g-dev libgtest-dev
)
# Gecode's solver is in the package flatzinc.
test_packages=(
  ccache chromium coinor-libclp-dev flatzinc git libopenmpi-dev minizinc openmpi-bin python3-dev
  python3-venv
)
check_packages=(clang clang-format clang-tidy libclang-rt-dev)

tools=build-venv

install_python_tools() {
  cmp -s scripts/tool-requirements.txt $tools/requirements.txt && return
  python3 -m venv --clear $tools
  $tools/bin/pip install --quiet --disable-pip-version-check -r scripts/tool-requirements.txt
  cp scripts/tool-requirements.txt $tools/requirements.txt
}

install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is no Debian system. Make sure that it has the likes of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -cx installed) != 0 ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the missing Debian packages: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --no-install-recommends "${missing[@]}"
}
