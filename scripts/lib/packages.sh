# shellcheck shell=bash
# Installing the system packages that a script needs.

missing_packages=()

# want PACKAGE TEST...: notes the Debian package as missing unless the test succeeds.
want() {
  "${@:2}" >/dev/null 2>&1 || missing_packages+=("$1")
}

# Installs what `want` found missing. Where it cannot, it names the packages and fails.
install_missing_packages() {
  [ ${#missing_packages[@]} -gt 0 ] || return 0
  local packages=("${missing_packages[@]}") as_root=(env DEBIAN_FRONTEND=noninteractive)
  missing_packages=()
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  if command -v apt-get >/dev/null && command -v "${as_root[0]}" >/dev/null; then
    echo "installing ${packages[*]}"
    # One unreachable source fails the update, and the others may still have the packages.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null && return 0
  fi
  echo "error: install these Debian packages, or what your system calls them: ${packages[*]}" >&2
  return 1
}
