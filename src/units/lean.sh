# Prints the flags that keep debug information to functions and lines, if the compiler takes them.
#
# Usage: sh lean.sh COMPILER [ITS ARGUMENTS]
flags="-fno-var-tracking -fno-var-tracking-assignments -femit-struct-debug-baseonly
-gno-statement-frontiers -gno-variable-location-views -gno-inline-points"
if [ $# -gt 0 ] && echo 'int trial;' | "$@" -x c++ - -fsyntax-only -Werror $flags >/dev/null 2>&1
then echo $flags
fi
