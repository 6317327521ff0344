#!/bin/sh
# Stands in for the executable of desktop VS Code, which acts as Node only if ELECTRON_RUN_AS_NODE is set.
if [ -z "$ELECTRON_RUN_AS_NODE" ]; then
  echo 'expected ELECTRON_RUN_AS_NODE to be set; the editor would have opened a window' >&2
  exit 70
fi
exec "$LOCLENS_TEST_NODE" --require "$(dirname "$0")/electron-preload.cjs" "$@"
