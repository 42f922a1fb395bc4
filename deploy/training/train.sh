#!/bin/sh
# Trains and pushes the model on this pod's line of models.txt: its name, then the arguments of 'forecast train'.
set -eu
line=$(sed -n "$((JOB_COMPLETION_INDEX + 1))p" "$(dirname "$0")/models.txt")
[ -n "$line" ] || { echo "models.txt has no line $((JOB_COMPLETION_INDEX + 1)); set the job's completions to its length." >&2; exit 2; }
bundle=$(mktemp -d)/model.forecast

# xargs honours quotes, and runs nothing that a line holds. It would hide the exit code, so it only splits.
printf '%s' "${line#* }" | xargs printf '%s\n' > "$bundle.arguments"
set --
while IFS= read -r argument; do set -- "$@" "$argument"; done < "$bundle.arguments"
forecast train "$@" --out "$bundle"
forecast push "$bundle" --name "${line%% *}" --server "$FORECAST_SERVER"
