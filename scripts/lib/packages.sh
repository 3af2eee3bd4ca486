# shellcheck shell=bash
# Installing the system packages that a script needs.

missing_packages=()

# want PACKAGE TEST...: notes the Debian package as missing unless the test succeeds.
want() {
  "${@:2}" >/dev/null 2>&1 || missing_packages+=("$1")
}

as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")

# Fails if packages cannot be installed here.
update_package_lists() {
  command -v apt-get >/dev/null && command -v "${as_root[0]}" >/dev/null || return 1
  # One unreachable source fails the update, and the others may still have the packages.
  "${as_root[@]}" apt-get update -qq || true
}

# Installs what `want` found missing. Where it cannot, it names the packages and fails.
install_missing_packages() {
  [ ${#missing_packages[@]} -gt 0 ] || return 0
  local packages=("${missing_packages[@]}")
  missing_packages=()
  if update_package_lists; then
    echo "installing ${packages[*]}"
    "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null && return 0
  fi
  echo "error: install these Debian packages, or what your system calls them: ${packages[*]}" >&2
  return 1
}

# unpack_package FOLDER PACKAGE...: puts the files of the first package that Debian has into the folder.
unpack_package() {
  local package
  mkdir -p "$1"
  if update_package_lists; then
    for package in "${@:2}"; do
      (cd "$1" && apt-get download -qq "$package" 2>/dev/null && dpkg-deb --extract ./*.deb . && rm ./*.deb) && return 0
    done
  fi
  echo "error: install the Debian package $2, or what your system calls it" >&2
  return 1
}
