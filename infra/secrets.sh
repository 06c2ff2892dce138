#!/bin/sh
# Prints new secrets, in the form that both Compose's .env and `kubectl create secret` read.
set -eu

for name in MASTER_KEY AUTH_KEY AUTH_SECRET NATS_TOKEN S3_KEY S3_SECRET; do
  # A letter first, or NATS would read the token as a number.
  echo "MILLRACE_$name=m$(od -An -N20 -tx1 /dev/urandom | tr -d ' \n')"
done
