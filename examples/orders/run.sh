#!/bin/sh
# Generates the application into a folder and runs it there: run.sh DIR [classic|structured]
# The files that it writes should be the same as those in expected/.
set -eu
here=$(dirname "$0")
data=$here/data
out=$1
pacworks() { node "$here/../../bin/pacworks.js" "$@"; }

pacworks build "$here/orders.yaml" --out "$out" --style "${2:-classic}"
pacworks run "$out/MOLOAD.cbl" --dd TEXT="$data/months.txt" --dd MONTHS="$out/months.dat"
pacworks run "$out/PJJPS1.cbl" --dd MOVES="$data/movements.txt" \
  --dd MONTHS="$out/months.dat" --dd PLACES="$data/places.txt" --dd GROUPS="$data/groups.txt" \
  --dd OLDCD="$data/orders.txt" --dd NEWCD="$out/orders.txt" \
  --dd OLDCL="$data/customers.txt" --dd NEWCL="$out/customers.txt" \
  --dd OLDLV="$data/deliveries.txt" --dd NEWLV="$out/deliveries.txt" \
  --dd SETTLED="$out/settled.txt" --dd CHECKED="$out/checked.txt" \
  --dd LISTING="$out/listing.txt" --dd SUMMARY="$out/summary.txt"
