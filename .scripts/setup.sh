# Shared by examples/run, tests/run, bench/run and .ci/run: installs packages, and builds into build/.
# shellcheck shell=bash

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$checkout/build
jobs=$(getconf _NPROCESSORS_ONLN)

# Each need is a Debian package, and what shows on another system that its like is there.
driver_needs=(g++:command:c++ make:command:make cmake:command:cmake libeigen3-dev:cmake:Eigen3
  libcli11-dev:cmake:CLI11 libtomlplusplus-dev:cmake:tomlplusplus libnetcdf-dev:command:nc-config
  zlib1g-dev:cmake:ZLIB python3-matplotlib:python:matplotlib python3-netcdf4:python:netCDF4)
simulate_needs=(libmuparser-dev:cmake:muparser)
mpi_needs=(libopenmpi-dev:command:mpicxx openmpi-bin:command:mpirun)
test_needs=("${driver_needs[@]}" "${simulate_needs[@]}" "${mpi_needs[@]}" catch2:cmake:Catch2
  python3-pytest:python:pytest python3-xarray:python:xarray locales:command:localedef netcdf-bin:command:ncdump)
bench_needs=(libbenchmark-dev:cmake:benchmark libopenblas-dev:cmake:LAPACK libfftw3-dev:command:fftw-wisdom)

# Homebrew's names for them. Apple's command line tools bring the compiler, make and zlib.
homebrew_name() {
  case $1 in
    cmake | catch2) echo "$1" ;;
    libeigen3-dev) echo eigen ;;
    libcli11-dev | libtomlplusplus-dev | libnetcdf-dev | libmuparser-dev | libopenblas-dev) sed 's/^lib//; s/-dev$//' <<<"$1" ;;
    netcdf-bin) echo netcdf ;;
    libopenmpi-dev | openmpi-bin) echo open-mpi ;;
    libbenchmark-dev) echo google-benchmark ;;
    libfftw3-dev) echo fftw ;;
  esac
}

# For a system without apt. The arguments are the needs that are missing.
name_missing() {
  local need names=() packages=() formulae modules=()
  for need in "$@"; do
    names+=("${need##*:}") && packages+=("${need%%:*}")
    [[ $need != *:python:* ]] || modules+=("${need##*:}")
  done
  formulae=$(for need in "${packages[@]}"; do homebrew_name "$need"; done | sort -u | xargs)
  echo "Missing: ${names[*]}. Install them and try again; Debian calls them: ${packages[*]}"
  [[ -z $formulae ]] || echo "With Homebrew: brew install $formulae"
  ((${#modules[@]} == 0)) || echo "In a virtual environment of Python: pip install ${modules[*]}"
}

has_cmake_package() {
  local probe found=0
  probe=$(mktemp -d)
  printf 'cmake_minimum_required(VERSION 3.16)\nproject(p CXX)\nfind_package(%s REQUIRED)\n' "$1" >"$probe/CMakeLists.txt"
  cmake -S "$probe" -B "$probe/build" || found=1
  rm -rf "$probe"
  return $found
}

is_met() {
  local package kind name
  IFS=: read -r package kind name <<<"$1"
  if command -v apt-get; then
    [[ $(dpkg-query -W -f '${Status}' "$package") == *"ok installed" ]]
  else
    case $kind in
      command) command -v "$name" ;;
      python) python3 -c "import $name" ;;
      cmake) has_cmake_package "$name" ;;
    esac
  fi
} >/dev/null 2>&1

install_needs() {
  local need missing=() packages=() as_root=()
  for need in "$@"; do
    is_met "$need" || { packages+=("${need%%:*}") && missing+=("$need"); }
  done
  ((${#packages[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  if ! command -v apt-get >/dev/null || { ((EUID != 0)) && ! command -v sudo >/dev/null; }; then
    name_missing "${missing[@]}" >&2
    exit 1
  fi
  echo "Installing: ${packages[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "Trying with the package lists as they are." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >&2
}

# Anew each time, so that packages installed since are found. What CMake leaves out is told only on failure.
configure() {
  mkdir -p "$build"
  cmake -S "$checkout" -B "$build" "$@" >"$build/configure.log" 2>&1 || { cat "$build/configure.log" >&2 && exit 1; }
}

build_targets() {
  echo "Building: $*" >&2
  cmake --build "$build" --parallel "$jobs" --target "$@" >"$build/build.log" 2>&1 ||
    { cat "$build/configure.log" "$build/build.log" >&2 && exit 1; }
}
