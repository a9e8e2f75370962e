#!/bin/sh
# Stands in for a vendor's command-line client. It notes in its home how it was run, and then
# prints what the test left there.
printf '%s\n' "$@" >"$HOME/arguments"
env >"$HOME/environment"
find . -type f >"$HOME/workspace"
cat >"$HOME/input"
[ -e "$HOME/hang" ] && exec sleep 60
cat "$HOME/output"
[ ! -e "$HOME/fail" ]
