#!/bin/sh
# A health check doesn't pass through the entrypoint, which knows the container's address.
exec "$(dirname "$0")/entrypoint.sh" sh -c '
  case $MILLRACE_INTERNAL_HOST in
    *:*) host="[$MILLRACE_INTERNAL_HOST]" ;;
    *) host=$MILLRACE_INTERNAL_HOST ;;
  esac
  exec curl --fail --silent --show-error --noproxy "*" "http://$host:$MILLRACE_MONITOR_PORT/readyz"'
