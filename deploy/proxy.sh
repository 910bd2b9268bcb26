#!/bin/sh
# Runs Caddy with these arguments, for the names in STUDYPLANNER_HOSTS.
# Caddy wants spaces between names, and does not know Django's leading dot for "with all subdomains".
STUDYPLANNER_HOST=$(printf ' %s' "$STUDYPLANNER_HOSTS" | sed 's/,/ /g; s/ \./ /g')
export STUDYPLANNER_HOST
exec caddy "$@"
