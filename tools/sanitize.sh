#!/usr/bin/env bash
# Run the kernels' tests under the address and undefined-behaviour sanitizers. Needs Linux and GCC.
# The extensions are built in a temporary copy, so those of the checkout stay as they are.
set -euo pipefail
cd "$(dirname "$0")/.."

python="$("${PYTHON:-python3}" -c 'import sys; print(sys.executable)')"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
cp -R ruinx tests conftest.py pyproject.toml setup.py README.md LICENSE "$work"
cd "$work"
find ruinx -name '*.so' -delete

flags="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
CC=gcc CFLAGS="$flags -fno-omit-frame-pointer" LDFLAGS="$flags" \
    "$python" setup.py --quiet build_ext --inplace
nm --dynamic ruinx/_ext/surplus.*.so | grep __asan_report > /dev/null  # the flags took effect

# Python itself is not instrumented, so the run-time has to be loaded first, and libstdc++ with it
# for the exceptions of C++ libraries. Python frees little at exit, which is not our leak.
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so.6)" \
    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 PYTHONMALLOC=malloc \
    PYTHONPATH="$work" "$python" -m pytest --quiet --capture=sys tests/simulation/test_kernels.py \
    tests/distributions/test_fractions.py \
    tests/solvers/continuous/test_cramer_lundberg.py::test_the_compiled_transform_against_numpy "$@"
