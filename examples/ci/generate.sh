#!/bin/sh
# A CI step that needs only curl and POSIX tools. It stores definitions in a library, generates the library, and
# writes the COBOL to a folder. It fails, with the diagnostics, if the definitions are refused or do not generate.
#
#   PACWORKS_URL=... PACWORKS_TOKEN=... [CHANGE=12] sh generate.sh LIBRARY FILE.yaml OUT
set -eu
export LC_ALL=C

if [ $# -ne 3 ]; then
  echo 'Usage: generate.sh LIBRARY FILE.yaml OUT' >&2
  exit 2
fi
library=$1 source=$2 out=$3
: "${PACWORKS_URL:?}" "${PACWORKS_TOKEN:?}"
[ -r "$source" ] || { echo "Cannot read $source" >&2; exit 2; }

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
reply=$work/reply
# In a file, since other users can see a command's arguments.
printf 'Authorization: Bearer %s\n' "$PACWORKS_TOKEN" >"$work/token"

fail() {
  { echo "$1"; cat "$reply"; echo; } >&2
  exit 1
}

# api PATH [CURL OPTION]...: leaves the answer in $reply.
api() {
  path=$1
  shift
  : >"$reply"
  curl --silent --show-error --fail-with-body --retry 3 --header @"$work/token" --output "$reply" \
    "$@" "$PACWORKS_URL/v1$path" || fail "Pacworks refused $path:"
}

# The key makes it safe for curl to send a write again.
post() {
  api "$1" --header 'Content-Type: application/json' --data-binary @"$work/body" \
    --header "Idempotency-Key: $(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')"
}

# Lines of standard input as one JSON string.
quoted() {
  printf '"'
  { cat; echo; } | tr -d '\r' | sed 's/[\\"]/\\&/g; s/'"$(printf '\t')"'/\\t/g; s/$/\\n/' | tr -d '\n'
  printf '"'
}

# The values of one text member of the reply, a line each, still escaped. A quote inside a string has a backslash.
members() {
  grep -oE "[{,]\"$1\":\"([^\"\\\\]|\\\\.)*\"" "$reply" | sed "s/^.\"$1\":\"//; s/\"\$//"
}

{
  printf '{%s"files":[{"name":"%s","text":' "${CHANGE:+\"change\":\"$CHANGE\",}" \
    "$(basename "$source" | sed 's/[\\"]/\\&/g')"
  quoted <"$source"
  printf '}]}'
} >"$work/body"
post "/libraries/$library/source"

printf '{"library":"%s"}' "$library" >"$work/body"
post /generations
job=$(members id)
until members state | grep -qE 'succeeded|failed'; do
  sleep 1
  api "/generations/$job"
done
[ "$(members state)" = succeeded ] || fail 'Generation failed:'

query='limit=1'
while :; do
  api "/generations/$job/artefacts?$query"
  path=$(members path | head -n 1)
  [ -n "$path" ] || break
  mkdir -p "$(dirname "$out/$path")"
  printf '%b' "$(members text | head -n 1 | sed 's/\\"/"/g')" >"$out/$path"
  echo "$out/$path"
  next=$(members next)
  [ -n "$next" ] || break
  query="limit=1&cursor=$next"
done
