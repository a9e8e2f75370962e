#!/usr/bin/env bash
# Installs Probot, PR-Agent and Caliber from their registries, and compares Tonnage with them on a
# network that has only loopback. Needs Linux, Node.js 20, and Python 3.12 (or PYTHON set to it).
#
#   benches/peers.sh CLONE
#
# CLONE is a full clone of any real repository. Its commits become the pull requests, and it is
# also audited. Add `probot`, `pr-agent` or `caliber` to run one comparison.
set -euo pipefail
clone=$(realpath "${1:?expected a clone of a real repository}")
cd "$(dirname "$0")/.."
peers=$PWD/target/peers
mkdir -p "$peers"

[ -d "$peers/node_modules" ] ||
    npm install --silent --prefix "$peers" probot@14 @rely-ai/caliber @octokit/webhooks-examples@7.6.1
if [ "${2:-pr-agent}" = pr-agent ] && [ ! -x "$peers/venv/bin/uvicorn" ]; then
    "${PYTHON:-python3.12}" -m venv "$peers/venv"
    "$peers/venv/bin/pip" install --quiet 'pr-agent[github]==0.49.0'
fi

cargo bench --locked --bench measure --no-run
unshare --map-root-user --net bash -c 'ip link set lo up && "$@"' - \
    cargo bench --offline --quiet --bench measure -- peers "$peers" "$clone" "${@:2}"
