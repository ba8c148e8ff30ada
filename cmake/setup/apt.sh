# shellcheck shell=bash
# Debian packages for quickstart and .ci/run. Source this file.

cache=${MINIOC_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/minioc}

say() { printf 'quickstart: %s\n' "$*" >&2; }
die() {
  say "$@"
  exit 3
}

is_debian_12() { grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; }

# Runs a command in silence, and shows the end of its output only if it fails.
logged() {
  local log=$1
  shift
  mkdir -p "$(dirname "$log")"
  "$@" >"$log" 2>&1 </dev/null && return
  tail -n 40 "$log" >&2
  die "'$1' failed; its whole output is in $log"
}

# Sets apt_options so that apt works in folder $1 on the single source "$2 ADDRESS bookworm $3",
# beside the parts in folder $4, if any. The machine's own apt set-up stays as it is.
private_apt() {
  local state=$1 kind=$2 components=$3 address
  # shellcheck disable=SC2016  # apt expands this
  local query=(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)')
  address=$("${query[@]}" | awk '$2 == "bookworm" && !found { print $1; found = 1 }')
  [[ -n $address ]] || die "apt's sources name no mirror of Debian 12 (bookworm)"
  mkdir -p "$state"/{lists/partial,cache/archives/partial,parts}
  echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $address bookworm $components" \
    >"$state/sources.list"
  apt_options=(-o "Dir::Etc::sourcelist=$state/sources.list" -o "Dir::Etc::sourceparts=$state/parts"
    -o "Dir::State::lists=$state/lists" -o "Dir::Cache=$state/cache")
}
