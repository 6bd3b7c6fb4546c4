#!/bin/sh
# Usage: manual.sh DAEMON < rvgd.1.in > rvgd.1
# Replaces each line `@HELP [COMMAND]` by that command's --help, so that flags are described once.
set -eu

while IFS= read -r line; do
    case $line in
    @HELP*)
        # shellcheck disable=SC2086 # no word, or one
        help=$("$1" ${line#@HELP} --help)
        echo .nf
        printf '%s\n' "$help" | sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^/\\\&/'
        echo .fi
        ;;
    *) printf '%s\n' "$line" ;;
    esac
done
